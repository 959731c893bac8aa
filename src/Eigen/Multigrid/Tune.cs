namespace MklTE.Eigen;
internal static class Tune
{
    private static readonly System.Diagnostics.Stopwatch W = System.Diagnostics.Stopwatch.StartNew();
    public static double Get(string n, double d) => Environment.GetEnvironmentVariable(n) is { } s ? double.Parse(s, System.Globalization.CultureInfo.InvariantCulture) : d;
    public static void Log(string s) { if (Get("LOG", 0) > 0) Console.Error.WriteLine($"[{W.Elapsed.TotalSeconds:F2}] {s}"); }
}
