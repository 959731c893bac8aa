using MklTE.Assembly;
using MklTE.Eigen;
using static System.FormattableString;

namespace MklTE;

/// <summary>Puts into words why a result is incomplete, or deserves caution.</summary>
internal static class Verdict
{
    /// <summary>By order, the nodes per wavelength under which the error of k passes a few per cent.</summary>
    private static ReadOnlySpan<double> FewestNodesPerWavelength => [8, 5, 4, 3.5];

    /// <summary>Null if the request was met.</summary>
    public static string? WhyIncomplete(Spectrum spectrum, SpectrumRequest request, InertiaCheck? inertia)
    {
        int found = spectrum.Wanted(request).Count;
        string reached = Invariant($"k = {Math.Sqrt(spectrum.CoveredTo):G6}");
        string goOn = Invariant($"--range {Math.Sqrt(spectrum.CoveredTo):G6}:{1.2 * Math.Sqrt(spectrum.CoveredTo):G4}");
        return
            spectrum.End switch
            {
                SearchEnd.Interrupted =>
                    "The run was interrupted. The eigenvalues listed had converged, but the last check for further copies was not run.",
                SearchEnd.OutOfRoom => $"Memory or scratch space ran out at {reached}. To go on, use {goOn}.",
                SearchEnd.Exhausted when double.IsFinite(request.High) =>
                    "The range reaches far beyond the shortest wave that this mesh can hold. Lower it, or use a finer mesh.",
                SearchEnd.Exhausted => Invariant(
                    $"This mesh has {(found == 0 ? "no" : $"only {found}")} real eigenvalue{(found > 1 ? "s" : "")}, ")
                    + Invariant(
                        $"and {request.Count} were asked for. Use a finer mesh (--refine, --size) or a higher --order."
                    ),
                SearchEnd.Inaccurate => Invariant(
                    $"The residual of the eigenvalue near {reached} stayed above the tolerance {request.Tolerance:G3}, "
                )
                    + "so the list ends before it. Try a larger --tolerance, a --range above it, or a mesh with better cells.",
                SearchEnd.WorkLimit when request.Complex => Invariant(
                    $"The search for complex eigenvalues reached its limit of {SpectrumSearch.LargestDisc} eigenvalues at {reached}. "
                ) + "Ask for fewer, or leave out --complex.",
                SearchEnd.WorkLimit => Invariant(
                    $"The search reached its work limit ({SpectrumSearch.SpareEigenvalues} unwanted eigenvalues or {SpectrumSearch.MostShifts} shifts) "
                )
                    + $"at {reached}. A weak contrast puts many complex eigenvalues below the real ones. To go on, use {goOn}.",
                _ => null,
            }
                is var shortfall
            && inertia is { Agrees: false }
            ? $"{shortfall} {Mismatch(inertia)}".TrimStart()
            : shortfall;
    }

    public static void Warn(Discretization discrete, IReadOnlyList<Eigenpair> wanted, EigenProblem problem, Run run)
    {
        int order = discrete.Space.Basis.Order;
        double needed = FewestNodesPerWavelength[order - 1];
        foreach (double k in wanted.Select(pair => Math.Sqrt(pair.Value.Real)))
        {
            double nodes = order * discrete.Waves.CellsPerWavelength(k);
            if (nodes < needed)
            {
                run.Warn(Invariant($"The mesh is too coarse for k = {k:G5} and above: {Math.Floor(10 * nodes) / 10:F1} nodes per wavelength, where order {order} ")
                    + Invariant($"needs {needed}. Expect errors of several per cent or more; refine the mesh or raise --order."));
                break;
            }
        }

        if (discrete.IsClassical && !discrete.Waves.TensorIsIdentity)
        {
            run.Warn("With A = I on the boundary but not inside, eigenvalues can accumulate at zero. "
                + Invariant($"Those with |k| < {Math.Sqrt(problem.ZeroRadius):G3} are not listed."));
        }
    }

    private static string Mismatch(InertiaCheck inertia) => inertia.Counted is { } counted
        ? Invariant($"Verification failed: the inertia gives a signed count of {counted}, the eigenvalues found give {inertia.Listed}. ")
            + "Try --solver pardiso --method arnoldi."
        : "The list could not be verified: no factorization could vouch for its inertia. "
            + "Try --pencil two-field, a mesh with better cells, or more memory.";
}
