using MklTE.Studies;

namespace MklTE.Cli;

/// <summary>What the verbs that run several solves do alike, before and after their output.</summary>
internal static class StudyVerbs
{
    /// <summary>The exit code for a study, after its last word if it fell short.</summary>
    public static ExitCode Conclude(Convergence study, Session session) => Conclude(study.Reason, study.Stop, session);

    public static ExitCode Conclude(string? reason, Exception? stop, Session session)
    {
        if (reason is not null)
        {
            session.Fail($"incomplete: {reason}");
        }

        return stop switch
        {
            null => reason is null ? ExitCode.Done : ExitCode.Incomplete,
            OperationCanceledException => ExitCode.Interrupted,
            _ => ExitCode.Lacking,
        };
    }

    public static void NoteReuse(IEnumerable<StudyStep> steps, Session session)
    {
        if (steps.Count(step => step.IsReused) is > 0 and int reused)
        {
            session.Note($"Reused {reused} of {steps.Count()} solves from an earlier run. --fresh solves them again.");
        }
    }

    public static void RequireOneFormat(bool json, bool csv)
    {
        if (json && csv)
        {
            throw new InputException("--json and --csv exclude each other. Keep one; a second run reuses the solves.");
        }
    }
}
