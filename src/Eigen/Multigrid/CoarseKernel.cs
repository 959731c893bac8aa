using MklTE.Algebra;

namespace MklTE.Eigen;

/// <summary>
/// A coarse space that holds the null vectors only nearly has small false eigenvalues in place of zero, as many as its
/// multiplicity. Subspace iteration from a shift next to zero finds them, so that the coarse search can leave them out.
/// </summary>
internal static class CoarseKernel
{
    /// <summary>The shift, as a share of that of the search. It is negative, away from the wanted values.</summary>
    private const double ShiftShare = -3e-3;

    /// <summary>In so many steps the subspace settles only if the next eigenvalue is twice as far.</summary>
    private const int MostSteps = 30;

    /// <summary>The sine of a step's angle at which to stop, and one that will do if rounding comes first.</summary>
    private const double Settled = 1e-9, Tolerable = 1e-6;

    /// <summary>At a larger sine from the subspace, a null vector has lost its place to a true eigenvector.</summary>
    private const double Astray = 0.3;

    /// <summary>Null if the false eigenvalues are not clearly the smallest of the level.</summary>
    public static KnownKernel? Of(
        KnownKernel fine, Hierarchy hierarchy, int depth, double searchShift, ShiftedSolverFactory factory, Run run)
    {
        var ((k, m, _), workers) = (hierarchy[depth], run.Workers);
        using var solver = factory(new(k, m), ShiftShare * searchShift);
        if (solver is null)
        {
            return null;
        }

        // (K − σM)⁻¹ M e is a multiple of e, so its coarse solution stands for e. Noise finds the rest of a block.
        int[] counts = fine.Multiplicities;
        using var buffer = new BlockBuffer(k.RowCount, counts.Max());
        buffer.Block.Clear();
        buffer.Block.AddNoise(new(1), 1);
        Restrict(fine.MassProducts, hierarchy, depth, buffer.Block.Slice(0, fine.Vectors.Width), workers);
        var empty = BodyVectors.Of(hierarchy.Space(depth)!.KernelBodies, body => counts[body], [], workers);
        BodyVectors Solutions()
        {
            solver.Solve(buffer.Block, buffer.Block);
            double[][] columns = [.. Enumerable.Range(0, counts.Max()).Select(place => buffer.Block[place].ToArray())];
            return Orthonormalized(empty with { Columns = columns }, workers);
        }

        var subspace = Solutions();
        var images = subspace with { Counts = fine.Vectors.Counts };
        double sine = 1, before = double.PositiveInfinity;
        for (int step = 0; step < MostSteps && sine > Settled && (sine > Tolerable || 2 * sine < before); step++)
        {
            run.Cancellation.ThrowIfCancellationRequested();
            foreach (var (place, product) in subspace.Times(m, workers).Columns.Index())
            {
                product.CopyTo(buffer.Block[place]);
            }

            var next = Solutions();
            (before, sine, subspace) = (sine, Sine(subspace, next, workers), next);
        }

        return sine <= Tolerable && Sine(images, subspace, workers) < Astray
            ? KnownKernel.OfInvariantSubspace(m, subspace, workers)
            : null;
    }

    private static void Restrict(BodyVectors fine, Hierarchy hierarchy, int depth, Block coarse, Workers workers)
    {
        // The products with M have any size, and single precision has not.
        double scale = 1 / fine.Columns[0].Max(Math.Abs);
        using var columns = BlockBuffer.Of(fine.Select((_, entry) => scale * entry, workers).Columns);
        using var lanes = new LaneBlock(fine.Rows, workers);
        lanes.CopyFrom(columns.Block);
        hierarchy.Restrict(lanes, 0, depth).CopyTo(coarse);
    }

    private static BodyVectors Orthonormalized(BodyVectors vectors, Workers workers) => vectors.Combined(
        Array.ConvertAll(vectors.Grams(vectors, workers), gram =>
            gram.Cholesky()?.Inverse() ?? throw new ArithmeticException("a coarse level is singular at zero")));

    // Of the largest angle between one of some unit vectors and a subspace.
    private static double Sine(BodyVectors units, BodyVectors subspace, Workers workers)
    {
        var onto = new BodyProjection(subspace, subspace, workers);
        var rests = units.Select((_, entry) => entry, workers);
        Array.ForEach(rests.Columns, column => onto.Remove(column));
        return Math.Sqrt(rests.Grams(rests, workers).Max(gram => gram.LargestMagnitude()));
    }
}
