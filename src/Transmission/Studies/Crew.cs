using MklTE.Planning;
using MklTE.Problems;
using MklTE.Solving;

namespace MklTE.Studies;

/// <summary>
/// Runs independent solves side by side, as many as the threads and the memory allow. That uses the cores better than
/// one solve on all of them does.
/// </summary>
internal sealed class Crew(int size, Run run)
{
    /// <summary>Forecasts are for the request as stated, and a study's searches reach farther.</summary>
    private const double MemoryShare = 0.5;

    /// <summary>What a search for accuracy is reckoned to need, since that is not known before it ends.</summary>
    private const double AccuracyBytesInPlane = Amounts.Gibibyte, AccuracyBytesInSpace = 8 * Amounts.Gibibyte;

    private readonly Lock gate = new();

    public int Size => size;

    /// <exception cref="ResourceException">Not even one solve fits.</exception>
    public static Crew For(ProblemDescription problem, SharedMesh mesh, Run run)
    {
        var plan = mesh.PlanFor(problem, new(1));
        double each = problem.Accuracy is null ? plan.Forecast.MemoryBytes - Calibration.ProcessBytes
            : mesh.Planned.Counts.Dimension == 2 ? AccuracyBytesInPlane
            : AccuracyBytesInSpace;
        double room = (MemoryShare * plan.Budget.MemoryBytes) - Calibration.ProcessBytes;
        bool staysInProcess = plan.Solver is not (SolverKind.Cluster or SolverKind.OutOfCore);
        return new(staysInProcess ? (int)Math.Clamp(room / Math.Max(each, 1), 1, run.Workers.Threads) : 1, run);
    }

    /// <summary>Each item gets a run of its own, with its share of the threads and no progress.</summary>
    public TResult[] Map<T, TResult>(IReadOnlyList<T> items, Func<T, Run, TResult> work)
    {
        var results = new TResult[items.Count];
        int atOnce = Math.Clamp(items.Count, 1, size), threads = Math.Max(1, run.Workers.Threads / atOnce);
        new Workers(atOnce, run.Cancellation).For(
            items.Count, 1, (item, _) => results[item] = work(items[item], new(threads, null, run.Cancellation)));
        return results;
    }

    /// <summary>Progress of the whole study, from any of its threads.</summary>
    public void Report(string detail, double? fraction)
    {
        lock (gate)
        {
            run.Report(detail, fraction);
        }
    }
}
