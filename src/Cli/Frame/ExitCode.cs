namespace MklTE.Cli;

internal enum ExitCode
{
    Done = 0,

    /// <summary>A fault of the program itself.</summary>
    Fault = 1,
    BadInput = 2,

    /// <summary>Fewer eigenvalues than asked for, or not verified. What converged is printed and saved.</summary>
    Incomplete = 3,

    /// <summary>The machine lacks MKL, memory or disk.</summary>
    Lacking = 4,
    Interrupted = 130,
}
