using CommandLine;
using MklTE.Problems;
using MklTE.Studies.Fits;

namespace MklTE.Cli;

[Verb("fit", HelpText = "Find the parameters of a medium from measured eigenvalues, with no starting guess.")]
[HelpExample("mklte fit --domain disk -n n --unknown n=10:20 --measured 1.988,2.613 --order 4 --unknowns 400")]
[Without("count", "range", "near", "complex", "derivatives", "verify")]
internal sealed class FitCommand : SearchOptions
{
    [Option("unknown", MetaValue = "NAME=LO:HI", HelpText = "A parameter to find, with its bounds. Repeatable.")]
    public IReadOnlyList<string> Unknown { get; set; } = [];

    [Option("measured", MetaValue = "K1,K2,...", HelpText =
        "The real eigenvalues to match, or a text file with a column or a row of them.")]
    public string? Measured { get; set; }

    [Option("match", MetaValue = "WHICH", HelpText =
        "The data are the first eigenvalues without their copies (distinct, the default), the first with their " +
        "copies (all), or any of those in their range (some).")]
    public string? Match { get; set; }

    [Option("noise", MetaValue = "E", HelpText =
        "The relative error of the data, as a standard deviation. Default: half a unit of the last digit of each.")]
    public string? Noise { get; set; }

    [Option("accuracy", MetaValue = "E", HelpText =
        "Choose order and mesh so that the estimated relative error of every k is under E. Take E below the noise.")]
    public string? Accuracy { get; set; }

    public override ExitCode Execute(Session session)
    {
        var problem = ReadProblem(session);
        var fit = new Fit(problem, session.NewRun(problem.Threads)).Solve();
        var output = new FitOutput(fit, problem.Study.Measured!.K);
        if (Json)
        {
            JsonOutput.Write(session.Out, output.Json());
        }
        else
        {
            output.WriteText(session.Out);
        }

        return StudyVerbs.Conclude(fit.Reason, stop: null, session);
    }

    // The fit looks at the media itself, once it has said what else is missing.
    protected override void Check(ProblemDescription problem) => problem.Mesh.Check(problem.FilePath);
}
