using MklTE.Assembly;
using MklTE.Meshing;

namespace MklTE.Studies;

/// <summary>A finer mesh, and unless it has layers, where its cells lie in those of the last.</summary>
internal sealed record Refinement(LayeredMesh Layered, Piece[]? Pieces)
{
    public Mesh Mesh => Layered.Mesh;
}

/// <summary>Where the error of one solve lies, and the refinement that would bring it down by a given factor.</summary>
internal sealed class ErrorMap
{
    /// <summary>Toward a singularity: enough to measure its rate, and the most that one step may take.</summary>
    private const int ProbingHalvings = 2, MostHalvings = 16;

    /// <summary>True errors have reached 1.5 times the sum over the cells.</summary>
    private const double Safety = 2;

    /// <summary>Steps are planned with this rate, that of a right-angled hollow, until one is measured.</summary>
    private const double PlanningRate = 4.0 / 3;

    /// <summary>Shorter edges than this share of the coordinates lose their shape to rounding.</summary>
    private const double ShortestEdge = 1e-12;

    private readonly LayeredMesh layered;
    private readonly Media media;
    private readonly int order;
    private readonly double shortest;
    private readonly List<Singularity> singularities = [];

    /// <summary>
    /// For each cell of the mesh without layers, the largest error over the modes, but for singularities.
    /// </summary>
    private readonly double[] smooth;

    /// <summary>The sums over the cells, taking the worst mode in each: without tails, and with them.</summary>
    private readonly double seen, whole;

    /// <param name="modes">At least one.</param>
    /// <param name="layered">How their mesh was made.</param>
    /// <param name="history">The singularities of the meshes before.</param>
    /// <param name="workers">Threads.</param>
    public ErrorMap(SolvedModes modes, LayeredMesh layered, Singularities history, Workers workers)
    {
        (this.layered, media, order) = (layered, modes.Media, modes.Space.Basis.Order);
        shortest = ShortestEdge * Coarse.Points.Max(Math.Abs);
        double[][] errors = new ModeErrors(modes, workers).ByCell();
        double[] worst = [.. Enumerable.Range(0, modes.Mesh.CellCount).Select(cell => errors.Max(mode => mode[cell]))];
        smooth = new double[Coarse.CellCount];
        foreach (var (cell, parent) in layered.Parents.Index())
        {
            smooth[parent] += worst[cell];
        }

        double[] tails = [.. worst.Select(_ => 1.0)];
        FindCreases(modes, history, worst, tails, workers);
        FindPoints(modes, history, tails, workers);
        ByMode = Array.ConvertAll(errors, mode => Safety * mode.Zip(tails, (error, tail) => error * tail).Sum());
        (seen, whole) = (worst.Sum(), smooth.Sum() + singularities.Sum(Whole));
    }

    /// <summary>The relative error of each k, with all that singularities hide.</summary>
    public double[] ByMode { get; }

    public double Likely => ByMode.Max();

    /// <summary>The error at singularities whose cells can shrink no further.</summary>
    public double Stuck => singularities.Where(singularity => singularity.Width < 2 * shortest).Sum(Whole);

    private Mesh Coarse => layered.Coarse;

    /// <summary>
    /// In a smooth place, one bisection divides the error by 2 to this power: a little less than 2p/d.
    /// </summary>
    private double GainPerCut => order * (Coarse.Dimension == 2 ? 0.93 : 0.55);

    /// <summary>A tail that has shrunk only because its rate became known is no gain.</summary>
    public double GainFrom(ErrorMap before) => Math.Min(before.seen / seen, before.Likely / Likely);

    /// <summary>At least how many cells such a gain takes.</summary>
    public double CellsFor(double gain) => Cuts(whole / gain).Sum(cuts => Math.ScaleB(1, cuts));

