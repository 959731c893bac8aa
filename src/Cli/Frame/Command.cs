using CommandLine;

namespace MklTE.Cli;

/// <summary>
/// A verb with its options filled in. Each has a [Verb] and a [HelpExample], and is listed in Program.
/// </summary>
internal abstract class Command
{
    [Option("json", HelpText = "Print JSON instead of text.")]
    public bool Json { get; set; }

    [Option("quiet", HelpText = "Show no progress. Warnings and errors still go to standard error.")]
    public bool Quiet { get; set; }

    public abstract ExitCode Execute(Session session);
}

/// <summary>A command line for a verb's help page. A test runs it beside a copy of examples/.</summary>
[AttributeUsage(AttributeTargets.Class, AllowMultiple = true)]
internal sealed class HelpExampleAttribute(string commandLine) : Attribute
{
    public string CommandLine => commandLine;
}

/// <summary>Names the inherited options that a verb does not take.</summary>
[AttributeUsage(AttributeTargets.Class)]
internal sealed class WithoutAttribute(params string[] names) : Attribute
{
    public IReadOnlyList<string> Names => names;
}
