using CommandLine;
using MklTE.Planning;
using MklTE.Problems;
using MklTE.Studies;

namespace MklTE.Cli;

[Verb("converge", HelpText = "Solve on ever finer meshes: values, rates and the extrapolated limit.")]
[HelpExample("mklte converge --domain disk -A A1 --size 0.1 --levels 3")]
[Without("range", "complex", "near", "derivatives")]
internal sealed class ConvergeCommand : SearchOptions
{
    [Option("levels", MetaValue = "N", HelpText =
        "The number of meshes: the one given (for a built-in domain by default 1000 unknowns), then each with half" +
        " the edge length. Default: 4 in 2D, 3 in 3D.")]
    public int? Levels { get; set; }

    [Option("csv", HelpText = "Print CSV instead of text.")]
    public bool Csv { get; set; }

    [Option("plot", MetaValue = "FILE", HelpText = "Draw the errors against the edge length, as .png or .svg.")]
    public string? PlotPath { get; set; }

    [Option("fresh", HelpText = "Solve every step again, even those kept from an earlier run.")]
    public bool Fresh { get; set; }

    public override ExitCode Execute(Session session)
    {
        var problem = ReadProblem(session);
        StudyVerbs.RequireOneFormat(Json, Csv);
        PlotFile.Check(PlotPath, problem);

        // A problem file may be written for 'solve'. Here the meshes are given, and only real eigenvalues are followed.
        problem = problem with
        {
            Accuracy = null,
            Settings = problem.Settings with
            {
                Complex = false,
                Near = null,
                Derivatives = false,
                KeepMatrices = false,
            },
        };
        var run = session.NewRun(problem.Threads);
        var meshes = ConvergenceStudy.Meshes(problem, Levels, run);
        Planner.For(problem, meshes[^1].Counts, run);
        var study = new ConvergenceStudy(problem, new(Checkpoints.DefaultFolder, reuse: !Fresh), run).On(meshes);
        if (study.Steps.Count > 0)
        {
            StudyVerbs.NoteReuse(study.Steps, session);
            Print(study, session.Out);
        }

        if (PlotPath is not null && study.Steps.Count > 1)
        {
            ConvergencePlot.Save(PlotPath, study);
            session.Note($"Wrote {PlotPath}.");
        }

        return StudyVerbs.Conclude(study, session);
    }

    protected override void Check(ProblemDescription problem)
    {
        base.Check(problem);
        if (Levels < 2)
        {
            throw new InputException($"--levels: '{Levels}' must be at least 2, and a rate needs 3.");
        }

        if (problem.Settings.Range is not null)
        {
            throw new InputException(
                "'converge' follows the smallest eigenvalues, and coarse meshes would move others out of a range. "
                + "Give --count.");
        }
    }

    private void Print(Convergence study, TextWriter writer)
    {
        var output = new StudyOutput(study, study.Tracks());
        if (Json)
        {
            JsonOutput.Write(writer, output.AddTo([]));
        }
        else if (Csv)
        {
            output.CsvRows().Prepend(StudyOutput.CsvHeader).ToList().ForEach(row => CsvOutput.WriteRow(writer, row));
        }
        else
        {
            output.WriteTable(writer);
            writer.WriteLine();
            StudyOutput.WriteLegend(writer, study.Exact.Count > 0);
        }
    }
}
