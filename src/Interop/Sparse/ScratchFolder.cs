using System.ComponentModel;
using System.Diagnostics;

namespace MklTE.Interop;

/// <summary>A folder that only this user can enter, and that is removed however the process ends.</summary>
internal sealed class ScratchFolder : IDisposable
{
    /// <summary>Waits for its input to close, which it does even when this process is killed.</summary>
    private const string Janitor = "trap '' HUP INT QUIT TERM; read -r _; rm -rf -- \"$1\"";

    private readonly Process? janitor;

    public ScratchFolder(string parent)
    {
        Path = System.IO.Path.GetFullPath(System.IO.Path.Combine(parent, $"mklte-{Guid.NewGuid():N}"));
        try
        {
            _ = OperatingSystem.IsWindows()
                ? Directory.CreateDirectory(Path)
                : Directory.CreateDirectory(
                    Path, UnixFileMode.UserRead | UnixFileMode.UserWrite | UnixFileMode.UserExecute);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new ResourceException(
                $"Scratch files cannot be written in {parent}. Choose another folder with `scratch`.", error);
        }

        AppDomain.CurrentDomain.ProcessExit += Remove;
        janitor = StartJanitor(Path);
    }

    public string Path { get; }

    public void Dispose()
    {
        AppDomain.CurrentDomain.ProcessExit -= Remove;
        Remove(this, EventArgs.Empty);
        janitor?.StandardInput.Close();
        janitor?.Dispose();
    }

    private static Process? StartJanitor(string path)
    {
        try
        {
            return Process.Start(
                new ProcessStartInfo("/bin/sh", ["-c", Janitor, "mklte", path]) { RedirectStandardInput = true });
        }
        catch (Win32Exception)
        {
            // Without a shell, the folder still goes on every orderly exit.
            return null;
        }
    }

    private void Remove(object? sender, EventArgs arguments)
    {
        try
        {
            Directory.Delete(Path, recursive: true);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            // PARDISO may still be making files on another thread. The janitor comes after it.
        }
    }
}
