using MklTE.Algebra;
using MklTE.Assembly;
using MklTE.Eigen;
using MklTE.Tests.Support;

namespace MklTE.Tests.Eigen;

public sealed class BlockCorrectionTests
{
    [Test]
    public void A_coarse_eigenvector_that_the_fine_block_lacks_is_noticed()
    {
        var run = new Run(threads: 1);
        var discrete = new Discretization(
            GridMesh.UnitBox(2, 60), ReferenceMedia.Uniform("A2"), 1, PencilKind.TwoField, run.Workers);
        var job = new SpectrumJob(discrete, new() { Count = 2 }, run);
        using var hierarchy = new Hierarchy(
            new(job.Problem.K, job.Problem.M, discrete.Definite!), CoarseSpaces.Below(discrete, [], run.Workers), run.Workers);
        var (k, m, _) = hierarchy[1];
        var coarse = new EigenProblem(new(k, m), new(m, hierarchy.Space(1)!.KernelBodies)) { Ceiling = 1e6 };
        using var solver = GridPencil.Factor(k, m, 21, run);
        var pairs = new SpectrumSearch(coarse, job.Request with { Count = 3 }, solver, run).Search().Real;
        using var buffer = new BlockBuffer(coarse.Size, 3);
        for (int column = 0; column < 3; column++)
        {
            pairs[column].Vectors[0].CopyTo(buffer.Block[column]);
        }

        var tracked = buffer.Block.Slice(0, 2);
        using var cycle = new ShiftedCycle(hierarchy, 1, solver, tracked.Columns, run.Workers);
        using var correction = new BlockCorrection(job.Problem, job.Request, cycle, tracked, run.Workers, run);

        Assert.That(correction.Converge());
        Assert.That(correction.StillHolds(tracked, coarse.M), Is.True);
        Assert.That(correction.StillHolds(buffer.Block.Slice(1, 2), coarse.M), Is.False);
    }
}