    /// <summary>Singularities are cheap to refine, so they get the smaller part of the error that may remain.</summary>
    public Refinement Refine(double gain, Run run)
    {
        const double ShareOfSingularities = 0.3;
        double goal = whole / gain, each = ShareOfSingularities * goal / singularities.Count;
        var steps = singularities.ConvertAll(singularity => (At: singularity, Halvings: Halvings(singularity, each)));
        double left = steps.Sum(step => Whole(step.At) * Math.Pow(2, -PlannedRate(step.At) * step.Halvings));
        var graded =
            from step in steps
            where step.Halvings > 0 && step.At.Vertices.Length == 1
            select (step.At.Vertices[0], Math.Max(Math.ScaleB(step.At.Width, -step.Halvings), shortest));

        // The first layers come alone, since they change where the rest of the error lies.
        bool startsLayers = steps.Exists(step => step.Halvings > 1 && step.At.Vertices.Length > 1)
            && layered.Creases.All(crease => crease.Layers == 0);
        int[] cuts = startsLayers ? new int[smooth.Length] : Cuts(Math.Max(goal - left, left / 2));
        var (bisected, pieces) = Bisection.Refine(Coarse, cuts, graded, run);

        // Bisection keeps the places of the old vertices, by which the creases are known again.
        var layersAt = new Dictionary<Point3, int>();
        foreach (var crease in layered.Creases)
        {
            int halvings = steps.Find(step => step.At.Vertices == crease.Vertices).Halvings;
            int layers = crease.Layers + (int)Math.Ceiling(halvings / -Math.Log2(LayeredMesh.Ratio));
            Array.ForEach(crease.Vertices, vertex => layersAt[Point3.At(Coarse, vertex)] = layers);
        }

        int LayersOf(Crease crease) =>
            crease.Vertices.Max(vertex => layersAt.GetValueOrDefault(Point3.At(bisected, vertex)));
        var creases = Creases.Of(bisected, media, order, run.Workers);
        creases = creases.ConvertAll(crease => crease with { Layers = LayersOf(crease) });
        return new(LayeredMesh.Of(bisected, creases, run), creases.Exists(crease => crease.Layers > 0) ? null : pieces);
    }

    private static double PlannedRate(Singularity singularity) =>
        singularity.MeasuredRate ?? (PlanningRate * singularity.UsualRate);

    private void FindCreases(SolvedModes modes, Singularities history, double[] worst, double[] tails, Workers workers)
    {
        foreach (var (number, crease) in layered.Creases.Index())
        {
            int[] innermost = [.. Enumerable.Range(0, worst.Length).Where(cell => layered.CreaseOf[cell] == number)];
            var error = (innermost.Sum(cell => worst[cell]), Math.Pow(LayeredMesh.Ratio, crease.Layers));
            if (history.At(modes, Coarse, crease.Vertices, smooth, error, workers) is not { } singularity)
            {
                continue;
            }

            // Before there are layers, the next cells tell how much of the error they would leave.
            var next = Singularities.Rings(Coarse, crease.Vertices, workers).Next.Select(cell => smooth[cell]);
            double usual = crease.Layers == 0 ? next.DefaultIfEmpty().Average() : 0;
            singularities.Add(singularity);
            foreach (int cell in innermost)
            {
                int parent = layered.Parents[cell];
                tails[cell] = singularity.Tail(order);
                smooth[parent] = Math.Max(smooth[parent] - worst[cell], Math.Min(usual, worst[cell]));
            }
        }
    }

    private void FindPoints(SolvedModes modes, Singularities history, double[] tails, Workers workers)
    {
        var corners = Corners.Of(Coarse, workers).Except(singularities.SelectMany(crease => crease.Vertices)).ToList();
        var points = corners.Select(vertex => history.At(modes, Coarse, [vertex], smooth, null, workers));
        double[] ofParent = [.. smooth.Select(_ => 1.0)];
        foreach (var point in points.OfType<Singularity>().ToList())
        {
            singularities.Add(point);
            foreach (int cell in Coarse.Topology(workers).VertexCells.CellsOf(point.Vertices[0]))
            {
                (ofParent[cell], smooth[cell]) = (Math.Max(ofParent[cell], point.Tail(order)), 0);
            }
        }

        foreach (var (cell, parent) in layered.Parents.Index())
        {
            tails[cell] = Math.Max(tails[cell], ofParent[parent]);
        }
    }

    private double Whole(Singularity singularity) => singularity.Seen * singularity.Tail(order);

    private int Halvings(Singularity singularity, double goal)
    {
        double needed = Math.Ceiling(Math.Log2(Whole(singularity) / goal) / PlannedRate(singularity));
        int least = singularity.MeasuredRate is null ? ProbingHalvings : 1;
        return needed > 0 && singularity.Width >= 2 * shortest ? (int)Math.Clamp(needed, least, MostHalvings) : 0;
    }

    // The fewest cells for a given error all have the same error. That level is lowered until their sum will do.
    private int[] Cuts(double goal)
    {
        const double Step = 0.8;
        var cuts = new int[smooth.Length];
        double remaining = smooth.Sum();
        for (double level = Step * smooth.Max(); remaining > goal; level *= Step)
        {
            remaining = 0;
            for (int cell = 0; cell < cuts.Length; cell++)
            {
                cuts[cell] = (int)Math.Ceiling(Math.Log2(Math.Max(smooth[cell] / level, 1)) / (1 + GainPerCut));
                remaining += smooth[cell] * Math.Pow(2, -GainPerCut * cuts[cell]);
            }
        }

        return cuts;
    }
}
