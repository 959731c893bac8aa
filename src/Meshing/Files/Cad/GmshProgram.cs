using System.ComponentModel;
using System.Diagnostics;

namespace MklTE.Meshing.Files.Cad;

/// <summary>The gmsh program, which is run and never linked: it is under the GPL.</summary>
internal static class GmshProgram
{
    private const int ErrorsShown = 3;

    /// <summary>A shell reports this for a process that the kernel killed, as it does when memory runs out.</summary>
    private const int Killed = 137;

    /// <summary>Its path, or null if it is not on the search path.</summary>
    public static string? Locate() => (Environment.GetEnvironmentVariable("PATH") ?? "")
        .Split(Path.PathSeparator, StringSplitOptions.RemoveEmptyEntries)
        .Select(folder => Path.GetFullPath(Path.Combine(folder, "gmsh")))
        .FirstOrDefault(File.Exists);

    /// <summary>
    /// Runs gmsh to its end. The folder stands in for its home, so that no saved preference changes the mesh.
    /// </summary>
    public static void Run(string source, IEnumerable<string> arguments, string folder, CancellationToken cancellation)
    {
        using var process = Start(source, arguments, folder);
        using var stop = cancellation.Register(() => process.Kill(entireProcessTree: true));
        process.StandardInput.Close();
        process.BeginOutputReadLine();
        var errors = new List<string>();
        while (process.StandardError.ReadLine() is { } line)
        {
            if (errors.Count < ErrorsShown
                && line.Split(':', 2, StringSplitOptions.TrimEntries) is ["Error" or "Fatal", var error])
            {
                errors.Add(error.Replace(folder + Path.DirectorySeparatorChar, "", StringComparison.Ordinal));
            }
        }

        process.WaitForExit();
        cancellation.ThrowIfCancellationRequested();
        if (process.ExitCode == Killed)
        {
            throw new ResourceException(
                $"{source}: gmsh was killed, most likely for lack of memory; give a larger --size.");
        }

        if (process.ExitCode != 0 || errors.Count > 0)
        {
            throw new InputException($"{source}: gmsh could not mesh it; open it in Gmsh and correct it. "
                + (errors.Count > 0
                    ? $"gmsh says: {string.Join("; ", errors)}"
                    : $"gmsh ended with code {process.ExitCode}."));
        }
    }

    private static Process Start(string source, IEnumerable<string> arguments, string folder)
    {
        string program = Locate() ?? throw new ResourceException(
            $"{source} is geometry, and meshing it needs the gmsh program, which is not on the PATH. Install it with "
            + "\"sudo apt install gmsh\", with \"pip install gmsh\" or from https://gmsh.info, or give a mesh.");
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
            throw new ResourceException($"{program} does not start ({error.Message}); install gmsh again.", error);
        }
    }
}
