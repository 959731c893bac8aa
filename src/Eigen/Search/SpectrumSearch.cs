using MklTE.Algebra;

namespace MklTE.Eigen;

/// <summary>
/// Covers the real axis with discs of converged eigenvalues, from the low end until the request is met.
/// </summary>
internal sealed class SpectrumSearch(EigenProblem problem, SpectrumRequest request, IShiftedSolver solver, Run run)
{
    /// <summary>The limit of work, beside <see cref="SpectrumRequest.SpareEigenvalues"/>.</summary>
    public const int MostShifts = 200;

    /// <summary>
    /// The most eigenvalues in one disc. Complex ones can be had only from a disc that holds them all.
    /// </summary>
    public const int LargestDisc = 1000;

    /// <summary>
    /// Rounding can bring the defective infinite eigenvalue within 1/√ε shifts, so a disc stays well inside that.
    /// </summary>
    private const double FarthestInShifts = 1e3;

    /// <summary>Shifts in a row, each a little beside the last, that may fail to give a disc.</summary>
    private const int MostFailures = 5;

    /// <summary>The factor by which a shift moves after it gave no disc: little, and no round number.</summary>
    private const double Sidestep = 1.0137;

    /// <summary>The next disc is taken to be this much smaller, since the eigenvalues grow denser.</summary>
    private const double NextRadius = 0.6;

    /// <summary>Bounds on the eigenvalues that one shift should serve.</summary>
    private const int LeastQuota = 80, MostQuota = 240;

    /// <summary>The vectors of a coarse level take little memory.</summary>
    private const int SpareOnCoarseLevel = 150;

    /// <summary>Bounds on the tolerance for T, which is a tenth of that for the pencil.</summary>
    private const double StrictestTolerance = 1e-14, LoosestTolerance = 1e-6;

    /// <summary>The list ends at this share of an eigenvalue that missed the tolerance, below its copies.</summary>
    private const double JustBelow = 1 - 1e-6;

    private readonly List<Eigenpair> real = [];
    private readonly List<Eigenpair> other = [];
    private readonly List<NearlyNullMode> setAside = [];
    private readonly HashSet<int> bodiesMet = [];
    private readonly Random random = new(20_211);

    // These ignore cancellation: the search stops between steps, where what has converged can be saved.
    private readonly Workers workers = new(run.Workers.Threads);
    private KrylovMethod method = request.Method;
    private double coveredFrom = request.Low;
    private double frontier = Math.Max(request.Low, request.Complex ? 0 : problem.PositiveFrom);
    private double uncheckedFrom = double.PositiveInfinity;
    private bool hasDisc;
    private double[][] blends = [];

    private bool SingleDisc => request.Complex || request.IsCoarse;

    /// <summary>No disc needs to reach below this λ.</summary>
    private double Floor => request.Complex ? 0 : problem.PositiveFrom;

    /// <summary>Where to factor first.</summary>
    public static double FirstShift(EigenProblem problem, SpectrumRequest request)
    {
        // Not the exact middle, which users may well have put on an eigenvalue.
        const double NearlyHalf = 0.4871;
        double start = request.IsRing || request.Low >= problem.Ceiling ? 0 : request.Low;
        double middle = start + (NearlyHalf * (request.High - start));

        // K is singular, so the shift keeps clear of zero even for a range that ends near it.
        return Math.Clamp(middle, request.FirstShift / 10, start + request.FirstShift);
    }

