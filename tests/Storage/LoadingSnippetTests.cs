using MklTE.Storage;
using MklTE.Tests.Support;

namespace MklTE.Tests.Storage;

/// <summary>The lines of docs/file-formats.md, run as they stand on the files that its commands write.</summary>
internal sealed class LoadingSnippetTests
{
    private readonly string[] parts = File.ReadAllText(Path.Combine(Repository.Root, "docs", "file-formats.md"))
        .Split("```");
    private TemporaryFolder folder = null!;
    private double ours;

    [OneTimeSetUp]
    public void RunTheCommands()
    {
        folder = new();
        foreach (string line in Block("sh", "mklte").Split('\n', StringSplitOptions.RemoveEmptyEntries))
        {
            Mklte
                .Run([
                    .. line.Split(' ')
                        .Skip(1)
                        .Select(word => word.Contains('.') && char.IsLetter(word[0]) ? folder.File(word) : word),
                ])
                .Succeeded();
        }

        ours = ResultFile.Read(folder.File("disk.h5")).Eigenvalues[0].K;
    }

    [OneTimeTearDown]
    public void RemoveFiles() => folder.Dispose();

    [Test]
    public void SciPy_finds_our_eigenvalue() =>
        AssertOurs((double)Python.Run("run_snippet.py", folder.Path, Block("python", "h5py"), ""));

    [Test]
    public void Octave_finds_our_eigenvalue() =>
        AssertOurs(Repository.Number(Python.Octave(folder.Path, Block("matlab", "eigs"))));

    [Test]
    public void SLEPc_finds_our_eigenvalue()
    {
        string options = parts
            .SelectMany(part => part.Split('`'))
            .Single(part => part.StartsWith("-eps_", StringComparison.Ordinal));
        AssertOurs((double)Python.Run("run_snippet.py", folder.Path, Block("python", "slepc4py"), options));
    }

    private void AssertOurs(double k) => Assert.That(k, Is.EqualTo(ours).Within(1e-6).Percent);

    private string Block(string language, string word) =>
        parts.Single(part => part.StartsWith($"{language}\n", StringComparison.Ordinal) && part.Contains(word))[
            language.Length..
        ];
}
