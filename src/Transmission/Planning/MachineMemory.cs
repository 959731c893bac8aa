using System.Globalization;

namespace MklTE.Planning;

/// <summary>What Linux would let this process have, counting what it has already, and what sets that bound.</summary>
internal sealed record MachineMemory(double Bytes, string Source)
{
    /// <summary>The files of a control group's memory controller: limit, use, and the keys of its page cache.</summary>
    private static readonly (string Controller, string Limit, string Usage, string CachePrefix)[] Versions =
    [
        ("", "memory.max", "memory.current", ""),
        ("memory", "memory.limit_in_bytes", "memory.usage_in_bytes", "total_"),
    ];

    private static readonly (string Limit, string Usage, string Source)[] ProcessLimits =
    [
        ("Max address space", "VmSize:", "its limit on address space (ulimit -v)"),
        ("Max data size", "VmData:", "its limit on data (ulimit -d)"),
    ];

    public static double ResidentBytes() => ResidentBytes("/");

    /// <param name="root">The folder that holds proc and sys.</param>
    public static MachineMemory Read(string root = "/")
    {
        double? available = 1024 * Field(Path.Combine(root, "proc/meminfo"), "MemAvailable:");
        var least = new MachineMemory(available ?? GC.GetGCMemoryInfo().TotalAvailableMemoryBytes, "the machine");
        foreach (double room in ControlGroupRooms(root))
        {
            least = room < least.Bytes ? new(room, "its control group") : least;
        }

        foreach (var (limit, usage, source) in ProcessLimits)
        {
            // These count what is only reserved too, and .NET reserves half of the address space for its own heap.
            double? room = Field(Path.Combine(root, "proc/self/limits"), limit)
                - (1024 * Field(Path.Combine(root, "proc/self/status"), usage));
            least = room < least.Bytes ? new(Math.Max(0, room.Value), source) : least;
        }

        return least with { Bytes = least.Bytes + ResidentBytes(root) };
    }

    private static double ResidentBytes(string root) =>
        1024 * Field(Path.Combine(root, "proc/self/status"), "VmRSS:") ?? 0;

    // A limit may be set on the process's own group or on any above it, as Slurm and Kubernetes do.
    private static IEnumerable<double> ControlGroupRooms(string root)
    {
        foreach (string line in Lines(Path.Combine(root, "proc/self/cgroup")))
        {
            string[] entry = line.Split(':', 3);
            foreach (var version in Versions)
            {
                bool applies = entry.Length == 3 && entry[1].Split(',').Contains(version.Controller);
                for (string? group = applies ? entry[2] : null; group is not null; group = Path.GetDirectoryName(group))
                {
                    string folder = Path.Join(root, "sys/fs/cgroup", version.Controller, group);
                    if (Field(Path.Join(folder, version.Limit), "") is { } limit)
                    {
                        // The kernel drops cached files before it kills anything.
                        double Cache(string key) =>
                            Field(Path.Join(folder, "memory.stat"), version.CachePrefix + key) ?? 0;
                        yield return limit - (Field(Path.Join(folder, version.Usage), "") ?? 0) + Cache("active_file ")
                            + Cache("inactive_file ");
                    }
                }
            }
        }
    }

    /// <summary>
    /// The number after a key at the start of a line; null if there is none, as for a limit of "max".
    /// </summary>
    private static double? Field(string path, string key) =>
        Array.Find(Lines(path), line => line.StartsWith(key, StringComparison.Ordinal)) is { } line
        && double.TryParse(line[key.Length..].Trim().Split(' ')[0], CultureInfo.InvariantCulture, out double value)
            ? value
            : null;

    private static string[] Lines(string path)
    {
        try
        {
            return File.Exists(path) ? File.ReadAllLines(path) : [];
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return [];
        }
    }
}
