using MklTE.Assembly;
using MklTE.Meshing;
using MklTE.Results;

namespace MklTE.Studies;

/// <summary>Where the error of one solve lies, and the refinement that would bring it down by a given factor.</summary>
internal sealed class ErrorMap
{
    /// <summary>Toward a singular point: enough to measure its rate, and the most that one step may take.</summary>
    private const int ProbingHalvings = 4, MostHalvings = 12;

    /// <summary>True errors have reached 0.7 of the sum over the cells.</summary>
    private const double Safety = 1.5;

    /// <summary>The rate that steps are planned with until one is measured.</summary>
    private const double UsualRate = 1;

    /// <summary>Shorter edges than this share of the coordinates lose their shape to rounding.</summary>
    private const double ShortestEdge = 1e-12;

    private readonly Mesh mesh;
    private readonly int order;
    private readonly List<SingularPoint> points;
    private readonly double shortest;

    /// <summary>For each cell the largest error over the modes, but 0 at singular points.</summary>
    private readonly double[] smooth;

    /// <param name="space">Of the solve.</param>
    /// <param name="media">Its media.</param>
    /// <param name="result">With at least one mode.</param>
    /// <param name="history">The singular points of the meshes before.</param>
    /// <param name="workers">Threads.</param>
    public ErrorMap(LagrangeSpace space, Media media, Result result, SingularPoints history, Workers workers)
    {
        (mesh, order, shortest) = (space.Mesh, space.Basis.Order, ShortestEdge * space.Mesh.Points.Max(Math.Abs));
        var modes = result.Eigenvalues.Select(eigenvalue => eigenvalue.Lambda).Zip(result.Modes);
        double[][] errors = CellErrors.Of(space, media, modes, workers);
        smooth = [.. Enumerable.Range(0, mesh.CellCount).Select(cell => errors.Max(mode => mode[cell]))];
        points = history.On(space, media, smooth, workers);
        Seen = smooth.Sum();

        double[] tails = [.. smooth.Select(_ => 1.0)];
        foreach (var point in points)
        {
            foreach (int cell in mesh.Topology(workers).VertexCells.CellsOf(point.Vertex))
            {
                (tails[cell], smooth[cell]) = (Math.Max(tails[cell], point.Tail(order)), 0);
            }
        }

        ByMode = Array.ConvertAll(errors, mode => Safety * mode.Zip(tails, (error, tail) => error * tail).Sum());
    }

    /// <summary>The relative error of each k, with all that singular points hide.</summary>
    public double[] ByMode { get; }

    /// <summary>The largest of them, if the singular points whose rates are unknown prove to be usual ones.</summary>
    public double Likely => Math.Min(ByMode.Max(), Safety * LikelySum);

    /// <summary>The error that one order more shows, taking the worst mode in each cell.</summary>
    public double Seen { get; }

    /// <summary>The error at points whose cells can shrink no further.</summary>
    public double Stuck => points.Where(point => point.Edge < 2 * shortest).Sum(Whole);

    private double LikelySum =>
        smooth.Sum() + points.Sum(point => Whole(point with { LeastRate = UsualRate }));

    /// <summary>In a smooth place, one bisection divides the error by 2 to this power.</summary>
    private double GainPerCut => 2.0 * order / mesh.Dimension;

    /// <summary>Half of the error that may remain goes to the singular points, and half to all other cells.</summary>
    public Mesh Refine(double gain, Run run)
    {
        double goal = LikelySum / gain / 2;
        var steps = points.ConvertAll(point => (Point: point, Halvings: Halvings(point, goal / points.Count)));
        double left = steps.Sum(
            step => step.Point.Rate is { } rate ? Whole(step.Point) * Math.Pow(2, -rate * step.Halvings) : 0);
        var graded = steps.Where(step => step.Halvings > 0)
            .Select(step => (step.Point.Vertex, Math.Max(Math.ScaleB(step.Point.Edge, -step.Halvings), shortest)));
        return Bisection.Refine(mesh, Cuts(Math.Max(goal, left / 2)), graded, run);
    }

    private double Whole(SingularPoint point) => point.Seen * point.Tail(order);

    private int Halvings(SingularPoint point, double goal) =>
        Whole(point) <= goal ? 0
        : point.Rate is { } rate ? (int)Math.Min(Math.Ceiling(Math.Log2(Whole(point) / goal) / rate), MostHalvings)
        : mesh.Dimension == 2 ? ProbingHalvings
        : ProbingHalvings / 2;

    // The fewest cells for a given error all have the same error. That level is lowered until their sum will do.
    private int[] Cuts(double goal)
    {
        const double Step = 0.7;
        var cuts = new int[smooth.Length];
        double Remaining() => smooth.Zip(cuts, (error, count) => error * Math.Pow(2, -GainPerCut * count)).Sum();
        for (double level = smooth.Max(); Remaining() > goal;)
        {
            level *= Step;
            for (int cell = 0; cell < cuts.Length; cell++)
            {
                cuts[cell] = (int)Math.Ceiling(Math.Log2(Math.Max(smooth[cell] / level, 1)) / (1 + GainPerCut));
            }
        }

        return cuts;
    }
}
