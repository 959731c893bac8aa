using MklTE.Assembly;
using MklTE.Meshing;

namespace MklTE.Studies;

/// <summary>Blends of the modes of one solve, as vectors of the two-field pencil, to start the next from.</summary>
internal sealed record WarmStart(LagrangeSpace Space, IReadOnlyList<double[]> Blends)
{
    private const int NodesPerChunk = 2048;

    /// <summary>
    /// The same functions in a space that holds them; none if its cells are not known to lie in the old.
    /// </summary>
    /// <param name="finer">Of the next solve.</param>
    /// <param name="pieces">Where its cells lie in the old ones, if its mesh was made by bisection.</param>
    /// <param name="workers">Threads.</param>
    public IReadOnlyList<double[]> In(LagrangeSpace finer, Piece[]? pieces, Workers workers)
    {
        bool isSameMesh = ReferenceEquals(finer.Mesh, Space.Mesh);
        if (!isSameMesh && pieces is null)
        {
            return [];
        }

        // Each component of a displacement is carried over as a scalar field is.
        int components = Blends.Select(blend => blend.Length / (Space.NodeCount + Space.InteriorNodes.Length))
            .FirstOrDefault(1);
        ModeFields[] fields = [.. Blends.SelectMany(blend => Components.Split(blend, components))
            .Select(part => TwoFieldPencil.Fields(Space, part, workers))];
        double[][] vectors = Array.ConvertAll(fields, _ => new double[finer.NodeCount + finer.InteriorNodes.Length]);
        workers.For(fields.Length > 0 ? finer.NodeCount : 0, NodesPerChunk, (start, end) =>
        {
            var (reference, shapes) = (new double[finer.Mesh.Dimension], new double[Space.Basis.Count]);
            for (int node = start; node < end; node++)
            {
                int cell = finer.Locate(node, reference);
                var parents = Space.NodesOf(isSameMesh ? cell : pieces![cell].ToParent(reference));
                Space.Basis.Evaluate(reference, shapes, []);
                foreach (var (field, vector) in fields.Zip(vectors))
                {
                    vector[node] = Sum(shapes, parents, field.W);
                    if (finer.InteriorIndex[node] is >= 0 and int interior)
                    {
                        vector[finer.NodeCount + interior] = Sum(shapes, parents, field.V);
                    }
                }
            }
        });
        return [.. vectors.Chunk(components).Select(Components.Join)];
    }

    private static double Sum(double[] shapes, ReadOnlySpan<int> nodes, double[] values)
    {
        double sum = 0;
        for (int i = 0; i < shapes.Length; i++)
        {
            sum += shapes[i] * values[nodes[i]];
        }

        return sum;
    }
}
