using MklTE.Assembly;
using MklTE.Eigen;
using MklTE.Results;
using static System.FormattableString;

namespace MklTE.Solving;

/// <summary>Puts into words why a result is incomplete, or deserves caution.</summary>
internal static class Verdict
{
    /// <summary>By order, the nodes per wavelength under which the error of k passes a few per cent.</summary>
    private static ReadOnlySpan<double> FewestNodesPerWavelength => [8, 5, 4, 3.5];

    /// <summary>Null if the request was met.</summary>
    public static string? WhyIncomplete(Spectrum spectrum, SpectrumRequest request, InertiaCheck? inertia)
    {
        string? shortfall = Shortfall(spectrum, request);
        return inertia is { Agrees: false } ? $"{shortfall} {Mismatch(inertia)}".TrimStart() : shortfall;
    }

    /// <summary>The same, for a search around a point too.</summary>
    public static string? WhyIncomplete(Findings found)
    {
        var (request, spectrum, _, inertia) = found;
        return (found.Nearest, spectrum.End) switch
        {
            ({ Missing: > 0 } nearest, SearchEnd.Complete or SearchEnd.Exhausted) =>
                Invariant($"This mesh has only {nearest.Real.Length + nearest.Complex.Length} eigenvalues anywhere ")
                + "near that point. Use a finer mesh or a higher `order`, or a point nearer to zero.",
            (not null, SearchEnd.WorkLimit) =>
                Invariant($"The search around that point reached its limit of {SpectrumSearch.LargestDisc} ")
                + "eigenvalues, so nearer ones may be missing. Ask for fewer, or for a point nearer to the real axis.",
            _ => WhyIncomplete(spectrum, request, inertia),
        };
    }

    public static void Warn(Formulation formulation, Findings found, Media media, Run run)
    {
        var listed = found.Nearest is null ? found.Wanted : found.Wanted.Concat(found.WantedComplex);
        WarnOfCoarseMesh(formulation, listed, run);
        WarnOfRounding(found.Wanted, found.Request, run);
        WarnOfZero(found.Spectrum, found.Request, media, run);
        int order = formulation.Discrete.Space.Basis.Order;
        BoundaryVerdict.Warn(formulation, found, FewestNodesPerWavelength[order - 1], run);
    }

    /// <summary>
    /// One mesh is little evidence, so a cluster must also be far less accurate than the other values.
    /// </summary>
    public static void WarnOfDefects(Result result, double[] errors, Run run)
    {
        const double LeastExcess = 5, MostRadii = 3;
        foreach (var cluster in DefectiveCluster.AllOf(result, errors))
        {
            // Values that meet by chance on a coarse mesh have errors far larger than their distances.
            double error = errors[cluster.Listed[0]];
            if (error > LeastExcess * errors.Min() && error < MostRadii * cluster.Radius)
            {
                run.Warn(cluster.Describe(isListedAsMean: false));
            }
        }
    }

    // Says why a list does not begin where it was asked to.
    private static void WarnOfZero(Spectrum spectrum, SpectrumRequest request, Media media, Run run)
    {
        var (stiffness, mass, level) =
            media.IsElastic ? ("the Lamé constants of the background", "density", "that of the background")
            : media.Background is null ? ("A = I", "index", "1")
            : ("the tensor of the background", "index", "that of the background");
        if (spectrum.GoesOnTowardZero && spectrum.CoveredFrom > request.Low)
        {
            run.Warn($"With {stiffness} on the boundary but not inside, eigenvalues can accumulate at zero. "
                + Invariant($"Those with |k| < {Math.Sqrt(spectrum.CoveredFrom):G3} are not listed."));
        }

        if (spectrum.FailedNearZero)
        {
            run.Warn(Invariant($"The search below k = {Math.Sqrt(spectrum.CoveredFrom):G3} fell short, so the list ")
                + "begins there. This medium may have smaller eigenvalues; try a higher `order` or a coarser mesh.");
        }

        foreach (var mode in spectrum.SetAside.Where(mode => 2 * mode.Bound > request.Low))
        {
            string place = Invariant($"|k| ≈ {Math.Sqrt(mode.Bound):G2}");
            run.Warn(!mode.IsTrue
                ? $"The {mass} averages {level} to within the error of the mesh, "
                    + $"which moves the false eigenvalue 0 to {place}. "
                    + $"It is not listed. If the average is not exactly {level}, a true eigenvalue may lie near zero; "
                    + "a higher order or a finer mesh will find it."
                : $"The {mass} averages nearly {level}, which puts an eigenvalue at {place}. It is too near zero to "
                    + "meet the tolerance, and is not listed.");
        }
    }

