using CommandLine;
using MklTE.Problems;

namespace MklTE.Cli;

/// <summary>
/// The first of the shared groups of options; each further group derives from the one before. They stay text here:
/// <see cref="ProblemKey"/> reads an option and the problem file's key of the same name in the same way.
/// </summary>
internal abstract class ResourceOptions : Command
{
    [Option("threads", MetaValue = "N", HelpText = "Threads to use. Default: one for each processor.")]
    public string? Threads { get; set; }

    [Option("memory", MetaValue = "SIZE", HelpText =
        "The most memory to use, such as 16G or 2500M. Default: what the machine allows.")]
    public string? Memory { get; set; }

    /// <summary>The given options, laid over what is stated elsewhere.</summary>
    protected ProblemDescription WithOptions(ProblemDescription problem) => problem.With(
    [
        .. from option in new VerbSyntax(GetType()).Options
           where ProblemKey.Find(option.Name) is not null
           from text in Texts(option.Property.GetValue(this))
           select new Setting(option.Name, text, option.Spelling),
    ]);

    private static IReadOnlyList<string> Texts(object? value) => value switch
    {
        string text => [text],
        true => ["true"],
        _ => value as IReadOnlyList<string> ?? [],
    };
}
