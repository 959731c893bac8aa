using System.Diagnostics;
using System.Runtime.InteropServices;
using System.Text;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using MklTE.Interop;
using MklTE.Problems;

namespace MklTE.Cli;

/// <summary>Runs 'solve' in a process of its own, whose peak memory is that of this one problem.</summary>
internal static partial class ChildSolve
{
    // What a shell reports for SIGKILL, which is how the kernel ends a process when memory runs out.
    private const int Killed = 128 + 9;

    private static readonly UTF8Encoding Utf8 = new(encoderShouldEmitUTF8Identifier: false);

    private static readonly string Runtime = RuntimeEnvironment.GetRuntimeDirectory();

    // The runtime lies beside the program, or in ROOT/shared/Microsoft.NETCore.App/VERSION with ROOT not on the PATH.
    private static string[] Launch => Runtime == AppContext.BaseDirectory
        ? [Environment.ProcessPath!]
        : [Path.GetFullPath(Path.Combine(Runtime, "../../../dotnet")), typeof(Program).Assembly.Location];

    /// <summary>The JSON that it printed. What it fails with is thrown here.</summary>
    public static JsonNode Run(ProblemDescription problem, Action<string> progress, CancellationToken cancellation)
    {
        cancellation.ThrowIfCancellationRequested();
        using var child = Process.Start(new ProcessStartInfo(
            Launch[0], [.. Launch[1..], "solve", "/dev/stdin", "--json"])
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            StandardInputEncoding = Utf8,
            StandardOutputEncoding = Utf8,
            StandardErrorEncoding = Utf8,
        })!;
        using var forwarding = cancellation.Register(() => Libc.Terminate(child.Id));
        var output = child.StandardOutput.ReadToEndAsync(CancellationToken.None);
        child.StandardInput.Write(problem.ToText());
        child.StandardInput.Close();
        string complaint = Listen(child.StandardError, progress);
        child.WaitForExit();
        cancellation.ThrowIfCancellationRequested();

        return (ExitCode)child.ExitCode switch
        {
            ExitCode.Done or ExitCode.Incomplete => JsonNode.Parse(output.Result)!,
            ExitCode.BadInput => throw new InputException(complaint),
            ExitCode.Lacking => throw new ResourceException(complaint),
            ExitCode.Interrupted => throw new OperationCanceledException(),
            (ExitCode)Killed => throw new ResourceException("its process was killed, most likely for want of memory."),
            _ => throw new InvalidOperationException($"'solve' ended with code {child.ExitCode}: {complaint}"),
        };
    }

    // Passes on the progress, and gives the last message. Warnings come again in the JSON.
    private static string Listen(StreamReader errors, Action<string> progress)
    {
        var message = new StringBuilder();
        while (errors.ReadLine() is { } line)
        {
            if (ProgressLine().Match(line) is { Success: true } match)
            {
                progress(line[match.Length..]);
            }
            else if (line.StartsWith("error: ", StringComparison.Ordinal))
            {
                message.Clear().AppendLine(line["error: ".Length..]);
            }
            else
            {
                message.AppendLine(line);
            }
        }

        return message.ToString().Trim();
    }

    [GeneratedRegex(@"^\[ *[0-9.]+ s\] ")]
    private static partial Regex ProgressLine();
}
