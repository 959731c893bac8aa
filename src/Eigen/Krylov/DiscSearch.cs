using MklTE.Algebra;

namespace MklTE.Eigen;

/// <summary>A disc around a shift, a basis X for all the eigenvalues in it, and the Θ with T X = X Θ.</summary>
internal sealed record Disc(double Centre, double Radius, BlockBuffer Basis, DenseMatrix Theta, KrylovMethod Method)
    : IDisposable
{
    public bool Interrupted { get; init; }

    /// <summary>As many random combinations of the basis as the widest block has columns.</summary>
    public double[][] Blends(Random random)
    {
        using var blends = new BlockBuffer(Basis.Block.Rows, Basis.Block.Columns > 0 ? DiscSearch.WideBlock : 0);
        var columns = blends.Block;
        columns.SetProduct(
            Basis.Block, DenseMatrix.Of(Basis.Block.Columns, columns.Columns, (_, _) => random.NextDouble() - 0.5));
        return [.. Enumerable.Range(0, columns.Columns).Select(column => columns[column].ToArray())];
    }

    public void Dispose() => Basis.Dispose();
}

/// <summary>What one shift should achieve.</summary>
/// <param name="Radius">What would end the search, given the real eigenvalues found; may be infinite.</param>
/// <param name="Quota">With this many eigenvalues converged, a new shift is cheaper than a larger basis.</param>
/// <param name="Tolerance">For the residuals of T, relative to |θ|.</param>
/// <param name="Horizon">No finite eigenvalue is farther away.</param>
/// <param name="HoldsNearest">Whether to widen the disc to the nearest eigenvalue, if it would be empty.</param>
internal sealed record DiscGoal(
    Func<IEnumerable<double>, double> Radius, int Quota, double Tolerance, double Horizon, bool HoldsNearest)
{
    /// <summary>
    /// The basis may grow by so many more before a restart, which loses what it has learnt of the rest.
    /// </summary>
    public int SpareColumns { get; init; }

    /// <summary>
    /// So many eigenvalues in the disc may be too close together for any to converge before the basis holds them all.
    /// </summary>
    public int Crowd { get; init; }

    /// <summary>Vectors that nearly lie in the span of the disc, for the first block.</summary>
    public IReadOnlyList<double[]> Start { get; init; } = [];
}

