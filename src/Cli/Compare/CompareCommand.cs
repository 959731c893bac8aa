using CommandLine;
using MklTE.Interop;
using MklTE.Problems;
using MklTE.Studies;

namespace MklTE.Cli;

[Verb(
    "compare",
    HelpText = "Solve one problem with all three pencils and one direct solver, and compare size, time and memory.")]
[HelpExample("mklte compare --domain disk -A A1 --unknowns 2000")]
[Without("pencil", "order", "complex", "near", "derivatives")]
internal sealed class CompareCommand : SearchOptions
{
    // Each level has four or eight times the cells, so no machine gets further.
    private const int MostLevels = 20;

    [Option(
        "levels",
        MetaValue = "N",
        HelpText = "Compare on N meshes: the given one, then its uniform refinements. Default: 1.")]
    public int? Levels { get; set; }

    [Option("csv", HelpText = "Print CSV instead of text.")]
    public bool Csv { get; set; }

    [Option("plot", MetaValue = "FILE", HelpText = "Draw time and memory against size, as .png or .svg.")]
    public string? PlotPath { get; set; }

    [Option("fresh", HelpText = "Solve every step again, even those kept from an earlier run.")]
    public bool Fresh { get; set; }

    public override ExitCode Execute(Session session)
    {
        var problem = WithDirectSolver(ReadProblem(session));
        CheckOptions(problem);
        Mkl.EnsureLoaded();

        var comparison = new Comparison(problem, new(Checkpoints.DefaultFolder, reuse: !Fresh), session);
        List<ComparisonLevel> levels = [];
        (ExitCode Code, string? Reason) end;
        try
        {
            // Where no pencil fits, none will on a finer mesh.
            while (levels.Count < (Levels ?? 1) && levels.TrueForAll(level => level.Runs.Any(run => run.WasSolved)))
            {
                levels.Add(comparison.Level(levels.Count + 1));
                Show(levels[^1], session);
            }

            end = Verdict(levels);
        }
        catch (OperationCanceledException)
        {
            end = (ExitCode.Interrupted, "interrupted. The same command goes on from the finished steps.");
        }

        Finish(levels, end.Reason, session);
        return end.Code;
    }

    private static ProblemDescription WithDirectSolver(ProblemDescription problem) => problem.Settings.Solver switch
    {
        SolverKind.Auto => problem with { Settings = problem.Settings with { Solver = SolverKind.Pardiso } },
        SolverKind.Pardiso or SolverKind.OutOfCore => problem,
        var other => throw new InputException(
            $"'compare' gives all three pencils one direct solver in one process, which {other.Name()} is not. "
            + "Use pardiso or out-of-core."),
    };

    // A pencil that does not fit is a finding of the comparison, as long as another one does.
    private static (ExitCode Code, string? Reason) Verdict(List<ComparisonLevel> levels) =>
        levels switch
        {
            _ when levels.Find(level => !level.Runs.Any(run => run.WasSolved)) is { } level => (
                ExitCode.Lacking,
                $"no pencil fits at level {level.Number}. Use a coarser mesh, fewer --levels or --solver out-of-core."),
            _ when levels.SelectMany(level => level.Runs).FirstOrDefault(run => run.Status is "incomplete" or "failed")
                    is { } run => (
                run.WasSolved ? ExitCode.Incomplete : ExitCode.Lacking, $"the {run.Pencil} pencil: {run.Reason}"),
            _ when levels.Find(level => !level.CountsAgree) is { } level => (
                ExitCode.Incomplete,
                $"the pencils found different numbers of eigenvalues at level {level.Number}. Try --verify."),
            _ => (ExitCode.Done, null),
        };

    private void CheckOptions(ProblemDescription problem)
    {
        if (Levels is < 1 or > MostLevels)
        {
            throw new InputException($"--levels: '{Levels}' must be from 1 to {MostLevels}.");
        }

        if (problem.Settings.Order > 1 || problem.Accuracy is not null)
        {
            throw new InputException(
                $"{problem.FilePath}: the paper's pencils have linear elements, "
                + "so 'compare' takes no 'order' or 'accuracy'.");
        }

        if (PhysicsCheck.BeyondPaper(problem) is { } feature)
        {
            throw new InputException($"'compare' needs the paper's pencils, which cannot express {feature}.");
        }

        StudyVerbs.RequireOneFormat(Json, Csv);
        PlotFile.Check(PlotPath, problem);
    }

    private void Show(ComparisonLevel level, Session session)
    {
        level.Runs.SelectMany(run => run.Warnings).ToList().ForEach(session.Warn);
        if (!Json && !Csv)
        {
            ComparisonReport.WriteText(session.Out, level);
        }
    }

    private void Finish(List<ComparisonLevel> levels, string? reason, Session session)
    {
        if (Json)
        {
            JsonOutput.Write(session.Out, ComparisonReport.ToJson(levels, reason));
        }
        else if (Csv)
        {
            ComparisonReport.WriteCsv(session.Out, levels);
        }

        if (PlotPath is not null && levels.Exists(level => level.Runs.Any(run => run.WasSolved)))
        {
            ComparisonReport.Plot(PlotPath, levels);
            session.Note($"Wrote {PlotPath}.");
        }

        if (reason is not null)
        {
            session.Fail($"incomplete: {reason}");
        }
    }
}
