using CommandLine;
using MklTE.Problems;
using MklTE.Results;
using MklTE.Solving;
using MklTE.Storage;

namespace MklTE.Cli;

[Verb("solve", HelpText = "Find eigenvalues and modes.")]
[HelpExample("mklte solve --domain ball -A 11 --unknowns 5000 --out ball.h5")]
[HelpExample("mklte solve --domain square -A '1/2, 1/8' -n '1 + x*y' --range 2:6 --json")]
internal sealed class SolveCommand : SearchOptions
{
    [Option("accuracy", MetaValue = "E", HelpText =
        "Choose order and mesh so that the estimated relative error of every k is under E. A given order is kept; " +
        "a given mesh is the first.")]
    public string? Accuracy { get; set; }

    [Option("out", MetaValue = "FILE", HelpText = "Save mesh, spectrum and modes as HDF5.")]
    public string? Out { get; set; }

    [Option("matrices", HelpText = "Add the pencil and its eigenvectors to that file.")]
    public bool Matrices { get; set; }

    [Option("dry-run", HelpText = "Predict the unknowns, solver, memory, scratch space and time, without solving.")]
    public bool DryRun { get; set; }

    public override ExitCode Execute(Session session)
    {
        var problem = ReadProblem(session);
        CheckOutput(problem);

        var run = session.NewRun(problem.Threads);
        if (problem.Output.DryRun)
        {
            ForecastReport.Write(problem, run, Json, session);
            return ExitCode.Done;
        }

        var result = Worded(ProblemSolver.Solve(problem, run));
        string? saved = null;
        try
        {
            // A run stopped before its first eigenvalue is not worth an older result.
            bool isEmpty = result is { Interrupted: true, Eigenvalues.Count: 0, ComplexEigenvalues.Count: 0 };
            if (problem.Output.Path is { } path && !(isEmpty && File.Exists(path)))
            {
                (result, saved) = (Save(path, result, run, session), path);
            }
        }
        finally
        {
            // A full disk must not cost the eigenvalues too.
            Print(problem, result, saved, session);
        }

        if (result.Reason is { } reason)
        {
            session.Fail($"incomplete: {reason}");
        }

        return result.Interrupted ? ExitCode.Interrupted : result.Reason is null ? ExitCode.Done : ExitCode.Incomplete;
    }

    private static Result Worded(Result result) => result with
    {
        Reason = result.Reason is null ? null : OptionWording.Of(result.Reason),
        Warnings = [.. result.Warnings.Select(OptionWording.Of)],
    };

    private static void CheckOutput(ProblemDescription problem)
    {
        if (problem.Output.Path is not { } path)
        {
            if (problem.Settings.KeepMatrices)
            {
                throw new InputException("--matrices adds the pencil to a result file. Name one with --out FILE.h5.");
            }

            return;
        }

        ResultPath.Check(path, problem, "solve");
    }

    // An interrupt does not cancel this: it is what makes the work so far worth something.
    private static Result Save(string path, Result result, Run run, Session session)
    {
        session.IsSaving = true;
        using (run.Enter(Phase.Output, path))
        {
            ResultFile.Write(path, result);
        }

        double seconds = run.Seconds(Phase.Output);
        return result with
        {
            Seconds = result.Seconds with { Output = seconds, Total = result.Seconds.Total + seconds },
            PeakMemoryBytes = ProblemSolver.PeakMemoryBytes(),
        };
    }

    private void Print(ProblemDescription problem, Result result, string? saved, Session session)
    {
        if (Json)
        {
            JsonOutput.Write(session.Out, ResultJson.Of(result));
        }
        else
        {
            new ResultReport(result, session.Out).Write(problem.Settings, saved);
        }
    }
}
