using MklTE.Interop;

namespace MklTE.Cli;

/// <summary>
/// What a command talks through. Results go to standard output; progress, notes and warnings to standard error.
/// </summary>
internal sealed class Session(TextWriter output, TextWriter errors, bool isTerminal, CancellationToken cancellation)
    : IProgress<SolveProgress>
{
    private readonly IProgressDisplay display = isTerminal ? new LiveProgress(errors) : new LogProgress(errors);
    private readonly HashSet<string> warned = [];
    private readonly Lock gate = new();
    private Run? latest;
    private volatile bool isSaving;

    /// <summary>Standard output, with the live progress cleared away first.</summary>
    public TextWriter Out
    {
        get
        {
            Finish();
            return output;
        }
    }

    public CancellationToken Cancellation => cancellation;

    /// <summary>The ranks that this process leads, if it was started for the cluster solver.</summary>
    public ClusterJob? Cluster { get; init; }

    /// <summary>No progress and no notes. Warnings and errors are still shown.</summary>
    public bool Quiet { get; set; }

    /// <summary>Set while results are written, which an interrupt waits for.</summary>
    public bool IsSaving
    {
        get => isSaving;
        set => isSaving = value;
    }

    /// <summary>A run that shows its progress and its warnings here, and that an interrupt cancels.</summary>
    public Run NewRun(int threads = 0)
    {
        ShowWarnings();
        return latest = new(threads, this, cancellation);
    }

    public void Report(SolveProgress value)
    {
        lock (gate)
        {
            ShowWarnings();
            if (!Quiet)
            {
                display.Show(value);
            }
        }
    }

    public void Note(string message)
    {
        if (!Quiet)
        {
            Say(message);
        }
    }

    /// <summary>Each warning is shown once.</summary>
    public void Warn(string message)
    {
        lock (gate)
        {
            if (warned.Add(OptionWording.Of(message)))
            {
                Say($"warning: {message}");
            }
        }
    }

    /// <summary>The last word of a command that did not do all it was asked.</summary>
    public void Fail(string message)
    {
        ShowWarnings();
        Say(message);
    }

    /// <summary>Shows the warnings that are still due and takes the progress off the screen.</summary>
    public void Finish()
    {
        lock (gate)
        {
            ShowWarnings();
            display.Clear();
        }
    }

    private void ShowWarnings()
    {
        for (int i = 0; i < latest?.Warnings.Count; i++)
        {
            Warn(latest.Warnings[i]);
        }
    }

    private void Say(string message)
    {
        lock (gate)
        {
            display.Clear();
            errors.WriteLine(Format.Printable(OptionWording.Of(message)));
        }
    }
}
