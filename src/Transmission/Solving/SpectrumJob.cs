using MklTE.Assembly;
using MklTE.Eigen;
using MklTE.Eigen.Direct;

namespace MklTE;

/// <summary>States a discretized problem in the eigensolver's terms, and runs the chosen solver on it.</summary>
internal sealed class SpectrumJob
{
    /// <summary>
    /// With A = I and n − 1 of one sign, no true eigenvalue is below κ₁ / max(n, 1). This share of that bound is
    /// still far above where rounding puts the kernel of K.
    /// </summary>
    private const double ZeroShare = 1e-3;

    /// <summary>
    /// The eigenvalues of either field alone end at a few times those of its stiffest basis function.
    /// </summary>
    private const double CeilingFactor = 100;

    private readonly Discretization discrete;
    private readonly SolveSettings settings;
    private readonly Run run;

    public SpectrumJob(Discretization discrete, SolveSettings settings, Run run)
    {
        (this.discrete, this.settings, this.run) = (discrete, settings, run);
        var (pencil, waves) = (discrete.Pencil, discrete.Waves);
        Problem = new(pencil.K, pencil.M, new(pencil.M, discrete.KernelBodies()))
        {
            Ceiling = CeilingFactor * discrete.StiffestWave,
            ZeroRadius = discrete.IsClassical ? ZeroShare * waves.DirichletBound / waves.LargestIndex : 0,
        };

        // Weyl's law puts the wanted real eigenvalues too low, by about half. Where the contrast is weak it points
        // past more complex eigenvalues than one shift can serve.
        int count = Math.Min(settings.Range is null ? settings.Count : 20, 30);
        var (real, all) = waves.WeylLambda(count, (2 * count) + 20);
        var request = new SpectrumRequest
        {
            FirstShift = Math.Min(real, all),
            Complex = settings.Complex,
            Tolerance = settings.Tolerance,
            Method = settings.Method,
        };
        Request = settings.Range is var (low, high)
            ? request with { Low = low * low, High = high * high }
            : request with { Count = settings.Count };
    }

    public EigenProblem Problem { get; }

    public SpectrumRequest Request { get; }

    public (Spectrum Spectrum, SolverKind Solver, InertiaCheck? Inertia) Solve(Workload work)
    {
        using var phase = run.Enter(Phase.Eigensolve);
        using var plan = new ResourcePlan(work, run);
        return (plan.Solver == SolverKind.Multigrid ? SolveByMultigrid(plan) : null) ?? SolveDirectly(plan);
    }

    private (Spectrum, SolverKind, InertiaCheck?)? SolveByMultigrid(ResourcePlan plan)
    {
        if (SearchByMultigrid(plan) is not { } spectrum)
        {
            return null;
        }

        PinningSolver? solver = null;
        try
        {
            return Verify(
                spectrum, SolverKind.Multigrid, () => solver = Factor(plan, InertiaCheck.LowerShift(spectrum)));
        }
        finally
        {
            solver?.Dispose();
        }
    }

    private Spectrum? SearchByMultigrid(ResourcePlan plan)
    {
        using var hierarchy = new Hierarchy(Problem, CoarseSpaces.Below(discrete, run.Workers), run.Workers);
        var search = new MultigridSearch(Problem, Request, hierarchy, PardisoSolver.Create, run)
        {
            Insists = settings.Solver == SolverKind.Multigrid || !plan.FactorFitsInMemory,
        };
        var spectrum = search.Search();
        if (spectrum is null)
        {
            run.Warn($"Multigrid gave way to PARDISO: {search.Obstacle}. That costs time and memory, not accuracy.");
        }

        return spectrum;
    }

    private (Spectrum, SolverKind, InertiaCheck?) SolveDirectly(ResourcePlan plan)
    {
        using var solver = Factor(plan, SpectrumSearch.FirstShift(Problem, Request));
        return Verify(new SpectrumSearch(Problem, Request, solver, run).Search(), plan.Solver, () => solver);
    }

    private PinningSolver Factor(ResourcePlan plan, double shift) =>
        new(Problem, shift, (stiffness, at) => plan.Factor(stiffness, Problem.M, at));

    private (Spectrum, SolverKind, InertiaCheck?) Verify(
        Spectrum spectrum, SolverKind kind, Func<IShiftedSolver> solver)
    {
        try
        {
            bool verify =
                settings.Verify
                && spectrum.End is not (SearchEnd.Interrupted or SearchEnd.OutOfRoom)
                && spectrum.CoveredTo > spectrum.CoveredFrom;
            return (spectrum, kind, verify ? InertiaCheck.Of(spectrum, solver()) : null);
        }
        catch (Exception error) when (error is ResourceException or InputException or ArithmeticException)
        {
            run.Warn(error.Message);
            return (spectrum, kind, new(0, null));
        }
        catch (OperationCanceledException)
        {
            return (spectrum with { End = SearchEnd.Interrupted }, kind, null);
        }
    }
}
