using MklTE.Algebra;

namespace MklTE.Eigen;

/// <summary>
/// Corrects a block of approximate eigenvectors directly, so that no linear system is solved to full accuracy. Each
/// round is a Rayleigh–Ritz step and a residual in double precision, then an inexact Newton step in single.
/// </summary>
internal sealed class BlockCorrection : IDisposable
{
    private const int Lanes = LaneBlock.Lanes;

    /// <summary>What one Newton step aims at. Beyond it the error in λ and single precision take over.</summary>
    private const double Reduction = 0.01;

    /// <summary>A step that can reach the goal aims at this share of it.</summary>
    private const double Undershoot = 0.3;

    /// <summary>
    /// An unwanted value is settled once its residual is a share of its distance from the wanted ones. The share grows
    /// while only such values are left, since one at the edge of the block can stay mixed with an untracked neighbour.
    /// </summary>
    private const double FirstClearance = 0.05, WidestClearance = 0.2;

    /// <summary>Rounds in which the worst residual must gain a digit, and the same when time is short.</summary>
    private const int Patience = 5, ShortPatience = 3;

    /// <summary>A round that leaves more than this share of the worst residual calls for other steps.</summary>
    private const double Slow = 0.3;

    /// <summary>
    /// An eigenvalue under this share of the shift is hard for the cycles to tell from the false zero.
    /// </summary>
    private const double Small = 0.15;

    /// <summary>Brings residuals from 1 down to 1e-14 into the middle of the range of single precision.</summary>
    private const double Magnification = 1 << 30;

    private readonly EigenProblem problem;
    private readonly SpectrumRequest request;
    private readonly ShiftedCycle cycle;
    private readonly Workers workers;
    private readonly Run run;
    private readonly PanelSet vectors;
    private readonly NewtonSteps newton;
    private DenseMatrix massGram = new(0, 0);
    private double clearance = FirstClearance;
    private NearlyNullModes? nearlyNull;
    private bool isConstrained, wasSlow;

    public BlockCorrection(
        EigenProblem problem, SpectrumRequest request, ShiftedCycle cycle, Block coarseVectors, Workers workers,
        Run run, double spareBytes = double.PositiveInfinity)
    {
        (this.problem, this.request, this.cycle, this.workers, this.run) = (problem, request, cycle, workers, run);
        vectors = new(problem.Size, coarseVectors.Columns, workers);
        newton = new(cycle, vectors.Count, spareBytes, workers);
        for (int panel = 0; panel < vectors.Panels.Count; panel++)
        {
            int first = panel * Lanes;
            cycle.Prolong(coarseVectors.Slice(first, Math.Min(Lanes, vectors.Count - first)), newton.Residual);
            vectors.Panels[panel].Set(newton.Residual);
        }
    }

    /// <summary>One per lane, as of the last round, without vectors. A conjugate pair has two lanes.</summary>
    public Eigenpair[] Values { get; private set; } = [];

    private double MassScale => Magnification * cycle.Shift / cycle.Unit;

    /// <summary>True when every value is converged or settled; false after a stall or a cancellation.</summary>
    /// <remarks>It frees the work space, which makes room for the copies of the vectors.</remarks>
    public bool Converge(bool isPressed = false)
    {
        using var workSpace = newton;
        int patience = isPressed ? ShortPatience : Patience;

        // The worst ratio of a residual to its goal, round by round.
        var excess = new List<double>();
        bool isLast;
        do
        {
            bool hasStalled = excess.Count > patience && !(excess[^1] < excess[^(patience + 1)] / 10);
            if (excess is [_, .., var before, var last] && last > Slow * before)
            {
                wasSlow = true;
                newton.MixCorrections();
            }

            BalanceConstants();
            var region = Extract();
            isLast = hasStalled || run.Cancellation.IsCancellationRequested;
            excess.Add(
                Enumerable.Range(0, vectors.Panels.Count).Max(panel => Correct(panel, region, measureOnly: isLast)));
            if (Values.All(value => region.Distance(value.Value) > 0 || request.Accepts(value)))
            {
                clearance = Math.Min(WidestClearance, 2 * clearance);
            }

            run.Report(
                FormattableString.Invariant($"multigrid, {vectors.Count} vectors"),
                excess[^1] <= 1 ? 1 : Math.Clamp(1 - (Math.Log(excess[^1]) / Math.Log(excess[0])), 0, 1));
        }
        while (excess[^1] > 1 && !isLast);

        return excess[^1] <= 1;
    }

    /// <summary>
    /// Whether the block X still spans the given coarse vectors U, up to the error of their level. The eigenvalues of
    /// (UᵀMU)⁻¹ UᵀMX (XᵀMX)⁻¹ XᵀMU are squared cosines in the M inner product: near 1 if so, 0 for a lost vector.
    /// </summary>
    public bool StillHolds(Block coarse, CsrMatrix coarseMass)
    {
        using var buffer = new BlockBuffer(coarse.Rows, vectors.Count);
        var own = buffer.Block.Slice(0, coarse.Columns);
        coarseMass.Multiply(coarse, own, workers);
        var gram = coarse.TransposeTimes(own);
        cycle.Coarsest.Constraints.CopyTo(buffer.Block);
        var overlap = buffer.Block.TransposeTimes(coarse);
        var cosines = new SchurForm(gram.Solve(overlap.TransposeTimes(massGram.Solve(overlap)))).Values;
        const double Halfway = 0.5;
        return cosines.All(cosine => ((cosine / (MassScale * MassScale)) - 1).Magnitude < Halfway);
    }

