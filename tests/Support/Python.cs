using System.ComponentModel;
using System.Diagnostics;
using System.Text.Json.Nodes;

namespace MklTE.Tests.Support;

/// <summary>Runs the scripts in tests/Python, which read our files with other people's code and print JSON.</summary>
internal static class Python
{
    // What a script exits with when an optional module is absent.
    private const int Unavailable = 77;

    public static string Interpreter => Environment.GetEnvironmentVariable("MKLTE_PYTHON") ?? "/usr/bin/python3";

    public static JsonNode Run(string script, params string[] arguments)
    {
        var outcome = Start(
            Interpreter, ["-B", Path.Combine(Repository.Root, "tests", "Python", script), .. arguments]);
        if (outcome.ExitCode == Unavailable)
        {
            Assert.Ignore(outcome.Error);
        }

        return outcome.Succeeded().Json;
    }

    public static double[] Numbers(this JsonNode? list) => [.. list!.AsArray().Select(entry => (double)entry!)];

    /// <summary>What Octave prints for some statements. The test is skipped where there is no Octave.</summary>
    public static string Octave(string folder, string statements)
    {
        try
        {
            return Start("octave-cli", ["--norc", "--quiet", "--no-history", "--eval", statements], folder)
                .Succeeded()
                .Out;
        }
        catch (Win32Exception)
        {
            throw new IgnoreException("Octave is not installed.");
        }
    }

    private static Outcome Start(string program, string[] arguments, string folder = "") =>
        Mklte.RunProcess(new ProcessStartInfo(program, arguments)
        {
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            WorkingDirectory = folder,
            Environment = { ["OPENBLAS_NUM_THREADS"] = "1", ["OMP_NUM_THREADS"] = "1" },
        });
}
