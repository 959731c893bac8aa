using MklTE.Assembly;
using MklTE.Eigen;
using MklTE.Interop;
using MklTE.Problems;
using MklTE.Results;

namespace MklTE.Solving;

/// <summary>The main path, on one mesh.</summary>
internal static class MeshSolver
{
    public static Result Solve(PreparedProblem problem, Media media, Run run)
    {
        using var threads = new MklThreads(run.Workers.Threads);

        // 1. The pencil K x = λ M x.
        var formulation = Assemble(
            problem.Settings.Pencil, problem.Discrete, media, run, problem.Plan.Solver == SolverKind.Multigrid);

        // 2. Its eigenvalues, complete from the low end.
        var found = SpectrumJob.Solve(problem, formulation, run);

        return Conclude(problem.Settings, formulation, found, media, run);
    }

    /// <summary>The result with the likely error of each k.</summary>
    public static Result WithMeshErrors(Result result, LagrangeSpace space, Media media, Run run)
    {
        if (result.Modes.Count == 0 || result.Interrupted)
        {
            return result;
        }

        using var phase = run.Enter(Phase.Eigensolve, "estimating the error of the mesh");
        double[] errors = new ModeErrors(result.ModesIn(space, media), new(run.Workers.Threads)).Likely();
        Verdict.WarnOfDefects(result, errors, run);
        if (media.Conductivity is not null)
        {
            BoundaryVerdict.WarnOfStaticModes(result, errors, run);
        }

        return result with
        {
            Warnings = [.. run.Warnings],
            Eigenvalues = [.. result.Eigenvalues.Zip(errors, (value, error) => value with { MeshError = error })],
        };
    }

    /// <summary>The rest of the main path, once the eigenvalues are found.</summary>
    public static Result Conclude(SolveSettings settings, Formulation formulation, Findings found, Media media, Run run)
    {
        // 3. The fields w and v of each.
        var modes = Modes(found.Wanted, pair => formulation.Mode(pair.Value.Real, pair.Vectors[0]), run);
        var complexModes = Modes(found.WantedComplex, pair => ComplexMode(formulation, pair), run);

        // 4. How far it can be trusted, and how it changes with the media.
        Verdict.Warn(formulation, found, media, run);
        if (formulation.Caution is { } caution)
        {
            run.Warn(caution);
        }

        var result = ResultRecord.Of(settings, formulation, found, modes, run) with { ComplexModes = complexModes };
        return Sensitivity.AddTo(result, formulation, found, media, run);
    }

    /// <summary>A negative λ, whose k is imaginary, has a real vector.</summary>
    public static ComplexModeFields ComplexMode(Formulation formulation, Eigenpair pair) => formulation.Mode(
        pair.Value, pair.Vectors[0], pair.Vectors.ElementAtOrDefault(1) ?? new double[pair.Vectors[0].Length]);

    public static Formulation Assemble(
        PencilKind kind, Discretization discrete, Media media, Run run, bool forMultigrid = false)
    {
        using var phase = run.Enter(Phase.Assembly);
        return Formulation.Assemble(kind, discrete, media, run.Workers, forMultigrid);
    }

    private static T[] Modes<T>(IReadOnlyList<Eigenpair> pairs, Func<Eigenpair, T> modeOf, Run run)
    {
        using var phase = run.Enter(Phase.Eigensolve);
        return [.. pairs.Select(modeOf)];
    }
}
