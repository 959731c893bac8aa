using System.Diagnostics;
using System.Text.Json.Nodes;
using MklTE.Cli;

namespace MklTE.Probe;

/// <summary>
/// Times each chunk of each parallel loop of a solve on one thread. All else counts as serial, even where MKL would use
/// threads of its own.
/// </summary>
internal static class SerialShare
{
    private const int StretchesNamed = 12;

    public static object Of(string[] options)
    {
        // A small solve first, so that loading and compiling the program are left out.
        string[] small = ["--domain", "ball", "-A", "11", "--unknowns", "60000", "--solver", "multigrid"];
        Solve(small);
        Solve(small);

        using var clock = new LoopClock();
        long start = Stopwatch.GetTimestamp();
        var result = Solve(options);
        double seconds = Stopwatch.GetElapsedTime(start).TotalSeconds;
        double serial = seconds - clock.Loops.Sum(loop => loop.ChunkSeconds.Sum());
        double Bound(int threads) => seconds / (serial + clock.Loops.Sum(loop => Makespan(loop.ChunkSeconds, threads)));

        var ends = clock.Loops.Select(loop => (loop.Ended, Name: NameOf(loop))).Prepend((start, "the start"));
        var stretches = ends.Zip(clock.Loops, (before, loop) => KeyValuePair.Create(
            $"{before.Item2} to {NameOf(loop)}", Stopwatch.GetElapsedTime(before.Item1, loop.Started).TotalSeconds));
        var longest = stretches.AggregateBy(stretch => stretch.Key, 0.0, (sum, stretch) => sum + stretch.Value)
            .OrderByDescending(stretch => stretch.Value).Take(StretchesNamed).ToDictionary();
        return new { unknowns = result["unknowns"], seconds, serial, at16 = Bound(16), at64 = Bound(64), longest };
    }

    private static JsonNode Solve(string[] options)
    {
        using var output = new StringWriter();
        var session = new Session(output, Console.Error, isTerminal: false, CancellationToken.None);
        return Cli.Program.Run(["solve", "--json", "--quiet", "--threads", "1", .. options], session) == 0
            ? JsonNode.Parse(output.ToString())!
            : throw new InvalidOperationException("The solve failed.");
    }

    // Each chunk goes to the thread that is free first.
    private static double Makespan(double[] chunks, int threads)
    {
        var ends = new PriorityQueue<double, double>(Enumerable.Repeat((0.0, 0.0), threads));
        foreach (double chunk in chunks)
        {
            double end = ends.Dequeue() + chunk;
            ends.Enqueue(end, end);
        }

        return ends.UnorderedItems.Max(thread => thread.Element);
    }

    // The compiler names a lambda after the method that it is in, between angle brackets.
    private static string NameOf(LoopClock.Loop loop)
    {
        var type = loop.Body.DeclaringType!;
        return $"{(type.DeclaringType ?? type).Name}.{loop.Body.Name.TrimStart('<').Split('>')[0]}";
    }
}