    public Spectrum Search()
    {
        SearchEnd end;
        try
        {
            end = frontier < problem.Ceiling ? Cover() : SearchEnd.Exhausted;
        }
        catch (OperationCanceledException)
        {
            end = SearchEnd.Interrupted;
        }
        catch (ArithmeticException)
        {
            end = SearchEnd.Breakdown;
        }
        catch (ResourceException shortage) when (real.Exists(pair => pair.Value.Real >= request.Low))
        {
            run.Warn(shortage.Message);
            end = SearchEnd.OutOfRoom;
        }

        return new()
        {
            Real = [.. real.OrderBy(pair => pair.Value.Real)],
            Other = other,
            SetAside = setAside,
            Blends = blends,
            GoesOnTowardZero = problem.NearZero == NearZero.Endless,
            CoveredFrom = problem.NearZero == NearZero.Nothing
                ? coveredFrom
                : Math.Max(coveredFrom, problem.ZeroRadius),
            CoveredTo = frontier,
            UncheckedFrom = uncheckedFrom,
            End = end,
            Method = method,
            FactorNonzeros = solver.FactorNonzeros,
        };
    }

    private SearchEnd Cover()
    {
        int converged = 0, failures = 0;
        for (int shifts = 1; shifts <= MostShifts; shifts++)
        {
            using var disc = ExploreDisc();
            failures = disc is null ? failures + 1 : 0;
            if (failures == MostFailures)
            {
                return SearchEnd.Breakdown;
            }

            double next = solver.Shift * Sidestep;
            if (disc is not null && disc.Centre - HalfWidth(disc) <= frontier)
            {
                converged += disc.Basis.Block.Columns;
                if (Accept(disc) is { } end)
                {
                    return end;
                }

                next = frontier + (NextRadius * disc.Radius);
            }
            else if (disc is not null)
            {
                next = disc.Interrupted
                    ? throw new OperationCanceledException()
                    : frontier + (NextRadius * disc.Radius);
            }

            if (converged - request.SpareEigenvalues > 2L * Math.Min(request.Count, real.Count)
                || (SingleDisc && hasDisc))
            {
                break;
            }

            if (!solver.TryMoveTo(next))
            {
                return SearchEnd.Singular;
            }
        }

        return SearchEnd.WorkLimit;
    }

    private Disc? ExploreDisc()
    {
        // The eigenvalue of a nearly null mode may be set aside, and leave the list one short.
        double shift = solver.Shift;
        int spare = frontier == 0 ? problem.Kernel.NearlyNeutral.Sum() : 0;
        double Radius(IEnumerable<double> found)
        {
            double wanted = request.End(
                real.Select(pair => pair.Value.Real).Concat(found.Where(lambda => lambda > frontier)), spare);
            double end = request.ReachFor(wanted);
            double corner = double.IsFinite(wanted)
                ? double.Hypot(Math.Max(wanted - shift, shift - frontier), request.HeightFor(wanted))
                : wanted;
            double radius = request.IsRing ? shift + end : Math.Max(corner, end - shift);
            return Floor > 0 && shift > 2 * Floor ? Math.Min(radius, shift - Floor) : radius;
        }

        // The longer the factor's rows, the dearer a new shift, and the more eigenvalues one should serve.
        long entriesPerRow = solver.FactorNonzeros / problem.Size;
        int quota = SingleDisc ? LargestDisc : (int)Math.Clamp(entriesPerRow / 2, LeastQuota, MostQuota);
        double horizon = Math.Min(
            problem.Ceiling + shift, request.IsRing ? double.MaxValue : FarthestInShifts * shift);
        double tolerance = Math.Clamp(request.Tolerance / 10, StrictestTolerance, LoosestTolerance);
        var goal = new DiscGoal(Radius, quota, tolerance, horizon, request.IsCoarse)
        {
            Start = hasDisc ? [] : request.Start ?? [],
            SpareColumns = request.IsCoarse ? SpareOnCoarseLevel : 0,
            Crowd = request.IsRing && problem.PositiveFrom > 0 ? LargestDisc / 2 : 0,
        };
        try
        {
            using var search = new DiscSearch(new(problem, solver, workers), goal, method, random, run);
            return search.Explore();
        }
        catch (ArithmeticException)
        {
            method = KrylovMethod.Arnoldi;
            return null;
        }
    }

