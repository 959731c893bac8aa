using MklTE.Algebra;
using MklTE.Assembly;
using MklTE.Storage;
using MklTE.Tests.Storage;
using MklTE.Tests.Support;

namespace MklTE.Tests.Cli;

internal sealed class ExportTests
{
    private const string Shift = "45";

    private static readonly string[] Disk = ["--mesh", Repository.MeshFile("disk.msh"), "-A", "A2"];

    [Test]
    public void SciPy_finds_the_same_bits_and_our_eigenvalues_in_every_format(
        [Values("two-field", "deflated", "undeflated")] string pencil)
    {
        using var folder = new TemporaryFolder();
        string[] files = [folder.File("a.h5"), folder.File("a.mat"), folder.File("a.mtx"), folder.File("a.petsc")];
        Array.ForEach(files, file => Export(file, "--pencil", pencil));
        double[] ours = Mklte.Run(["solve", .. Disk, "--count", "3", "--json"]).Succeeded().K;

        var found = Python.Run("read_exports.py", [Shift, .. files]).AsArray();

        Assert.That(found, Has.Count.EqualTo(4));
        foreach (var format in found)
        {
            Assert.That(format!["k"].Numbers().Take(3), Is.EqualTo(ours).Within(1e-6).Percent);
            Assert.That((int)format["differingEntries"]!, Is.Zero);
            Assert.That((bool)format["sameUnknowns"]!);
        }
    }

    [Test]
    public void Octave_reads_the_names_the_indices_and_the_blocks()
    {
        using var folder = new TemporaryFolder();
        Export(folder.File("a.mat"), "--blocks");
        string printed = Python.Octave(folder.Path, """
            load a.mat;
            is_interior = isequal(unknown_index(unknown_field == 2), interior_nodes);
            is_complement = norm(G_hat + G' * (M_P \ G), 1) < 1e-12;
            printf('%s %s %d %d', pencil, field_names{unknown_field(end)}, is_interior, is_complement);
            """);

        Assert.That(printed, Is.EqualTo("two-field v 1 1"));
    }

    [Test]
    public void The_deflated_blocks_are_the_Schur_complements_in_both_cases_and_in_any_unit()
    {
        using var folder = new TemporaryFolder();
        string coarse = folder.File("coarse.h5"), tiny = folder.File("tiny.h5");
        Mklte.Run("export", "--domain", "cube", "--size", "0.3", "-A", "11", "--out", coarse).Succeeded();
        var cube = ResultFile.ReadMesh(coarse);
        ResultFile.Write(tiny, SampleResults.Bare(cube with { Points = [.. cube.Points.Select(x => 1e-3 * x)] }));
        string[][] problems =
        [
            ["--domain", "ring", "--size", "0.1", "-A", "A4", "--out", folder.File("below.mat")],
            [
                "--domain",
                "disk",
                "--size",
                "0.1",
                "-A",
                "5+x,1;1,3",
                "--pencil",
                "undeflated",
                "--out",
                folder.File("above.h5"),
            ],
            ["--mesh", tiny, "-A", "A8", "--pencil", "deflated", "--out", folder.File("below.h5")],
            ["--mesh", tiny, "-A", "11", "--out", folder.File("above.mat")],
        ];
        Array.ForEach(problems, problem => Mklte.Run(["export", "--blocks", .. problem]).Succeeded());

        var errors = Python.Run("read_blocks.py", [.. problems.Select(problem => problem[^1])]).AsArray();

        Assert.That(
            errors.SelectMany(file => file!.AsObject()).Select(entry => (double)entry.Value!),
            Has.Exactly(32).LessThan(1e-12),
            errors.ToString());
    }

    [Test]
    public void The_table_of_unknowns_gives_positions()
    {
        using var folder = new TemporaryFolder();
        Export(folder.File("a.mtx"));
        var radii = File.ReadLines(folder.File("a.unknowns.csv")).Skip(1).Select(line => line.Split(','))
            .ToLookup(row => row[0], row => double.Hypot(Repository.Number(row[4]), Repository.Number(row[5])));

        Assert.That(radii["w"].Max(), Is.EqualTo(0.5).Within(1e-12));
        Assert.That(radii["v"].Count(), Is.EqualTo(radii["w"].Count(radius => radius < 0.499)));
        Assert.That(radii["v"], Is.All.LessThan(0.499));
    }

