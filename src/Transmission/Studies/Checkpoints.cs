using System.IO.Hashing;
using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;
using MklTE.Assembly;
using MklTE.Eigen;
using MklTE.Interop;
using MklTE.Meshing;

namespace MklTE.Studies;

/// <summary>
/// The finished steps of long studies, as small JSON files in the user's cache. A key must say everything that the
/// step depends on; the build of the program is added here. A missing or broken file only means solving again.
/// </summary>
internal sealed class Checkpoints(string folder, bool reuse = true)
{
    public const string FolderVariable = "MKLTE_CHECKPOINTS";

    private const string Extension = ".step.json";
    private static readonly TimeSpan Lifetime = TimeSpan.FromDays(90);

    // A module's id changes with its code, even between two builds of one version.
    private static readonly string Build = string.Concat(
        new[]
        {
            typeof(Run), typeof(Mkl), typeof(Algebra.Block), typeof(Mesh), typeof(Pencil), typeof(Spectrum),
            typeof(Checkpoints),
        }.Select(type => type.Module.ModuleVersionId));

    private bool hasTidied;

    public static string DefaultFolder => UserCache.Variable(FolderVariable) ?? UserCache.Folder("checkpoints");

    /// <summary>What was kept under this key, or null.</summary>
    public T? Find<T>(string key, Func<JsonNode, T> read)
        where T : class
    {
        try
        {
            return reuse && File.Exists(PathOf(key)) && JsonNode.Parse(File.ReadAllText(PathOf(key))) is JsonObject kept
                && kept["step"] is { } step && (string?)kept["check"] == Digest(step.ToJsonString())
                ? read(step)
                : null;
        }
        catch (Exception error)
            when (error is IOException or UnauthorizedAccessException or JsonException or InvalidOperationException)
        {
            return null;
        }
    }

    /// <summary>If the step cannot be kept, that is a warning: the study goes on.</summary>
    public void Keep(string key, JsonNode step, Run run)
    {
        try
        {
            var files = Directory.CreateDirectory(folder).EnumerateFiles($"*{Extension}");
            if (!Interlocked.Exchange(ref hasTidied, true))
            {
                var expired = files.Where(file => DateTime.UtcNow - file.LastWriteTimeUtc > Lifetime);
                expired.ToList().ForEach(file => file.Delete());
            }

            var kept = new JsonObject { ["step"] = step.DeepClone(), ["check"] = Digest(step.ToJsonString()) };
            OutputFile.WriteText(PathOf(key), kept.ToJsonString());
        }
        catch (Exception error)
            when (error is IOException or UnauthorizedAccessException or InputException or ResourceException)
        {
            run.Warn(
                $"Finished steps cannot be kept in {folder}, so a second run would repeat them. "
                + $"Set {FolderVariable} to a writable folder.");
        }
    }

    private static string Digest(string text) =>
        Convert.ToHexStringLower(XxHash128.Hash(Encoding.UTF8.GetBytes(text)));

    private string PathOf(string key) => Path.Combine(folder, Digest(Build + key) + Extension);
}