    // How far to either side of its centre a disc covers what is wanted: the real axis, or a box to its full height.
    private double HalfWidth(Disc disc) => request.IsBox
        ? Math.Sqrt(Math.Max(0, Math.Pow(disc.Radius, 2) - Math.Pow(request.HeightFor(request.High), 2)))
        : disc.Radius;

    // The error of λ is a small share of the tolerance times the shift.
    private bool HasKnownSign(NearlyNullMode mode, double shift) => mode.Bound > request.Tolerance * shift;

    // A coarse eigenpair is only a start.
    private bool IsSettled(NearlyNullMode mode, double shift) =>
        mode.Pair.Residual <= request.Tolerance || (request.IsCoarse && HasKnownSign(mode, shift));

    private bool IsSurelyUnwanted(NearlyNullMode mode, double shift) =>
        mode.IsTrue && !request.Complex && HasKnownSign(mode, shift) && mode.Pair.Value.Real < 0;

    // Lists the true nearly null modes of a body if all are settled, and sets the others aside. Copies that came from
    // two iterations might not differ.
    private void Sort(List<NearlyNullMode> modes, double shift, List<Eigenpair> listed)
    {
        var wanted = modes.FindAll(mode => !bodiesMet.Contains(mode.Body) && !IsSurelyUnwanted(mode, shift));
        var unsettled = wanted.Where(mode => mode.IsTrue && !IsSettled(mode, shift)).Select(mode => mode.Body).ToList();
        foreach (var mode in wanted)
        {
            if (mode.IsTrue && !unsettled.Contains(mode.Body))
            {
                listed.Add(mode.Pair);
            }
            else
            {
                setAside.Add(mode);
            }
        }

        bodiesMet.UnionWith(modes.Select(mode => mode.Body));
    }

    /// <summary>Adds the disc's eigenvalues, and says why the search ends, if it does.</summary>
    private SearchEnd? Accept(Disc disc)
    {
        bool isFirst = !hasDisc;
        (method, hasDisc) = (disc.Method, true);
        uncheckedFrom = disc.Interrupted ? frontier : uncheckedFrom;
        double lowest = disc.Centre - disc.Radius;
        coveredFrom = !isFirst ? coveredFrom : lowest > Floor ? lowest : 0;
        blends = isFirst && request.Start is not null ? disc.Blends(random) : blends;
        double from = isFirst ? coveredFrom : frontier;

        // A mode that an earlier disc has met can come again, but only among the values that are covered.
        bool MayBeMode(int body, double modulus) => !bodiesMet.Contains(body) || modulus < from;
        var (nearlyNull, others) = new NearlyNullModes(problem, workers).SplitOff(disc, MayBeMode);
        var polishing = new Polishing(problem, request, disc.Interrupted ? null : solver, workers);
        var pairs = polishing.Eigenpairs(others, from);

        // The list ends before the first eigenvalue that missed the tolerance.
        var missed = pairs.FindAll(
            pair =>
                (pair.IsPositive || request.Complex) && !request.IsBelowRange(pair.Value) && !request.Accepts(pair));
        double reach = request.IsRing ? disc.Radius - disc.Centre : disc.Centre + HalfWidth(disc);
        frontier = Math.Max(frontier, missed.Select(pair => JustBelow * pair.Value.Magnitude).Append(reach).Min());
        Sort(nearlyNull, disc.Centre, pairs);
        real.AddRange(pairs.Where(pair => pair.IsPositive && pair.Value.Real < frontier));
        other.AddRange(pairs.Where(pair => !pair.IsPositive));
        polishing.Stop?.Throw();

        return disc.Interrupted ? SearchEnd.Interrupted
            : request.ReachFor(request.End(real.Select(pair => pair.Value.Real))) <= frontier ? SearchEnd.Complete
            : missed.Count > 0 ? SearchEnd.Inaccurate
            : frontier >= problem.Ceiling ? SearchEnd.Exhausted
            : null;
    }
}