    [TestCase("a.txt", "", ".h5, .mat, .mtx or .petsc")]
    [TestCase("a.mtx", "--blocks", "write .h5 or .mat")]
    [TestCase("a.mat", "--blocks --order 2", "linear elements")]
    [TestCase("a.mat", "--blocks -n 2", "Leave out --blocks")]
    [TestCase("missing/a.mtx", "", "folder does not exist")]
    public void What_cannot_be_exported_is_refused(string name, string options, string words)
    {
        using var folder = new TemporaryFolder();
        Mklte
            .Run([
                "export",
                .. Disk,
                "--out",
                folder.File(name),
                .. options.Split(' ', StringSplitOptions.RemoveEmptyEntries),
            ])
            .Exited(2, words);
        Assert.That(Directory.GetFileSystemEntries(folder.Path), Is.Empty);
    }

    [Test]
    public void A_matrix_too_large_for_MATLAB_is_sent_to_HDF5()
    {
        var result = SampleResults.Full(SampleResults.OneCell(2, 1));
        Assert.That(
            () =>
                MatlabExport.Write(
                    Stream.Null,
                    new("", result.Mesh, result.Pencil!),
                    largestVariable: 100,
                    default),
            Throws.TypeOf<InputException>().With.Message.StartsWith("K takes").And.Message.Contains("HDF5"));
    }

    // The kernel refuses to let a file grow past the limit, as it does on a full disk, or else kills the process.
    [TestCase("trap '' XFSZ;", 4, 1)]
    [TestCase("", 128 + 25, 2)]
    public void A_write_that_fails_or_is_killed_keeps_the_older_file(string trap, int exitCode, int files)
    {
        using var folder = new TemporaryFolder();
        string path = folder.Write("a.h5", "old");
        var limited = Mklte.StartInfo(["export", .. Disk, "--out", path])
            .Under("sh", "-c", $"{trap} ulimit -c 0; ulimit -f 64; exec \"$@\"", "sh");

        // With this on, the runtime maps its code through a file, which the limit would forbid.
        limited.Environment["DOTNET_EnableWriteXorExecute"] = "0";

        Mklte.RunProcess(limited).Exited(exitCode);

        Assert.That(File.ReadAllText(path), Is.EqualTo("old"));
        Assert.That(Directory.GetFiles(folder.Path), Has.Length.EqualTo(files));
    }

    [Test]
    [Explicit("Needs 10 GiB of memory and 7 GiB of disk.")]
    public void A_dataset_over_4_GiB_is_read_back_by_h5py_and_by_us()
    {
        const int Size = 23_300;
        var (columns, values) = (new int[Size * Size], new double[Size * Size]);
        for (int entry = 0; entry < values.Length; entry++)
        {
            (columns[entry], values[entry]) = (entry % Size, entry);
        }

        var k = new CsrMatrix(Size, [.. Enumerable.Range(0, Size + 1).Select(row => row * Size)], columns, values);
        var pencil = new Pencil(
            PencilKind.TwoField,
            k,
            new(Size, new long[Size + 1], [], []),
            [new("w", Carrier.Node, 0, Size)]);
        using var folder = new TemporaryFolder();
        long before = GC.GetTotalAllocatedBytes();
        ExportFile.Write(folder.File("a.h5"), new("", SampleResults.OneCell(2, 1), pencil), new());

        Assert.That(GC.GetTotalAllocatedBytes() - before, Is.LessThan(16 << 20));
        Assert.That(
            (long)Python.Run("read_large.py", folder.File("a.h5")),
            Is.EqualTo(8L * values.Length).And.GreaterThan(4L << 30));
        Assert.That(
            Hdf5Format
                .Read(folder.File("a.h5"), file => file.Array<int>("pencil/K/indices", columns.Length))
                .AsSpan()
                .SequenceEqual(columns));
    }

    private static void Export(string path, params string[] options) =>
        Mklte.Run(["export", .. Disk, "--out", path, .. options]).Succeeded();
}
