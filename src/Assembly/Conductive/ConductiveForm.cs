namespace MklTE.Assembly;

/// <summary>
/// A conductive boundary, ν·A∇w − ν·A_b∇v = ηv, takes ∫ η w² from K. There w = v, so the term joins the form of w.
/// </summary>
internal static class ConductiveForm
{
    /// <summary>Bounds the memory of the faces that are integrated and not yet added.</summary>
    private const int FacesPerRound = 16384;

    private const int FacesPerChunk = 64;

    /// <summary>Leaves the forms as they are if the boundary does not conduct.</summary>
    public static void SubtractFrom(NodeForms forms, LagrangeSpace space, Media media, Workers workers)
    {
        if (media.Conductivity is not { } conductivity)
        {
            return;
        }

        var rule = new BoundaryRule(space);
        int[] NodesOpposite(int corner) =>
            [.. Enumerable.Range(0, space.Basis.Count).Where(local => space.Basis.Lattice(local)[corner] == 0)];
        int[][] onFace = [.. Enumerable.Range(0, space.Mesh.VerticesPerCell).Select(NodesOpposite)];
        foreach (var faces in space.Topology.BoundaryFaces.Chunk(FacesPerRound))
        {
            double[][] Integrals(int start, int end) => Array.ConvertAll(
                faces[start..end], face => Integrate(rule.PointsOf(face), onFace[face.Opposite], conductivity));

            // The faces are added in one order, so the sums do not depend on the threads.
            var integrals = workers.Map(faces.Length, FacesPerChunk, Integrals).SelectMany(chunk => chunk);
            foreach (var (face, pairs) in faces.Zip(integrals))
            {
                Subtract(pairs, space.NodesOf(face.Cell), onFace[face.Opposite], forms);
            }
        }
    }

    // ∫ η φᵢ φⱼ for the given nodes of the cell, in the order of CellIntegrator.PairIndex.
    private static double[] Integrate(
        BoundaryPoint[] points, int[] locals, Func<double, double, double, double> conductivity)
    {
        var pairs = new double[locals.Length * (locals.Length + 1) / 2];
        foreach (var ((x, y, z), weight, values) in points)
        {
            double weighted = weight * conductivity(x, y, z);
            for (int i = 0, pair = 0; i < locals.Length; i++)
            {
                for (int j = 0; j <= i; j++)
                {
                    pairs[pair++] += weighted * values[locals[i]] * values[locals[j]];
                }
            }
        }

        return pairs;
    }

    private static void Subtract(double[] pairs, ReadOnlySpan<int> nodes, int[] locals, NodeForms forms)
    {
        for (int i = 0; i < locals.Length; i++)
        {
            for (int j = 0; j < locals.Length; j++)
            {
                forms.AddToStiffness(nodes[locals[i]], nodes[locals[j]], -pairs[CellIntegrator.PairIndex(i, j)]);
            }
        }
    }
}
