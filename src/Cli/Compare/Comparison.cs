using MklTE.Planning;
using MklTE.Problems;
using MklTE.Studies;

namespace MklTE.Cli;

/// <summary>Solves one problem with each pencil, unless that was done before or would not fit.</summary>
internal sealed class Comparison
{
    private readonly ProblemDescription problem;
    private readonly Checkpoints checkpoints;
    private readonly Session session;
    private readonly Run run;
    private readonly MeshSeries meshes;

    public Comparison(ProblemDescription problem, Checkpoints checkpoints, Session session)
    {
        (this.problem, this.checkpoints, this.session) = (problem, checkpoints, session);
        run = session.NewRun(problem.Threads);
        meshes = MeshSeries.Refining(problem, run);
    }

    // The paper's pencils come first, because they may refuse the medium.
    public ComparisonLevel Level(int number) =>
        new(
            number, Step(number, PencilKind.Undeflated), Step(number, PencilKind.Deflated),
            Step(number, PencilKind.TwoField));

    private PencilRun Step(int level, PencilKind pencil)
    {
        var step = problem with
        {
            Mesh = problem.Mesh with { Refine = int.CreateSaturating(problem.Mesh.Refine + (level - 1L)) },
            Settings = problem.Settings with { Pencil = pencil, Near = null, Derivatives = false },
            Threads = run.Workers.Threads,
        };
        var mesh = meshes.Halved(level - 1);
        string label = $"level {level}, {pencil.Name()}";

        // Times belong to a machine, and nodes of a cluster share the folder of checkpoints.
        string key = $"compare\n{Environment.MachineName}\n{mesh.Identity}\n{step.ToText()}";
        if (checkpoints.Find(key, json => new PencilRun(json)) is { } kept)
        {
            session.Note($"{label}: kept from an earlier run; --fresh solves it again");
            return kept;
        }

        var solved = Attempt(step, mesh.Counts, label);
        if (solved.WasSolved)
        {
            checkpoints.Keep(key, solved.Json, run);
        }

        return solved;
    }

    private PencilRun Attempt(ProblemDescription step, MeshSize size, string label)
    {
        var work = new Workload(size, step.Settings, step.Threads);
        var budget = Budget.For(step.Settings);
        var forecast = work.Direct(step.Settings.Solver, budget.MemoryBytes);
        if (Planner.Best(work, budget) is null)
        {
            string lack = !budget.HasMemoryFor(forecast) ? $"about {Amounts.Bytes(forecast.MemoryBytes)}, and {budget}"
                : !Planner.IsIndexable(work) ? "more than 2³¹ unknowns or nodes of cells"
                : $"{Amounts.Bytes(forecast.ScratchBytes)} of scratch space, which is not free";
            return PencilRun.Unsolved(step.Settings.Pencil, "skipped", $"it would need {lack}.", forecast);
        }

        try
        {
            return new(ChildSolve.Run(step, detail => session.Report(new(label, detail, null)), session.Cancellation));
        }
        catch (InputException refusal) when (refusal.Message.Contains("--pencil", StringComparison.Ordinal))
        {
            throw new InputException(
                $"'compare' needs all three pencils, so this problem is one for 'solve'. {refusal.Message}");
        }
        catch (ResourceException lack)
        {
            return PencilRun.Unsolved(step.Settings.Pencil, "failed", lack.Message, forecast);
        }
    }
}
