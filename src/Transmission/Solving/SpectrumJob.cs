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
    private EigenProblem? stated;
    private EigenProblem? differences;

    public SpectrumJob(Discretization discrete, SolveSettings settings, Run run)
    {
        (this.discrete, this.settings, this.run) = (discrete, settings, run);
        var waves = discrete.Waves;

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

    /// <summary>In the unknowns that users see.</summary>
    public EigenProblem Problem => stated ??= new(
        new(discrete.Pencil.K, discrete.Pencil.M),
        new(discrete.Pencil.M, discrete.KernelBodies(), massError: discrete.IndexIntegralError))
    {
        Ceiling = CeilingFactor * discrete.StiffestWave,
    };

    public SpectrumRequest Request { get; }

    /// <summary>The problem that was factored, once <see cref="Solve"/> has returned.</summary>
    public EigenProblem Solved => differences ?? Problem;

    private EigenProblem ForFactors => discrete.HasWeakContrast ? differences ??= InDifferences() : Problem;

    public (Spectrum Spectrum, SolverKind Solver, InertiaCheck? Inertia) Solve(Workload work)
    {
        using var phase = run.Enter(Phase.Eigensolve);
        using var plan = new ResourcePlan(work, run);
        var byMultigrid = plan.Solver == SolverKind.Multigrid ? SearchByMultigrid(plan) : null;
        if (byMultigrid is not null && !settings.Verify)
        {
            return (byMultigrid, SolverKind.Multigrid, null);
        }

        using var direct = new DirectSearch(ForFactors, Request, plan.Factor, run);
        var (spectrum, inertia) = Verify(byMultigrid ?? InStatedUnknowns(direct.Search()), direct);
        return (spectrum, byMultigrid is null ? plan.Solver : SolverKind.Multigrid, inertia);
    }

    private EigenProblem InDifferences()
    {
        var ((k, m), space, survey) = (discrete.Differences, discrete.Space, discrete.Survey);
        var kernel = new ConstantKernel(m, discrete.KernelBodies(), space.NodeCount, discrete.IndexIntegralError);
        return new(new(k, m) { WeakUnknowns = space.NodeCount }, kernel)
        {
            Ceiling = CeilingFactor * discrete.StiffestWave,
            ToStatedRows = product => DifferencePencil.ToTwoFieldRows(space, product),
            ZeroRadius = discrete.IsClassical ? ZeroShare * discrete.Waves.DirichletBound / survey.LargestIndex : 0,
            NearZero = discrete.IsClassical ? survey.Bodies.Max(NearZeroOf) : NearZero.Nothing,
        };
    }

    // Harmonic functions of ever higher order feel an inner tensor ever less, and each gives a small eigenvalue.
    private static NearZero NearZeroOf(BodyContrast body) =>
        body.HasFlag(BodyContrast.ClassicalBoundary | BodyContrast.Tensor) ? NearZero.Endless
        : body.HasFlag(BodyContrast.Tensor) || body.HasFlag(BodyContrast.IndexOfBothSigns) ? NearZero.Few
        : NearZero.Nothing;

    private Spectrum InStatedUnknowns(Spectrum spectrum)
    {
        Eigenpair Convert(Eigenpair pair) =>
            pair with { Vectors = [.. pair.Vectors.Select(x => DifferencePencil.ToTwoFields(discrete.Space, x))] };
        return differences is null ? spectrum : spectrum with { Real = [.. spectrum.Real.Select(Convert)] };
    }

    private Spectrum? SearchByMultigrid(ResourcePlan plan)
    {
        using var search = new MultigridSearch(
            Problem, CoarseSpaces.Of(discrete, run.Workers), Request,
            (pencil, shift) => PardisoSolver.TryCreate(pencil, shift, run), run)
        {
            Insists = settings.Solver == SolverKind.Multigrid || !plan.FactorFitsInMemory,
        };
        var spectrum = search.Search();
        if (spectrum is null)
        {
            Verdict.WarnOfGivingWay(search.Obstacle, run);
        }

        return spectrum;
    }

    private (Spectrum, InertiaCheck?) Verify(Spectrum spectrum, DirectSearch direct)
    {
        try
        {
            bool verify =
                settings.Verify
                && spectrum.End is not (SearchEnd.Interrupted or SearchEnd.OutOfRoom)
                && spectrum.CoveredTo > spectrum.CompleteFrom;
            return (spectrum, verify ? direct.Verify(spectrum) : null);
        }
        catch (ResourceException error)
        {
            run.Warn(error.Message);
            return (spectrum, new(0, null));
        }
        catch (OperationCanceledException)
        {
            return (spectrum with { End = SearchEnd.Interrupted }, null);
        }
    }
}
