using MklTE.Meshing.Checks;

namespace MklTE.Meshing.Files.Cad;

/// <summary>
/// Places the inner nodes of curved cells. Elements converge at their full rate only if the m-th derivatives of a
/// cell's map shrink like hᵐ. They do if each bent edge and surface is carried into the cell by a polynomial of its own
/// degree.
/// </summary>
internal sealed class Blending(Mesh mesh, LagrangeGeometry geometry, HashSet<CellFace> surfaces)
{
    /// <summary>The same body, or the mesh as it is if this would tangle it.</summary>
    public static Mesh Of(Mesh mesh, Workers workers)
    {
        if (mesh.Curved is not LagrangeGeometry { Basis.Order: > 2 } geometry)
        {
            return mesh;
        }

        HashSet<CellFace> surfaces = [];
        foreach (var (face, beyond) in mesh.Surfaces(workers).Faces)
        {
            surfaces.Add(face);
            surfaces.Add(beyond is { } cell ? new(cell, mesh.Cell(cell).IndexOfAnyExcept(mesh.Cell(face.Cell))) : face);
        }

        var blending = new Blending(mesh, geometry, surfaces);
        var moves = Enumerable.Range(0, mesh.CellCount).Where(geometry.IsCurved).SelectMany(blending.Moves);
        var blended = new Mesh(mesh.Dimension, mesh.Points, mesh.Cells, mesh.Regions)
        {
            RegionNames = mesh.RegionNames,
            Curved = geometry.With(moves),
        };
        return TangleCheck.Find(blended, workers) is [] ? blended : mesh;
    }

    private IEnumerable<(int Cell, int Node, Point3 Place)> Moves(int cell)
    {
        var basis = geometry.Basis;
        int corners = mesh.VerticesPerCell;
        int[] onSurface =
            [.. Enumerable.Range(0, corners).Where(corner => corners == 4 && surfaces.Contains(new(cell, corner)))];
        var bent = new List<(int, int)>();
        for (int i = 0; i < corners; i++)
        {
            bent.AddRange(
                Enumerable.Range(0, i).Where(j => Bulge(cell, OnEdge(i, j, 0.4)) != default).Select(j => (i, j)));
        }

        for (int node = corners; node < basis.Count; node++)
        {
            double[] b = Array.ConvertAll(basis.Lattice(node).ToArray(), steps => (double)steps / basis.Order);
            if (b.Count(weight => weight > 0) > 2 && onSurface.All(opposite => b[opposite] > 0))
            {
                var place = Straight(cell, b) + FromEdges(cell, bent, b);
                place = onSurface.Aggregate(place, (sum, face) => sum + FromFace(cell, bent, face, b));
                yield return (cell, node, place);
            }
        }
    }

    // A bulge t (1 − t) g(t) along an edge becomes bᵢ bⱼ g(t), with t = (1 + bⱼ − bᵢ) / 2.
    private Point3 FromEdges(int cell, List<(int, int)> bent, double[] b)
    {
        Point3 sum = default;
        foreach (var (i, j) in bent)
        {
            double t = (1 + b[j] - b[i]) / 2;
            sum += b[i] * b[j] / (t * (1 - t)) * Bulge(cell, OnEdge(i, j, t));
        }

        return sum;
    }

    // The same for what the edges leave of the bulge of a face, which has the product of three coordinates as a factor.
    private Point3 FromFace(int cell, List<(int, int)> bent, int opposite, double[] b)
    {
        double[] onFace = [.. b.Select((weight, corner) => corner == opposite ? 0 : weight + (b[opposite] / 3))];
        double share = Enumerable.Range(0, b.Length).Where(corner => corner != opposite)
            .Aggregate(1.0, (product, corner) => product * b[corner] / onFace[corner]);
        return share * (Bulge(cell, onFace) - FromEdges(cell, bent, onFace));
    }

    private double[] OnEdge(int i, int j, double t)
    {
        var b = new double[mesh.VerticesPerCell];
        (b[i], b[j]) = (1 - t, t);
        return b;
    }

    private Point3 Straight(int cell, double[] b) => new StraightCell(mesh, cell).At(Point3.Of(b.AsSpan(1)));

    // How far the cell, as it was given, departs from the straight one. Rounding counts as nothing.
    private Point3 Bulge(int cell, double[] b)
    {
        const double Rounding = 1e-14;
        Span<double> point = stackalloc double[mesh.Dimension];
        geometry.Map(cell, b.AsSpan(1), point, stackalloc double[mesh.Dimension * mesh.Dimension]);
        var bulge = Point3.Of(point) - Straight(cell, b);
        return bulge.MaxNorm > Rounding * Point3.Of(point).MaxNorm ? bulge : default;
    }
}
