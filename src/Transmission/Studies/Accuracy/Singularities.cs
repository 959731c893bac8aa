using MklTE.Assembly;
using MklTE.Meshing;

namespace MklTE.Studies;

/// <summary>A vertex or a crease in whose own cells the error gathers, however small they are.</summary>
/// <param name="Vertices">In the mesh without layers.</param>
/// <param name="Width">Of those cells.</param>
/// <param name="Seen">Their error, as far as their residuals show it.</param>
/// <param name="UsualRate">The power of the width by which that falls at a crack, or on a checkerboard of its
/// media.</param>
internal sealed record Singularity(int[] Vertices, double Width, double Seen, double UsualRate)
{
    /// <summary>Null until two meshes have shown it.</summary>
    public double? MeasuredRate { get; init; }

    public double Rate => MeasuredRate ?? UsualRate;

    /// <summary>
    /// The whole error over the part that is seen. It goes as p^(−2·rate) with the order p, and residuals show about
    /// what two orders more would gain.
    /// </summary>
    public double Tail(int order) => 1 / (1 - Math.Pow(order / (order + 2.0), 2 * Rate));
}

/// <summary>Finds the singularities of one mesh after another, and measures their rates as the cells shrink.</summary>
internal sealed class Singularities
{
    /// <summary>The error of a cell at a singularity is this many times that of the cells next to those.</summary>
    private const double AtPoints = 8, AtCreases = 3;

    /// <summary>No rate is taken to be under this share of the usual one.</summary>
    private const double SlowestShare = 0.5;

    /// <summary>The shapes of the cells sway a single halving too much to show a rate.</summary>
    private const double LeastShrinking = 3;

    /// <summary>By the place of a vertex, the state of its singularity when the rate was last measured.</summary>
    private readonly Dictionary<Point3, (Singularity State, int Order)> known = [];

    /// <summary>Null unless the error gathers there, or once did.</summary>
    /// <param name="modes">Of the solve.</param>
    /// <param name="mesh">Its mesh without layers.</param>
    /// <param name="vertices">One, or those of a crease.</param>
    /// <param name="errors">Of the cells of that mesh.</param>
    /// <param name="innermost">With layers: the error of the innermost, and its share of a cell's width.</param>
    /// <param name="workers">Threads.</param>
    public Singularity? At(
        SolvedModes modes, Mesh mesh, int[] vertices, double[] errors, (double Error, double Share)? innermost,
        Workers workers)
    {
        var (own, next) = Rings(mesh, vertices, workers);
        var places = vertices.Select(vertex => Point3.At(mesh, vertex));
        var place = places.FirstOrDefault(known.ContainsKey, places.First());
        if (!known.ContainsKey(place) && !StandsOut(own, next, errors, mesh.Dimension, vertices.Length > 1))
        {
            return null;
        }

        var widths = own.Select(cell => Simplex.LongestEdge(mesh, cell));
        var now = new Singularity(
            vertices,
            (vertices.Length > 1 ? widths.Average() : widths.Max()) * (innermost?.Share ?? 1),
            innermost?.Error ?? own.Sum(cell => errors[cell]),
            UsualRate(own.Select(cell => modes.Media.AtCentroid(mesh, cell).Tensor), mesh.Dimension));
        return WithRate(now, place, modes.Space.Basis.Order);
    }

    /// <summary>The cells that touch the vertices, and those that touch these.</summary>
    public static (int[] Own, int[] Next) Rings(Mesh mesh, int[] vertices, Workers workers)
    {
        var vertexCells = mesh.Topology(workers).VertexCells;
        int[] Around(IEnumerable<int> some) =>
            [.. some.Distinct().SelectMany(vertex => vertexCells.CellsOf(vertex).ToArray()).Distinct()];
        int[] own = Around(vertices);
        return (own, [.. Around(own.SelectMany(cell => mesh.Cell(cell).ToArray())).Except(own)]);
    }

    // In space the cells next to a point may lie on a singular edge, and are then as bad as its own.
    private static bool StandsOut(int[] own, int[] next, double[] errors, int dimension, bool isCrease)
    {
        double Typical(int[] cells)
        {
            var theirs = cells.Select(cell => errors[cell]).DefaultIfEmpty();
            return dimension == 2 || isCrease ? theirs.Average() : theirs.Max();
        }

        return Typical(own) > (isCrease ? AtCreases : AtPoints) * Typical(next);
    }

    // On a checkerboard of a : b a field goes as rˢ, with s = (4/π) arctan √(a/b), and the error as the width to the
    // 2s.
    private static double UsualRate(IEnumerable<SymmetricTensor> tensors, int dimension)
    {
        double[] sizes = [.. tensors.Select(tensor => Math.Pow(tensor.Determinant(dimension), 1.0 / dimension))];
        return Math.Min(1, 8 / Math.PI * Math.Atan(Math.Sqrt(sizes.Min() / sizes.Max())));
    }

    private Singularity WithRate(Singularity now, Point3 place, int order)
    {
        if (!known.TryGetValue(place, out var before) || before.Order != order)
        {
            known[place] = (now, order);
            return now;
        }

        double shrinking = before.State.Width / now.Width;
        if (shrinking < LeastShrinking)
        {
            return now with { MeasuredRate = before.State.MeasuredRate };
        }

        double rate = Math.Log(before.State.Seen / now.Seen) / Math.Log(shrinking);
        var measured = now with { MeasuredRate = Math.Clamp(rate, SlowestShare * now.UsualRate, 2 * order) };
        known[place] = (measured, order);
        return measured;
    }
}
