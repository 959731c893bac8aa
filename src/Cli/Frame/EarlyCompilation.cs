using System.Globalization;
using System.Runtime;
using MklTE.Interop;

namespace MklTE.Cli;

/// <summary>
/// Has another core compile the vector code of a solve while the mesh is still being made, from the runtime's record of
/// what an earlier solve needed. That saves a third of a small run.
/// </summary>
internal sealed class EarlyCompilation : IDisposable
{
    private const string Descriptors = "/proc/self/fd";
    private const uint CloseOnExec = 1;

    private readonly string kept = UserCache.Folder("solve.jit");
    private string? own;

    public EarlyCompilation() => IfPossible(Start);

    public void Dispose() => IfPossible(Keep);

    // It only saves time, so no failure of it is worth a word.
    private static void IfPossible(Action step)
    {
        try
        {
            if (OperatingSystem.IsLinux())
            {
                step();
            }
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            // The run goes on without it.
        }
    }

    // The runtime rewrites its record in place, so each of many jobs at once has a copy in memory.
    private void Start()
    {
        string name = Libc.CreateMemoryFile("mklte-jit", CloseOnExec).ToString(CultureInfo.InvariantCulture);
        File.WriteAllBytes(Path.Combine(Descriptors, name), File.Exists(kept) ? File.ReadAllBytes(kept) : []);
        ProfileOptimization.SetProfileRoot(Descriptors);
        ProfileOptimization.StartProfile(name);
        own = Path.Combine(Descriptors, name);
    }

    private void Keep()
    {
        ProfileOptimization.StartProfile(null);
        if (own is not null && File.ReadAllBytes(own) is { Length: > 0 } record)
        {
            Directory.CreateDirectory(Path.GetDirectoryName(kept)!);
            string draft = $"{kept}.{Guid.NewGuid():N}";
            try
            {
                File.WriteAllBytes(draft, record);
                File.Move(draft, kept, overwrite: true);
            }
            finally
            {
                File.Delete(draft);
            }
        }
    }
}