/// <summary>
/// The restarted block Krylov iteration around one shift. It returns a disc only after a fresh random block has
/// found nothing new in it.
/// </summary>
internal sealed class DiscSearch(ShiftInvert operation, DiscGoal goal, KrylovMethod method, Random random, Run run)
    : IDisposable
{
    public const int NarrowBlock = 4, WideBlock = 6;

    /// <summary>
    /// With the application to the start block, enough for a hidden eigenvalue to outgrow those beyond it: T is
    /// compact, so a few dozen eigenvectors make up a random vector's image.
    /// </summary>
    private const int FreshSteps = 3;

    /// <summary>Steps without a newly converged value after which the disc is taken as it is.</summary>
    private const int UsualPatience = 60;

    /// <summary>An eigenvalue this near to the shift, relative to it, drowns the others in rounding.</summary>
    private const double OnTheShift = 1e-5;

    /// <summary>Imaginary parts below this, relative, may be those of a multiple real eigenvalue.</summary>
    private const double NearlyReal = 1e-8;

    private readonly int blockSize = BlockSize(operation);
    private readonly KrylovDecomposition krylov = new(
        operation, method, BlockSize(operation), InitialCapacity(operation, goal), random);
    private (Disc Disc, int Step)? candidate;
    private (int Converged, int Step) progress;
    private int step;
    private int locks;

    private int Limit => BasisLimit(progress.Converged, blockSize) + goal.SpareColumns + goal.Crowd;

    private int Patience => UsualPatience + (goal.Crowd / blockSize);

    private bool IsGettingOn => step - progress.Step <= 3 * Patience && locks <= goal.Quota;

    /// <summary>
    /// Null if the shift lies on an eigenvalue or the iteration gets nowhere, so that it must be moved.
    /// </summary>
    public Disc? Explore()
    {
        krylov.StartRandomBlock(goal.Start);
        Disc? disc = null;
        while (disc is null && IsGettingOn && Expand() is { } ritz)
        {
            disc = run.Cancellation.IsCancellationRequested ? Salvage(ritz) : Confirm(ritz);
            if (disc is null)
            {
                Restart(ritz);
            }
        }

        return disc;
    }

    public void Dispose()
    {
        krylov.Dispose();
        candidate?.Disc.Dispose();
    }

    // Solves with a large factor are bound by memory traffic, so more columns cost little more.
    private static int BlockSize(ShiftInvert operation)
    {
        const long LongRow = 300;
        return operation.FactorNonzeros > LongRow * operation.Problem.Size ? operation.CheapColumns : NarrowBlock;
    }

    // Pages that are never touched cost nothing, but the system refuses to promise much more than it has.
    private static int InitialCapacity(ShiftInvert operation, DiscGoal goal)
    {
        const long MostEntries = 1L << 29;
        const int FewEigenvalues = 8;
        int least = BasisLimit(FewEigenvalues, BlockSize(operation));
        int most = BasisLimit(goal.Quota, BlockSize(operation));
        return (int)Math.Clamp(MostEntries / operation.Problem.Size, least, most);
    }

    private static int BasisLimit(int converged, int blockSize) => (2 * converged) + (12 * blockSize);

    // Null if an eigenvalue proves to lie on the shift.
    private RitzValues? Expand()
    {
        TakeSteps();
        var ritz = new RitzValues(krylov, operation, goal.Tolerance, goal.Horizon);
        if (ritz.Converged > 0 && ritz.All[0].Distance < OnTheShift * operation.Shift)
        {
            return null;
        }

        Track(ritz);
        return ritz;
    }

    // About twice as many as a look at the Ritz values costs, both counted in operations.
    private void TakeSteps()
    {
        const double LookPerCubedSize = 200, StepPerEntry = 16;
        double budget = LookPerCubedSize * Math.Pow(krylov.Size, 3);
        bool HasRoom() => krylov.Size + blockSize <= Limit;
        bool IsDueToConfirm() => step == candidate?.Step + FreshSteps;
        do
        {
            step++;
            if (krylov.IsExhausted)
            {
                return;
            }

            krylov.Expand();
            double entriesRead = operation.FactorNonzeros + ((double)operation.Problem.Size * krylov.Size);
            budget -= StepPerEntry * blockSize * entriesRead;
        }
        while (budget > 0 && HasRoom() && !IsDueToConfirm() && !run.Cancellation.IsCancellationRequested);
    }

    private Disc Salvage(RitzValues ritz)
    {
        var (count, radius) = ritz.LargestDisc() ?? (0, 0);
        return DiscOf(ritz, count, radius) with { Interrupted = true };
    }

    private void Restart(RitzValues ritz)
    {
        if (candidate is null && ChooseDisc(ritz) is var (count, radius))
        {
            Lock(ritz, count, radius);
        }
        else
        {
            RestartIfFull(ritz);
        }
    }

    private void Track(RitzValues ritz)
    {
        progress = ritz.Converged > progress.Converged ? (ritz.Converged, step) : progress;
        string found = progress.Converged > 0 ? FormattableString.Invariant($", {progress.Converged} converged") : "";
        string checking = candidate is null ? "" : ", looking for more";
        run.Report(FormattableString.Invariant($"around k = {Math.Sqrt(operation.Shift):G4}{found}{checking}"));
    }

    private (int Count, double Radius)? ChooseDisc(RitzValues ritz)
    {
        var real = ritz.All.Take(ritz.Converged).Select(value => value.Lambda)
            .Where(lambda => Math.Abs(lambda.Imaginary) <= NearlyReal * lambda.Real).Select(lambda => lambda.Real);
        bool enough = ritz.Converged >= goal.Quota || step - progress.Step > Patience || krylov.IsExhausted;
        double radius = Math.Max(goal.Radius(real), goal.HoldsNearest && ritz.All.Count > 0 ? ritz.All[0].Distance : 0);
        return ritz.Disc(Math.Min(radius, goal.Horizon)) ?? (enough ? ritz.LargestDisc() : null);
    }

    private Disc DiscOf(RitzValues ritz, int count, double radius)
    {
        var (basis, theta) = krylov.Image(ritz.Subspace(count));
        return new(operation.Shift, radius, basis, theta, krylov.Method);
    }

    // Keeps the converged vectors alone, and goes on from a fresh block that is orthogonal to them.
    private void Lock(RitzValues ritz, int inside, double radius)
    {
        candidate = (DiscOf(ritz, inside, radius), step);
        (progress.Step, locks) = (step, locks + 1);
        if (!krylov.IsExhausted)
        {
            krylov.Restart(ritz.Subspace(ritz.Converged));
            krylov.StartRandomBlock([]);
        }
    }

    // A converged newcomer in the disc withdraws the candidate.
    private Disc? Confirm(RitzValues ritz)
    {
        if (candidate is not var (disc, lockedAt))
        {
            return null;
        }

        int known = disc.Basis.Block.Columns;
        if (ritz.All.Take(ritz.Converged).Count(value => value.Distance < disc.Radius) > known)
        {
            disc.Dispose();
            candidate = null;
            return null;
        }

        bool settled =
            ritz.Converged >= known
            && ritz.All.Skip(known).Take(ritz.Converged - known + 1).All(value => value.NearestDistance > disc.Radius);
        if (!settled || (step - lockedAt < FreshSteps && !krylov.IsExhausted))
        {
            return null;
        }

        candidate = null;
        return disc with { Method = krylov.Method };
    }

    private void RestartIfFull(RitzValues ritz)
    {
        int limit = Limit;
        if (krylov.Size + blockSize > limit && !krylov.IsExhausted)
        {
            krylov.Restart(ritz.Subspace((limit + progress.Converged) / 2));
        }
    }
}
