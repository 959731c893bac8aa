using System.Diagnostics;

namespace MklTE.Cli;

internal interface IProgressDisplay
{
    void Show(SolveProgress progress);

    /// <summary>Makes way for other text, until the next <see cref="Show"/>.</summary>
    void Clear();
}

/// <summary>Progress as plain lines: one for each phase, and a few a minute within a long one.</summary>
internal sealed class LogProgress(TextWriter log) : IProgressDisplay
{
    private const double SecondsBetweenLines = 10;

    private readonly Stopwatch clock = Stopwatch.StartNew();
    private string? phase;
    private double lastLine;

    public void Show(SolveProgress progress)
    {
        double now = clock.Elapsed.TotalSeconds;
        if (progress.Phase != phase || now - lastLine >= SecondsBetweenLines)
        {
            (phase, lastLine) = (progress.Phase, now);
            string share = progress.Fraction is { } fraction ? $" ({100 * fraction:F0}%)" : "";
            log.WriteLine($"[{now,6:F1} s] {Format.Progress(progress)}{share}");
        }
    }

    public void Clear()
    {
    }
}
