namespace MklTE.Interop;

/// <summary>A libmkl_rt, as a path or a bare name for the system's loader, and how it was found.</summary>
internal sealed record MklCandidate(string Path, string Origin);

/// <summary>Lists the places where MKL may be, best first.</summary>
internal static class MklLocator
{
    public const string Setting = "MKLTE_MKL";

    private const string PackageFolder = "runtimes/linux-x64/native";

    private static readonly string[] FileNames = ["libmkl_rt.so.3", "libmkl_rt.so.2", "libmkl_rt.so.1", "libmkl_rt.so"];
    private static readonly string[] NeededParts = ["core", "intel_lp64", "gnu_thread"];
    private static readonly string[] Subfolders = ["", "lib", "lib/intel64"];

    public static IEnumerable<MklCandidate> Candidates(Func<string, string?> variable)
    {
        if (variable(Setting) is { Length: > 0 } chosen)
        {
            return
            [
                new(IsComplete(chosen) ? Path.GetFullPath(chosen) : FindIn(chosen) ?? throw NotIn(chosen), Setting),
            ];
        }

        string? home = variable("HOME");
        string? cache = variable("XDG_CACHE_HOME") is { Length: > 0 } set ? set : Under(home, ".cache");
        (string? Folder, string Origin)[] places =
        [
            (AppContext.BaseDirectory, "the package"),
            .. PackageFolders().Select(folder => (folder, "the package")),
            (variable("MKLROOT"), "MKLROOT"),
            (variable("CONDA_PREFIX"), "conda"),
            (variable("VIRTUAL_ENV"), "pip"),
            (Under(home, ".local"), "pip"),
            ("/opt/intel/oneapi/mkl/latest", "oneAPI"),
            (Under(home, "intel/oneapi/mkl/latest"), "oneAPI"),
            (Under(cache, "mklte/mkl"), "the cache"),
        ];
        return places
            .Select(place => FindIn(place.Folder) is { } path ? new MklCandidate(path, place.Origin) : null)
            .OfType<MklCandidate>()
            .Concat(FileNames.Select(name => new MklCandidate(name, "the system")));
    }

    /// <summary>
    /// The path of another of MKL's libraries: "core" gives the libmkl_core beside a libmkl_rt. The number that ends
    /// its name is mostly the same, but not for every part of every release.
    /// </summary>
    public static string Sibling(string path, string part)
    {
        string Named(string rt) => Path.Combine(
            Path.GetDirectoryName(path)!, rt.Replace("mkl_rt", "mkl_" + part, StringComparison.Ordinal));
        string alike = Named(Path.GetFileName(path));
        return FileNames.Select(Named).Prepend(alike).FirstOrDefault(File.Exists, alike);
    }

    /// <summary>Where NuGet's native files lie: known to the host, or else at their place in the package.</summary>
    private static string[] PackageFolders() =>
    [
        .. (AppContext.GetData("NATIVE_DLL_SEARCH_DIRECTORIES") as string ?? "").Split(Path.PathSeparator),
        Path.Combine(AppContext.BaseDirectory, PackageFolder),
        Path.Combine(Path.GetDirectoryName(typeof(MklLocator).Assembly.Location) ?? "", "../..", PackageFolder),
    ];

    // MKL ends the process if it misses one of these.
    private static bool IsComplete(string path) =>
        File.Exists(path) && NeededParts.All(part => File.Exists(Sibling(path, part)));

    private static string? Under(string? folder, string name) =>
        string.IsNullOrEmpty(folder) ? null : Path.Combine(folder, name);

    private static string? FindIn(string? prefix) =>
        string.IsNullOrEmpty(prefix)
            ? null
            : Subfolders
                .SelectMany(
                    subfolder => FileNames.Select(name => Path.GetFullPath(Path.Combine(prefix, subfolder, name))))
                .FirstOrDefault(IsComplete);

    private static ResourceException NotIn(string chosen) =>
        new($"{Setting} is '{chosen}', but no whole MKL is there: libmkl_rt.so with the parts "
            + $"{string.Join(", ", NeededParts)}. Set it to MKL's folder, or unset it.");
}
