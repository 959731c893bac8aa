using System.Collections.Concurrent;

namespace MklTE.Tests.Support;

/// <summary>The seeds of a long run, which MKLTE_SEEDS=FIRST:LAST,FIRST:LAST,… replaces.</summary>
internal static class Seeds
{
    public static IEnumerable<int> Chosen(string usual) =>
        from text in (Environment.GetEnvironmentVariable("MKLTE_SEEDS") ?? usual).Split(',')
        let ends = Array.ConvertAll(text.Split(':'), int.Parse)
        from seed in Enumerable.Range(ends[0], ends[^1] - ends[0] + 1)
        select seed;

    /// <summary>Each core takes the next seed when it is free.</summary>
    public static List<T> Try<T>(IEnumerable<int> seeds, Func<int, T> trial) =>
        [.. Partitioner.Create(seeds.ToList(), loadBalance: true).AsParallel().Select(trial)];
}
