namespace MklTE.Cli;

/// <summary>What the user is told when a command throws.</summary>
internal static class Failure
{
    public static (ExitCode Code, string Message) Explain(Exception error) => error switch
    {
        AggregateException or TypeInitializationException when error.InnerException is { } cause => Explain(cause),
        OperationCanceledException => (ExitCode.Interrupted, "interrupted"),
        InputException or FileNotFoundException or DirectoryNotFoundException or UnauthorizedAccessException =>
            (ExitCode.BadInput, $"error: {error.Message}"),
        ResourceException or IOException or DllNotFoundException => (ExitCode.Lacking, $"error: {error.Message}"),
        OutOfMemoryException =>
            (ExitCode.Lacking, "error: out of memory. Try fewer unknowns; --dry-run tells what a run needs."),
        _ when Environment.GetEnvironmentVariable("MKLTE_DEBUG") == "1" => (ExitCode.Fault, error.ToString()),
        _ => (ExitCode.Fault, $"error: a fault in mklte itself ({error.GetType().Name}: {error.Message}). " +
            "Please report it, with the output of the same command under MKLTE_DEBUG=1."),
    };
}
