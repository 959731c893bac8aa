using CommandLine;

namespace MklTE.Cli;

/// <summary>The options that say which eigenvalues of the pencil to find, and how.</summary>
internal abstract class SearchOptions : PencilOptions
{
    [Option("count", MetaValue = "N", HelpText = "Find the N smallest real k, with multiplicity. Default: 6.")]
    public string? Count { get; set; }

    [Option("range", MetaValue = "LO:HI", HelpText = "Find every real k in this interval instead.")]
    public string? Range { get; set; }

    [Option("near", MetaValue = "K", HelpText =
        "Find the N eigenvalues nearest to K instead, real or complex: 3, 3.7+0.9i, or 0 for the least moduli.")]
    public string? Near { get; set; }

    [Option("derivatives", HelpText = "Give dk/dθ for every parameter θ of the media.")]
    public bool Derivatives { get; set; }

    [Option("complex", HelpText = "Also list the complex k with a modulus in the range searched.")]
    public bool Complex { get; set; }

    [Option(
        "tolerance",
        MetaValue = "T",
        HelpText = "The bound on the relative residual of each eigenpair. Default: 1e-8.")]
    public string? Tolerance { get; set; }

    [Option("solver", MetaValue = "NAME", HelpText = "auto (default), pardiso, multigrid, out-of-core or cluster.")]
    public string? Solver { get; set; }

    [Option("method", MetaValue = "NAME", HelpText = "lanczos (default; goes on as Arnoldi when it must) or arnoldi.")]
    public string? Method { get; set; }

    [Option("verify", HelpText = "Check the count of eigenvalues against PARDISO's inertia.")]
    public bool Verify { get; set; }

    [Option("scratch", MetaValue = "DIR", HelpText = "Where the out-of-core solver keeps its files.")]
    public string? Scratch { get; set; }
}
