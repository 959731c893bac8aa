using System.Diagnostics;
using System.Text.Json.Nodes;
using MklTE.Cli;

namespace MklTE.Tests.Support;

/// <summary>What one command printed, and its exit code.</summary>
internal sealed record Outcome(int ExitCode, string Out, string Error)
{
    public JsonNode Json => JsonNode.Parse(Out)!;

    /// <summary>The k of <c>solve --json</c>.</summary>
    public double[] K => [.. Json["eigenvalues"]!.AsArray().Select(eigenvalue => (double)eigenvalue!["k"]!)];

    public Outcome Succeeded() => Exited(0);

    /// <summary>Asserts the exit code, and that standard error has each of the phrases.</summary>
    public Outcome Exited(int code, params string[] phrases)
    {
        Assert.That(ExitCode, Is.EqualTo(code), Error);
        foreach (string phrase in phrases)
        {
            Assert.That(Error, Does.Contain(phrase));
        }

        return this;
    }
}

/// <summary>Runs the program, in this process unless a test is about the process itself.</summary>
internal static class Mklte
{
    public static Outcome Run(params string[] arguments) => Run(arguments, CancellationToken.None);

    public static Outcome Run(string[] arguments, CancellationToken cancellation)
    {
        using StringWriter output = new(), errors = new();
        int code = Program.Run(arguments, new(output, errors, isTerminal: false, cancellation));
        return new(code, output.ToString(), errors.ToString());
    }

    /// <summary>How to start the program as a process of its own, with both outputs redirected.</summary>
    public static ProcessStartInfo StartInfo(params string[] arguments) =>
        new("dotnet", [typeof(Program).Assembly.Location, .. arguments])
        {
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };

    public static Outcome RunProcess(ProcessStartInfo start)
    {
        using var process = Process.Start(start)!;
        var errors = process.StandardError.ReadToEndAsync();
        string output = process.StandardOutput.ReadToEnd();
        process.WaitForExit();
        return new(process.ExitCode, output, errors.Result);
    }
}
