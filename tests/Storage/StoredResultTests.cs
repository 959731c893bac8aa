using MklTE.Meshing;
using MklTE.Storage;
using MklTE.Tests.Support;

namespace MklTE.Tests.Storage;

internal sealed class StoredResultTests
{
    [TestCase("A2")]
    [TestCase("5,1;1,3")]
    public void SciPy_recomputes_the_printed_residuals_and_the_fields_agree_across_pencils(string tensor)
    {
        using var folder = new TemporaryFolder();
        string[] pencils = ["two-field", "deflated", "undeflated"];
        string[] files = [.. pencils.Select(pencil => folder.File($"{pencil}.h5"))];
        var printed = pencils
            .Zip(
                files,
                (pencil, file) =>
                    Mklte
                        .Run(
                            "solve",
                            "--domain",
                            "lshape",
                            "--size",
                            "0.07",
                            "-A",
                            tensor,
                            "--pencil",
                            pencil,
                            "--matrices",
                            "--out",
                            file,
                            "--json")
                        .Succeeded())
            .ToList();

        var stored = Python.Run("read_results.py", files).AsArray();

        foreach (var (ours, theirs) in printed.Zip(stored))
        {
            Assert.That(theirs!["mark"]!.ToJsonString(), Is.EqualTo("""["mklte",1,"converged"]"""));
            Assert.That((string)theirs["problem"]!, Does.Contain("domain = \"lshape\""));
            Assert.That(theirs["k"].Numbers(), Is.EqualTo(ours.K));
            Assert.That(theirs["complexShape"].Numbers(), Is.EqualTo(new[] { 0, 2 }));
            foreach (var (value, residual) in ours.Json["eigenvalues"]!.AsArray().Zip(theirs["residuals"].Numbers()))
            {
                // A residual is a small difference of large terms, so the order of the sums shows in it.
                Assert.That(
                    residual,
                    Is.EqualTo((double)value!["residual"]!)
                        .Within(1)
                        .Percent.Or.EqualTo((double)value["residual"]!)
                        .Within(1e-14));
            }

            Assert.That((double)theirs["squaredNorm"]!, Is.EqualTo(1).Within(1e-12));
            Assert.That(theirs["w"].Numbers().MaxBy(Math.Abs), Is.Positive);
            Assert.That(theirs["w"].Numbers(), Is.EqualTo(stored[0]!["w"].Numbers()).Within(1e-6));
            Assert.That(theirs["v"].Numbers(), Is.EqualTo(stored[0]!["v"].Numbers()).Within(1e-6));
        }
    }

    // Written by release 1.0.0. Never replace it: it stands for the files that users keep.
    [Test]
    public void A_file_of_format_version_1_opens()
    {
        var result = ResultFile.Read(Repository.DataFile("result-version-1.h5"));

        Assert.That(
            (result.Status, result.PencilKind, result.Solver, result.Verified),
            Is.EqualTo(("converged", PencilKind.TwoField, SolverKind.Pardiso, true)));
        Assert.That((result.Mesh.Dimension, result.Mesh.Order), Is.EqualTo((2, 2)));
        Assert.That(result.ProblemText, Does.Contain("domain = \"disk\""));
        Assert.That(result.Eigenvalues[0].K, Is.EqualTo(5.8674311).Within(1e-7));
        Assert.That(result.ComplexEigenvalues, Is.Not.Empty);

        var (pencil, x, lambda) = (result.Pencil!, result.Eigenvectors[0], result.Eigenvalues[0].Lambda);
        var rows = Enumerable.Range(0, pencil.Size).ToList();
        Assert.That(
            rows.Select(i => rows.Sum(j => (pencil.K[i, j] - (lambda * pencil.M[i, j])) * x[j])),
            Is.All.InRange(-1e-8, 1e-8));
        double[] w = result.Modes[0].W;
        Assert.That(x[..w.Length].Select(entry => entry * w[0] / x[0]), Is.EqualTo(w).Within(1e-10));
    }

    [Test]
    public void Changed_bytes_give_a_result_or_a_message_and_no_large_allocation()
    {
        using var folder = new TemporaryFolder();
        string path = folder.File("a.h5");
        ResultFile.Write(path, SampleResults.Full(SampleResults.OneCell(2, LagrangeBasis.MaxOrder)));
        byte[] whole = File.ReadAllBytes(path);
        var random = new Random(5);
        int refused = 0;
        for (int trial = 0; trial < 300; trial++)
        {
            byte[] changed = [.. whole];
            random.NextBytes(changed.AsSpan(random.Next(whole.Length - 4), random.Next(1, 5)));
            File.WriteAllBytes(path, changed);
            long before = GC.GetAllocatedBytesForCurrentThread();
            try
            {
                ResultFile.Read(path);
            }
            catch (InputException)
            {
                refused++;
            }

            Assert.That(GC.GetAllocatedBytesForCurrentThread() - before, Is.LessThan(32 << 20), $"trial {trial}");
        }

        Assert.That(refused, Is.GreaterThan(100));
    }
}
