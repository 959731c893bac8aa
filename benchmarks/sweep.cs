// A sweep of 50 values of A on the ball, beside 50 separate solves in the same process.
#:project ../src/Transmission/Transmission.csproj
#:property PublishAot=false
#:property TieredPGO=false
#:property ConcurrentGarbageCollection=false

using System.Diagnostics;
using System.Globalization;
using MklTE;

CultureInfo.CurrentCulture = CultureInfo.InvariantCulture;
var problem = new Problem(Domain.BuiltIn("ball", unknowns: 50_000), Medium.Parametric("a"));
Solution SolveAt(IReadOnlyDictionary<string, double> values) => (problem with { Parameters = values }).Solve();
(T Result, double Seconds, double Cpu) Timed<T>(Func<T> work)
{
    var (start, cpu) = (Stopwatch.GetTimestamp(), Environment.CpuUsage.TotalTime);
    var result = work();
    return (result, Stopwatch.GetElapsedTime(start).TotalSeconds, (Environment.CpuUsage.TotalTime - cpu).TotalSeconds);
}

// Neither side is to pay for compiling the solver.
_ = SolveAt(new Dictionary<string, double> { ["a"] = 11 });
var sweep = Timed(() => (problem with { Vary = [("a", 5, 20, 50)] }).Sweep().Points);
var solves = Timed(() => sweep.Result.Select(point => SolveAt(point.Parameters).Eigenvalues).ToList());

var pairs = sweep.Result.SelectMany(point => point.Eigenvalues).Zip(solves.Result.SelectMany(all => all)).ToList();
double gap = pairs.Max(pair => Math.Abs((pair.First.K / pair.Second.K) - 1));
Console.WriteLine($"\nBall, A from 5 to 20: sweep / 50 solves       {sweep.Seconds / solves.Seconds:F2}"
    + $" ({sweep.Seconds:F1} and {solves.Seconds:F1} s; CPU {sweep.Cpu:F1} and {solves.Cpu:F1} s),"
    + $" k differs by {gap:0e+00}");
return gap < 1e-8 && pairs.Count == 50 * problem.Count ? 0 : 1;
