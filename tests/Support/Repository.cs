using System.Globalization;

namespace MklTE.Tests.Support;

/// <summary>The checkout that the tests run from, and its reference data.</summary>
internal static class Repository
{
    public static string Root { get; } = FindRoot();

    public static string DataFile(string name) => Path.Combine(Root, "tests", "Data", name);

    public static string MeshFile(string name) => DataFile(Path.Combine("meshes", name));

    /// <summary>The rows of a tab-separated file, keyed by its header.</summary>
    public static IEnumerable<Dictionary<string, string>> Table(string path)
    {
        var lines = File.ReadAllLines(path).Select(line => line.Split('\t')).ToList();
        return lines.Skip(1).Select(row => lines[0].Zip(row).ToDictionary(pair => pair.First, pair => pair.Second));
    }

    public static double Number(string text) => double.Parse(text, CultureInfo.InvariantCulture);

    private static string FindRoot()
    {
        var folder = new DirectoryInfo(AppContext.BaseDirectory);
        while (!File.Exists(Path.Combine(folder.FullName, "MklTE.sln")))
        {
            folder = folder.Parent ?? throw new DirectoryNotFoundException("The tests must run inside the checkout.");
        }

        return folder.FullName;
    }
}
