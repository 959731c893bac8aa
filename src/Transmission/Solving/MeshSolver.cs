using MklTE.Assembly;
using MklTE.Eigen;
using MklTE.Interop;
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

        // 3. The fields w and v of each real one.
        var modes = Modes(formulation, found.Wanted, run);

        // 4. How far it can be trusted.
        Verdict.Warn(formulation, found, run);
        return ResultRecord.Of(problem.Settings, formulation, found, modes, run);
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
        return result with
        {
            Warnings = [.. run.Warnings],
            Eigenvalues = [.. result.Eigenvalues.Zip(errors, (value, error) => value with { MeshError = error })],
        };
    }

    public static Formulation Assemble(
        PencilKind kind, Discretization discrete, Media media, Run run, bool forMultigrid = false)
    {
        using var phase = run.Enter(Phase.Assembly);
        return Formulation.Assemble(kind, discrete, media, run.Workers, forMultigrid);
    }

    // What has converged is kept even after a cancellation, so these workers ignore it.
    private static ModeFields[] Modes(Formulation formulation, IReadOnlyList<Eigenpair> pairs, Run run)
    {
        using var phase = run.Enter(Phase.Eigensolve);
        var modes = new ModeFields[pairs.Count];
        new Workers(run.Workers.Threads).For(
            modes.Length, 1,
            (mode, _) => modes[mode] = formulation.Mode(pairs[mode].Value.Real, pairs[mode].Vectors[0]));
        return modes;
    }
}
