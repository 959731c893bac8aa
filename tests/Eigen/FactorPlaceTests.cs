using MklTE.Eigen.Direct;
using MklTE.Tests.Support;
using static MklTE.Tests.Eigen.GridPencil;

namespace MklTE.Tests.Eigen;

/// <summary>A factor large enough to be watched, in memory and in files.</summary>
internal sealed class FactorPlaceTests
{
    private const int Side = 18;

    [Test]
    public void A_factor_moves_to_private_files_when_its_analysis_says_so_and_they_go_with_it()
    {
        using var folder = new TemporaryFolder();
        string scratch = Directory.CreateDirectory(folder.File("it's a $folder = λ")).FullName;
        var (k, m) = Laplacian(Side);
        using (var solver = Factor(k, m, 0.5, new Run(2), new FactorPlace.OnDisk(scratch, 12 << 20)))
        {
            var files = new DirectoryInfo(scratch).GetDirectories().Single();
            Assert.That(files.UnixFileMode,
                Is.EqualTo(UnixFileMode.UserRead | UnixFileMode.UserWrite | UnixFileMode.UserExecute));
            Assert.That(files.GetFiles().Sum(file => file.Length), Is.GreaterThan(7 * solver.FactorNonzeros));

            Assert.That(solver.TryMoveTo(0.7));
            Assert.That(solver.NegativePivots, Is.EqualTo(Eigenvalues(Side).Count(lambda => lambda < 0.7)));
            Assert.That(ForwardError(solver, k, m, columns: 2), Is.LessThan(1e-9));
        }

        Assert.That(Directory.GetFileSystemEntries(scratch), Is.Empty);
    }

    [Test]
    public void Too_little_memory_out_of_core_is_explained()
    {
        using var folder = new TemporaryFolder();
        var (k, m) = Laplacian(Side);
        Assert.That(
            () => Factor(k, m, 0.5, new Run(2), new FactorPlace.OnDisk(folder.Path, 1)),
            Throws.TypeOf<ResourceException>().With.Message.Contains("Raise `memory`"));
        Assert.That(Directory.GetFileSystemEntries(folder.Path), Is.Empty);
    }

    [Test]
    public void The_factorization_reports_its_progress_and_stops_midway([Values] bool onDisk)
    {
        using var folder = new TemporaryFolder();
        using var cancellation = new CancellationTokenSource();
        var watcher = new Watcher(cancellation.Cancel);
        var (k, m) = Laplacian(Side);
        Assert.That(
            () => Factor(
                k, m, 0.5, new Run(1, watcher, cancellation.Token),
                onDisk ? new FactorPlace.OnDisk(folder.Path, 12 << 20) : null),
            Throws.InstanceOf<OperationCanceledException>());
        Assert.That(watcher.Shares, Is.Ordered.And.Some.InRange(0.1, 0.9).And.All.LessThan(0.9));
        Assert.That(Directory.GetFileSystemEntries(folder.Path), Is.Empty);
    }

    [Test]
    public void An_exception_from_the_callers_progress_passes_through_MKL()
    {
        var (k, m) = Laplacian(Side);
        Assert.That(() => Factor(k, m, 0.5, new Run(2, new Watcher(() => throw new TimeoutException()))),
            Throws.TypeOf<TimeoutException>());
    }

    private sealed class Watcher(Action underWay) : IProgress<SolveProgress>
    {
        public List<double> Shares { get; } = [];

        public void Report(SolveProgress value)
        {
            if (value.Fraction is { } share)
            {
                Shares.Add(share);
                if (share >= 0.1)
                {
                    underWay();
                }
            }
        }
    }
}
