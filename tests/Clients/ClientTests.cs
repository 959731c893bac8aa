using System.Diagnostics;
using System.Runtime.InteropServices;
using MklTE.Cli;
using MklTE.Meshing.Files;
using MklTE.Tests.Support;
using static System.FormattableString;

namespace MklTE.Tests.Clients;

/// <summary>Runs the tests in this folder, which use the clients in python/ and matlab/ with this build.</summary>
internal sealed class ClientTests
{
    private static readonly string Folder = Path.Combine(Repository.Root, "tests", "Clients");

    // In one process, so that they share a worker.
    [Test]
    public void The_Python_package_passes_its_tests()
    {
        var outcome = Run(Python.Interpreter, "-m", "unittest", "discover", "-s", Folder);
        Assert.That(outcome.Succeeded().Error, Does.Match(@"Ran [1-9]\d+ tests"));
    }

    [Test]
    public void The_MATLAB_functions_take_both_layouts_in_Octave()
    {
        using var folder = new TemporaryFolder();
        var mesh = MeshFile.Read(Repository.MeshFile("layered-disk.msh"), new(), new());
        File.WriteAllLines(folder.File("points.txt"), mesh.Points.Chunk(2).Select(p => Invariant($"{p[0]} {p[1]}")));
        File.WriteAllLines(
            folder.File("cells.txt"),
            mesh.Cells.Chunk(3).Zip(mesh.Regions, (t, tag) => Invariant($"{t[0] + 1} {t[1] + 1} {t[2] + 1} {tag}")));
        double[] k = [.. DiscreteReference.K("layered-disk.msh", "core=A3 shell=A1", 2)];

        Octave(
            "--path", Folder, "--path", Path.Combine(Repository.Root, "matlab"),
            "--eval", Invariant($"check_octave('{folder.Path}', [{k[0]} {k[1]}])"));
    }

    [Test]
    public void The_MATLAB_example_reproduces_its_table_in_Octave()
    {
        double[][] rows =
        [
            .. from line in Octave(Path.Combine(Repository.Root, "examples", "paper_table.m")).Trim().Split('\n')[1..]
               select Array.ConvertAll(line.Split(' ', StringSplitOptions.RemoveEmptyEntries), Repository.Number),
        ];
        double[] published = [5.8053, 6.8009, 6.8009, 7.5663, 7.5663, 7.6069];
        Assert.That(rows.Select(row => row[1]), Is.EqualTo(published));
        Assert.That(rows.Select(row => row[2]), Is.EqualTo(published).Within(0.01).Percent);
    }

    private static string Octave(params string[] arguments)
    {
        try
        {
            return Run("octave-cli", ["--norc", "--quiet", "--no-history", .. arguments]).Succeeded().Out;
        }
        catch (System.ComponentModel.Win32Exception)
        {
            throw new IgnoreException("Octave is not installed.");
        }
    }

    private static Outcome Run(string program, params string[] arguments) =>
        Mklte.RunProcess(new ProcessStartInfo(program, arguments)
        {
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            Environment =
            {
                ["MKLTE_PROGRAM"] = Path.ChangeExtension(typeof(Program).Assembly.Location, null),
                ["DOTNET_ROOT"] = Path.GetFullPath(Path.Combine(RuntimeEnvironment.GetRuntimeDirectory(), "../../..")),
                ["PYTHONPATH"] = Path.Combine(Repository.Root, "python"),
                ["PYTHONDONTWRITEBYTECODE"] = "1",
                ["OPENBLAS_NUM_THREADS"] = "1",
            },
        });
}
