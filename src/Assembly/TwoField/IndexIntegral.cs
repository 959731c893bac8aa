using MklTE.Meshing;

namespace MklTE.Assembly;

/// <summary>
/// How well a mesh knows ε = ∫(n − n_b). A small ε puts an eigenvalue at λ ∝ ε, which is the false zero in disguise if
/// ε is only the error of quadrature or of facets.
/// </summary>
internal static class IndexIntegral
{
    private const int CellsPerChunk = 4096;

    /// <summary>The estimated error of ε on each body.</summary>
    public static double[] Errors(LagrangeSpace space, Media media, Workers workers)
    {
        var mesh = space.Mesh;
        double[] ofCell = QuadratureErrors(space, media, workers);
        var errors = new double[space.Topology.BodyCount];
        int Body(int cell) => space.Topology.BodyOfVertex[mesh.Cell(cell)[0]];
        for (int cell = 0; cell < mesh.CellCount; cell++)
        {
            errors[Body(cell)] += ofCell[cell];
        }

        errors = Array.ConvertAll(errors, Math.Abs);
        foreach (var sliver in Facets.Slivers(mesh, workers))
        {
            var outside = sliver.CellBeyond is { } beyond
                ? media.AtCentroid(mesh, beyond)
                : media.BackgroundAtCentroid(mesh, sliver.Face.Cell);
            double jump = Math.Abs(media.AtCentroid(mesh, sliver.Face.Cell).Index - outside.Index);
            errors[Body(sliver.Face.Cell)] += jump * Math.Abs(sliver.Measure) * UnfollowedShare(space, sliver.Bend);
        }

        return errors;
    }

    // Each cell's share of ε as it is assembled, less that by a finer rule on the same shape.
    private static double[] QuadratureErrors(LagrangeSpace space, Media media, Workers workers)
    {
        var (mesh, order) = (space.Mesh, space.Basis.Order);
        var used = order == 1
            ? QuadratureRule.Centroid(mesh.Dimension)
            : QuadratureRule.ForOrder(mesh.Dimension, order);
        var finer = QuadratureRule.ForOrder(mesh.Dimension, order + 1);
        var shape = order == 1 ? new Mesh(mesh.Dimension, mesh.Points, mesh.Cells, mesh.Regions) : mesh;
        var errors = new double[mesh.CellCount];
        workers.For(mesh.CellCount, CellsPerChunk, (start, end) =>
        {
            for (int cell = start; cell < end; cell++)
            {
                var (material, background) = (media.Of(mesh, cell), media.BackgroundOf(mesh, cell));
                bool isExact = (material.Constant, background.Constant) is (not null, not null)
                    && shape.Curved?.IsCurved(cell) != true;
                double By(QuadratureRule rule) => Excess(shape, cell, material, background, rule);
                errors[cell] = isExact ? 0 : By(used) - By(finer);
            }
        });
        return errors;
    }

    private static double Excess(Mesh mesh, int cell, Material material, Material background, QuadratureRule rule)
    {
        double sum = 0;
        for (int point = 0; point < rule.Weights.Length; point++)
        {
            var frame = CellFrame.At(mesh, cell, rule.Points[point]);
            var (x, y, z) = frame.Point;
            double excess = material.At(x, y, z).Index - background.At(x, y, z).Index;
            sum += double.IsFinite(excess) ? rule.Weights[point] * frame.Stretch * excess : 0;
        }

        return sum;
    }

    // A parabola through an arc that turns by θ misses θ²/80 of the sliver, and two more degrees gain as much again.
    // The estimate is four times that. Halving the cells quarters their slivers, but leaves the parabolas as they were.
    private static double UnfollowedShare(LagrangeSpace space, double bend)
    {
        if (space.Mesh.Curved is not { } curved)
        {
            return 1;
        }

        double growth = Math.Pow(4, curved.Halvings);
        double ofShape = curved.Degree is { } degree ? growth * Math.Pow(growth * bend * bend / 20, degree / 2) : 0;
        return ofShape + (space.Basis.Order == 1 ? 1 : 0);
    }
}
