using System.Diagnostics;

namespace MklTE;

internal enum Phase
{
    Mesh,
    Assembly,

    /// <summary>Ordering and symbolic factorization. Users see it as part of the factorization.</summary>
    Analysis,
    Factorization,
    Eigensolve,
    Output,
}

/// <summary>What every step of one job shares: threads, cancellation, progress, warnings and the clock.</summary>
internal sealed class Run(
    int threads = 0, IProgress<SolveProgress>? progress = null, CancellationToken cancellation = default)
{
    private List<string> warnings = [];
    private double[] seconds = new double[Enum.GetValues<Phase>().Length];
    private string step = "";
    private Phase? current;
    private long since;

    public Workers Workers { get; } = new(threads > 0 ? threads : Environment.ProcessorCount, cancellation);

    public CancellationToken Cancellation => cancellation;

    public IReadOnlyList<string> Warnings => warnings;

    /// <summary>Time spent in a phase, less the time of the phases entered from it.</summary>
    public double Seconds(Phase phase) => seconds[(int)phase];

    /// <summary>
    /// One of several solves. It shares the clock, puts its label on its progress and keeps its warnings.
    /// </summary>
    public Run Step(string label) => new(threads, progress, cancellation) { seconds = seconds, step = label };

    /// <summary>The same run, warnings and clock included, with another reason to stop.</summary>
    public Run Until(CancellationToken other) =>
        new(threads, progress, other) { seconds = seconds, step = step, warnings = warnings };

    /// <summary>Counts time toward a phase until the returned scope ends.</summary>
    public PhaseScope Enter(Phase phase, string detail = "")
    {
        var scope = new PhaseScope(this, current);
        SwitchTo(phase);
        Report(detail);
        return scope;
    }

    public void Report(string detail, double? fraction = null)
    {
        if (progress is not null && current is { } phase)
        {
            detail = step is "" || detail is "" ? step + detail : $"{detail} ({step})";
            progress.Report(new((phase == Phase.Analysis ? Phase.Factorization : phase).Name(), detail, fraction));
        }
    }

    public void Warn(string message)
    {
        if (!warnings.Contains(message))
        {
            warnings.Add(message);
        }
    }

    private void SwitchTo(Phase? phase)
    {
        long now = Stopwatch.GetTimestamp();
        if (current is { } ending)
        {
            seconds[(int)ending] += Stopwatch.GetElapsedTime(since, now).TotalSeconds;
        }

        (current, since) = (phase, now);
    }

    internal readonly struct PhaseScope(Run run, Phase? outer) : IDisposable
    {
        public void Dispose() => run.SwitchTo(outer);
    }
}
