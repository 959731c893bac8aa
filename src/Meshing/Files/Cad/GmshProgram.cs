using System.ComponentModel;
using System.Diagnostics;

namespace MklTE.Meshing.Files.Cad;

/// <summary>The gmsh program, which is run and never linked: it is under the GPL.</summary>
internal static class GmshProgram
{
    private const string HowToInstall =
        "Install it with \"sudo apt install gmsh\", with \"pip install gmsh\" or from https://gmsh.info";

    private const int ErrorsShown = 3;

    /// <summary>A shell reports this for a process that the kernel killed, as it does when memory runs out.</summary>
    private const int Killed = 137;

    /// <summary>Its path, or null if it is not on the search path.</summary>
    public static string? Locate() => (Environment.GetEnvironmentVariable("PATH") ?? "")
        .Split(Path.PathSeparator, StringSplitOptions.RemoveEmptyEntries)
        .Select(folder => Path.GetFullPath(Path.Combine(folder, "gmsh")))
        .FirstOrDefault(File.Exists);

    /// <summary>
    /// Runs gmsh to its end, and gives its complaint, or null if it has none. The folder stands in for its home, so
    /// that no saved preference changes the mesh.
    /// </summary>
    public static string? Run(
        string source, IEnumerable<string> arguments, string folder, CancellationToken cancellation)
    {
        string program = Locate() ?? throw new ResourceException(
            $"{source} needs the gmsh program, which is not on the PATH. {HowToInstall}, or give a mesh.");
        var (code, errors, _) = Execute(program, arguments, folder, cancellation);
        if (code == Killed)
        {
            throw new ResourceException(
                $"{source}: gmsh was killed, most likely for lack of memory; give a larger `size`.");
        }

        if (errors.Count > 0)
        {
            return $"gmsh says: {string.Join("; ", errors)}";
        }

        if (code != 0)
        {
            RequireWorking(program, cancellation);
        }

        return code == 0 ? null : $"gmsh ended with code {code}.";
    }

    /// <summary>A gmsh that cannot even tell its version lacks a library or an interpreter.</summary>
    public static void RequireWorking(string program, CancellationToken cancellation = default)
    {
        if (Execute(program, ["--version"], Path.GetTempPath(), cancellation) is (not 0 and var code, _, var lastLine))
        {
            throw DoesNotStart(program, lastLine ?? $"it ends with code {code}");
        }
    }

    private static (int Code, List<string> Errors, string? LastLine) Execute(
        string program, IEnumerable<string> arguments, string folder, CancellationToken cancellation)
    {
        using var process = Start(program, arguments, folder);
        using var stop = cancellation.Register(() => process.Kill(entireProcessTree: true));
        process.StandardInput.Close();
        process.BeginOutputReadLine();
        var errors = new List<string>();
        string? lastLine = null;
        bool inSummary = false;
        while (process.StandardError.ReadLine() is { } line)
        {
            lastLine = string.IsNullOrWhiteSpace(line) ? lastLine : line.Trim();
            if (line.Split(':', 2, StringSplitOptions.TrimEntries) is ["Error" or "Fatal", var error])
            {
                // A rule of dashes starts a summary, which only counts the errors.
                inSummary |= errors.Count > 0 && error.StartsWith("---", StringComparison.Ordinal);
                if (!inSummary && errors.Count < ErrorsShown)
                {
                    errors.Add(GmshFolder.WithoutFolder(error, folder));
                }
            }
        }

        process.WaitForExit();
        cancellation.ThrowIfCancellationRequested();
        return (process.ExitCode, errors, lastLine);
    }

    private static Process Start(string program, IEnumerable<string> arguments, string folder)
    {
        try
        {
            return Process.Start(new ProcessStartInfo(program, arguments)
            {
                RedirectStandardInput = true,
                RedirectStandardOutput = true,
                RedirectStandardError = true,
                Environment = { ["GMSH_HOME"] = folder },
            })!;
        }
        catch (Win32Exception error)
        {
            throw DoesNotStart(program, error.Message);
        }
    }

    private static ResourceException DoesNotStart(string program, string cause) =>
        new($"{program} does not start ({cause}). {HowToInstall}.");
}
