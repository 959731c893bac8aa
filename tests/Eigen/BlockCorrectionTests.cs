using MklTE.Algebra;
using MklTE.Assembly;
using MklTE.Eigen;
using MklTE.Eigen.Direct;
using MklTE.Solving;
using MklTE.Tests.Support;

namespace MklTE.Tests.Eigen;

public sealed class BlockCorrectionTests
{
    [Test]
    public void A_coarse_eigenvector_that_the_fine_block_lacks_is_noticed()
    {
        var run = new Run(threads: 1);
        var formulation = Solver.Assemble(GridMesh.UnitBox(2, 60), ReferenceMedia.Uniform("A2"), new(), run);
        var (problem, coarsening) = ((ICoarsenable)formulation).ForMultigrid(run.Workers);
        var request = SpectrumJob.RequestFor(new() { Count = 2 }, formulation.Waves);
        using var hierarchy =
            new Hierarchy(new(problem.K, problem.M, coarsening.Definite), coarsening.Spaces([]), run.Workers);
        hierarchy.EndAt(1);
        var (k, m, _) = hierarchy[1];
        var kernel = KnownKernel.OfConstants(m, hierarchy.Space(1)!.KernelBodies);
        var coarse = new EigenProblem(new(k, m), kernel) { Ceiling = 1e6 };
        using var solver = GridPencil.Factor(k, m, 21, run);
        var pairs = new SpectrumSearch(coarse, request with { Count = 3 }, solver, run).Search().Real;
        using var buffer = new BlockBuffer(coarse.Size, 3);
        for (int column = 0; column < 3; column++)
        {
            pairs[column].Vectors[0].CopyTo(buffer.Block[column]);
        }

        var tracked = buffer.Block.Slice(0, 2);
        using var cycle =
            new ShiftedCycle(hierarchy, 1, solver, tracked.Columns, PardisoAnalysis.InMemory(run), run.Workers);
        using var correction = new BlockCorrection(problem, request, cycle, tracked, run.Workers, run);

        Assert.That(correction.Converge());
        Assert.That(correction.StillHolds(tracked, coarse.M), Is.True);
        Assert.That(correction.StillHolds(buffer.Block.Slice(1, 2), coarse.M), Is.False);
    }
}