    public static void WarnOfGivingWay(Obstacle obstacle, Run run)
    {
        string cause = obstacle switch
        {
            Obstacle.NoCoarseLevel => "no coarser level resolves the wanted waves",
            Obstacle.SingularLevel => "a coarse problem was singular",
            Obstacle.CoarseSearchFellShort => "the search on the coarse level fell short",
            Obstacle.LackingFunctions => "no coarse level could be shown to hold every mode",
            Obstacle.NearZero => "an eigenvalue lies too near zero",
            Obstacle.Diverged => "the iteration diverged",
            Obstacle.Stalled => "the iteration stalled",
            Obstacle.ValuesStrayed => "the eigenvalues moved too far between the levels",
            _ => "the eigenvectors changed too much between the levels",
        };
        run.Warn($"Multigrid gave way to PARDISO: {cause}. That costs time and memory, not accuracy.");
    }

    private static void WarnOfRounding(IReadOnlyList<Eigenpair> wanted, SpectrumRequest request, Run run)
    {
        if (wanted.MaxBy(pair => pair.Residual) is { } worst && worst.Residual > request.Tolerance)
        {
            run.Warn(Invariant($"The residual of k = {Math.Sqrt(worst.Value.Real):G6} is {worst.Residual:0.0e+00}, ")
                + "which is above the tolerance but as small as rounding allows for that mode on this mesh.");
        }
    }

    private static void WarnOfCoarseMesh(Formulation formulation, IEnumerable<Eigenpair> wanted, Run run)
    {
        int order = formulation.Discrete.Space.Basis.Order;
        double needed = FewestNodesPerWavelength[order - 1];
        foreach (double k in wanted.Select(pair => pair.K.Magnitude).Order())
        {
            double nodes = order * formulation.Waves.CellsPerWavelength(k);
            if (nodes < needed)
            {
                run.Warn(
                    Invariant($"The mesh is too coarse for k = {k:G5} and above: {Math.Floor(10 * nodes) / 10:F1} ")
                    + Invariant($"nodes per wavelength, where order {order} needs {needed}. ")
                    + "Expect errors of several per cent or more; refine the mesh or raise `order`.");
                break;
            }
        }
    }

    private static string? Shortfall(Spectrum spectrum, SpectrumRequest request)
    {
        double end = Math.Sqrt(spectrum.CoveredTo);
        string reached = Invariant($"k = {end:G6}");
        string goOn = Invariant($"To go on, use `range = {end:G6}:{1.2 * end:G4}`.");
        return spectrum.End switch
        {
            SearchEnd.Interrupted when double.IsFinite(spectrum.UncheckedFrom) =>
                "The run was interrupted. The eigenvalues listed had converged, "
                + "but the last check for further copies was not run.",
            SearchEnd.Interrupted => "The run was interrupted.",
            SearchEnd.Breakdown =>
                $"The iteration broke down at every shift beyond {reached}. Try a mesh with better cells.",
            SearchEnd.OutOfRoom => $"Memory or scratch space ran out at {reached}. {goOn}",
            SearchEnd.Exhausted when double.IsFinite(request.High) =>
                "The range reaches far beyond the shortest wave that this mesh can hold. "
                + "Lower it, or use a finer mesh.",
            SearchEnd.Exhausted => TooFew(spectrum.Wanted(request).Count, request.Count),
            SearchEnd.Inaccurate =>
                $"The residual of the eigenvalue near {reached} stayed above the tolerance "
                + Invariant($"{request.Tolerance:G3}, so the list ends before it. ")
                + "Try a larger `tolerance`, a `range` above it, or a mesh with better cells.",
            SearchEnd.Singular =>
                $"The solver could not factor K − σM at any shift beyond {reached}: rounding makes it "
                + "singular. Cells that are extremely flat or small can do that; try a mesh with better cells.",
            SearchEnd.WorkLimit when request.Complex =>
                Invariant($"The search for complex eigenvalues reached its limit of {SpectrumSearch.LargestDisc} ")
                + $"eigenvalues at {reached}. Ask for fewer, or leave out `complex`.",
            SearchEnd.WorkLimit =>
                Invariant($"The search reached its work limit ({request.SpareEigenvalues} unwanted eigenvalues ")
                + Invariant($"or {SpectrumSearch.MostShifts} shifts) at {reached}. ")
                + $"A weak contrast puts many complex eigenvalues below the real ones. {goOn}",
            _ => null,
        };
    }

    private static string TooFew(int found, int asked)
    {
        string held = found switch
        {
            0 => "no real eigenvalue",
            1 => "only 1 real eigenvalue",
            _ => Invariant($"only {found} real eigenvalues"),
        };
        return Invariant($"This mesh has {held}, and {asked} were asked for. ")
            + "Use a finer mesh (`refine`, `size`) or a higher `order`.";
    }

    private static string Mismatch(InertiaCheck inertia) => inertia.Counted is { } counted
        ? Invariant($"Verification failed: the inertia gives a signed count of {counted}, the eigenvalues found give ")
            + Invariant($"{inertia.Listed}. Try `solver = pardiso` with `method = arnoldi`.")
        : "The list could not be verified: no factorization could vouch for its inertia. "
            + "Try `pencil = two-field`, a mesh with better cells, or more memory.";
}