    public IReadOnlyList<double[]> Vectors(IReadOnlyList<int> lanes)
    {
        var columns = lanes.GroupBy(lane => lane / Lanes)
            .SelectMany(group => group.Zip(vectors.Panels[group.Key].Columns([.. group.Select(lane => lane % Lanes)])))
            .ToDictionary(entry => entry.First, entry => entry.Second);
        return [.. lanes.Select(lane => columns[lane])];
    }

    public void Dispose()
    {
        newton.Dispose();
        vectors.Dispose();
    }

    // A small eigenvalue needs it at once. After a slow round the others get it too, where that is safe.
    private void BalanceConstants()
    {
        bool IsSmall(int lane) =>
            Values[lane].Value is { Imaginary: 0, Real: var real } && Math.Abs(real) < Small * cycle.Shift;
        int[] all = [.. Enumerable.Range(0, Values.Length)], small = Array.FindAll(all, IsSmall);
        if (!wasSlow && small.Length == 0)
        {
            return;
        }

        nearlyNull ??= new(problem, workers);
        bool balancesAll = wasSlow && nearlyNull.AreAllAmong(all.Select(lane => Vectors([lane])[0]));
        foreach (int lane in balancesAll ? all : small)
        {
            double[] x = Vectors([lane])[0];
            nearlyNull.Balance(x, balancesAll);
            vectors.Panels[lane / Lanes].SetColumn(lane % Lanes, x);
        }
    }

    // Pairs come first, on even lanes. The values nearest to the wanted ones meet in the middle, so that the outer
    // panels settle early and drop out.
    private WantedRegion Extract()
    {
        var massProducts = newton.BeginRound();
        (var k, massGram) = vectors.Project(problem.K, problem.M, massProducts, MassScale);
        cycle.Restrict(massProducts);
        isConstrained = false;
        var ritz = new RitzBasis(k, massGram);
        var region = WantedRegion.Of(request, ritz.Values);
        bool IsPair(int column) => ritz.Values[column].Imaginary > 0;
        double Place(int column) => (IsPair(column) ? -1 : 1) * (1 + region.Distance(ritz.Values[column]));
        var leading = Enumerable.Range(0, vectors.Count).Where(column => ritz.Values[column].Imaginary >= 0);
        int[] order =
            [.. leading.OrderBy(Place).SelectMany(column => Enumerable.Range(column, IsPair(column) ? 2 : 1))];

        // Each vector gets length one in the coordinates of the last round, so lengths stay near one.
        double Length(int column) => Math.Sqrt(new[] { column, RitzBasis.Partner(ritz.Values, column) }
            .Average(part => BlockAlgebra.Dot(ritz.Vectors.Column(part), ritz.Vectors.Column(part))));
        vectors.Transform(
            ritz.Vectors.SelectColumns(order).ScaleColumns([.. order.Select(column => 1 / Length(column))]));
        Values = [.. order.Select(column => new Eigenpair(ritz.Values[column], double.NaN, ritz.Sign(column), []))];
        return region;
    }

    // Returns the largest ratio of a lane's residual to its goal, as it was before the correction.
    private double Correct(int panel, WantedRegion region, bool measureOnly)
    {
        int first = panel * Lanes;
        var shifts = new LaneShifts([.. Values.Skip(first).Take(Lanes).Select(value => value.Value)]);
        double[] ByLane(Func<int, double> value) => [.. Enumerable.Range(0, Lanes).Select(value)];

        var squares = vectors.Panels[panel].Residual(
            problem.K, problem.M, ByLane(shifts.Own), ByLane(shifts.Coupling), Magnification / cycle.Unit,
            newton.Residual);
        var (r, kx, mx) = (
            shifts.Shared(squares.Residual), shifts.Shared(squares.Stiffness), shifts.Shared(squares.Mass));

        // Only a slow round gives reason to ask whether double precision is at its end.
        double[] rounding = wasSlow
            ? shifts.Shared(vectors.Panels[panel].SquaredNorms(problem.RoundingOfRows(workers)))
            : new double[Lanes];

        // Even if none is wanted, the nearest must converge, to show that it stays outside.
        double nearest = Values.Min(value => region.Distance(value.Value));
        var excess = new double[Lanes];
        for (int lane = 0; lane < shifts.Count; lane++)
        {
            double size = Math.Sqrt(kx[lane]) + (shifts[lane].Magnitude * Math.Sqrt(mx[lane]));
            var (relative, roundingLevel) = (Math.Sqrt(r[lane]) / size, Math.Sqrt(rounding[lane]) / size);
            Values[first + lane] = Values[first + lane] with { Residual = relative, RoundingLevel = roundingLevel };
            double settled = clearance * Math.Min(1, region.Distance(shifts[lane]) - nearest);
            double goal = Math.Max(request.LargestResidual(roundingLevel), settled);
            excess[lane] = double.IsFinite(relative)
                ? relative / goal
                : throw new ArithmeticException("the multigrid iteration diverged");
        }

        if (excess.Max() > 1 && !measureOnly)
        {
            if (!isConstrained)
            {
                cycle.Coarsest.Constrain();
                isConstrained = true;
            }

            cycle.Coarsest.UnconvergedLanes = [.. excess.Select(ratio => ratio > 1)];
            double[] reduction = [.. excess.Select(ratio => Math.Max(Reduction, Undershoot / ratio))];

            // Nothing watches over the steps of a settled value, which beside an untracked one can run away.
            bool Rests(int lane) => wasSlow && excess[lane] <= 1 && region.Distance(shifts[lane]) > 0;
            var scales = LaneBlock.Pack(lane => Rests(lane) ? 0 : -1 / Magnification);
            newton.Take(shifts, reduction, scales, vectors.Panels[panel]);
        }

        return excess.Max();
    }
}
