using CommandLine;
using MklTE.Problems;
using MklTE.Results;
using MklTE.Storage;
using MklTE.Studies;
using MklTE.Studies.Sweeps;

namespace MklTE.Cli;

[Verb("sweep", HelpText = "Solve over a range or a grid of parameter values, and follow the branches.")]
[HelpExample("mklte sweep --domain disk -n n --vary n=12:16:5 --order 3 --unknowns 600 --count 3")]
internal sealed class SweepCommand : SearchOptions
{
    [Option("vary", MetaValue = "NAME=LO:HI:POINTS", HelpText =
        "Evenly spaced values of a parameter, ends included. Repeat it for a grid.")]
    public IReadOnlyList<string> Vary { get; set; } = [];

    [Option("accuracy", MetaValue = "E", HelpText =
        "At each point, choose order and mesh so that the estimated relative error of every k is under E.")]
    public string? Accuracy { get; set; }

    [Option("csv", HelpText = "Print CSV instead of text.")]
    public bool Csv { get; set; }

    [Option("out", MetaValue = "FILE", HelpText = "Save the eigenvalues and the branches as HDF5.")]
    public string? Out { get; set; }

    [Option("plot", MetaValue = "FILE", HelpText =
        "Draw k against the parameter, and the paths in the complex plane, as .png or .svg.")]
    public string? PlotPath { get; set; }

    [Option("fresh", HelpText = "Solve every point again, even those kept from an earlier run.")]
    public bool Fresh { get; set; }

    public override ExitCode Execute(Session session)
    {
        var problem = ReadProblem(session);
        StudyVerbs.RequireOneFormat(Json, Csv);
        PlotFile.Check(PlotPath, problem);
        if (problem.Output.Path is { } path)
        {
            ResultPath.Check(path, problem, "sweep");
        }

        var checkpoints = new Checkpoints(Checkpoints.DefaultFolder, reuse: !Fresh);
        var sweep = new Sweep(problem, session.NewRun(problem.Threads)).Solve(checkpoints);
        if (sweep.Effort.Reused is > 0 and int reused)
        {
            session.Note($"Reused {reused} of {sweep.Points.Length} points from an earlier run. "
                + "--fresh solves them again.");
        }

        // A full disk must not cost the eigenvalues too, so they are printed first.
        session.IsSaving = true;
        Print(sweep, session.Out);
        Save(sweep, problem.Output.Path, session);
        return StudyVerbs.Conclude(sweep.Reason, sweep.Stop, session);
    }

    // The sweep looks at the media itself, once it has said what else is missing.
    protected override void Check(ProblemDescription problem) => problem.Mesh.Check(problem.FilePath);

    private void Print(SweepRecord sweep, TextWriter writer)
    {
        if (Json)
        {
            JsonOutput.Write(writer, SweepData.Json(sweep));
        }
        else if (Csv)
        {
            SweepData.WriteCsv(sweep, writer);
        }
        else
        {
            new SweepReport(sweep, writer).Write();
        }
    }

    private void Save(SweepRecord sweep, string? path, Session session)
    {
        if (path is not null)
        {
            SweepFile.Write(path, sweep);
            session.Note($"Wrote {path}.");
        }

        if (PlotPath is not null && SweepPlot.HasValues(sweep))
        {
            SweepPlot.Save(PlotPath, sweep);
            session.Note($"Wrote {PlotPath}.");
        }
        else if (PlotPath is not null)
        {
            session.Warn($"The sweep found no eigenvalue to draw, so {PlotPath} is not written.");
        }
    }
}
