// The C# side of benchmarks/clients.py. For each line of tensors it prints the seconds taken, and the first k of each.
#:project ../src/Transmission/Transmission.csproj
#:property PublishAot=false
#:property TieredPGO=false
#:property ConcurrentGarbageCollection=false

using System.Diagnostics;
using System.Globalization;
using MklTE;

CultureInfo.CurrentCulture = CultureInfo.InvariantCulture;
double FirstK(string tensor)
{
    var medium = new Medium(double.Parse(tensor, CultureInfo.InvariantCulture));
    return new Problem(Domain.BuiltIn("disk", unknowns: 1000), medium).Solve().Eigenvalues[0].K;
}

while (Console.ReadLine() is { } line)
{
    long start = Stopwatch.GetTimestamp();
    double[] k = Array.ConvertAll(line.Split(' '), FirstK);
    Console.WriteLine($"{Stopwatch.GetElapsedTime(start).TotalSeconds} {string.Join(' ', k)}");
}
