namespace MklTE;

/// <summary>Where the program keeps what it can make again.</summary>
internal static class UserCache
{
    public static string Folder(string name) => Path.Combine(
        Variable("XDG_CACHE_HOME") ?? Path.Combine(Variable("HOME") ?? Path.GetTempPath(), ".cache"), "mklte", name);

    /// <summary>Null if it is unset or empty.</summary>
    public static string? Variable(string name) =>
        Environment.GetEnvironmentVariable(name) is { Length: > 0 } value ? value : null;
}
