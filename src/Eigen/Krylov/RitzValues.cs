using System.Numerics;
using MklTE.Algebra;

namespace MklTE.Eigen;

/// <summary>An estimate of an eigenvalue, with its residual for T relative to |θ|.</summary>
internal readonly record struct RitzValue(int Index, Complex Lambda, double Distance, double Error)
{
    private const double Amplification = 300, LargestAmplified = 3e-3;

    /// <summary>
    /// How near to the shift it may yet come. T is not normal, so a value can be off by many times its residual. That
    /// matters where the residual is small: a copy still on its way must not pass for a neighbour outside the disc.
    /// </summary>
    public double NearestDistance => Distance / (1 + Error + Math.Min(Amplification * Error, LargestAmplified));
}

/// <summary>The eigenvalues that a Krylov decomposition shows, nearest to the shift first.</summary>
internal sealed class RitzValues
{
    /// <summary>Copies of one eigenvalue differ by less, so the edge of a disc is never put in a smaller gap.</summary>
    private const double SmallestGap = 1e-6;

    /// <summary>
    /// The first value outside a disc must be known this well before it can vouch for the disc's edge.
    /// </summary>
    private const double WitnessError = 0.1;

    private readonly SchurForm schur;
    private readonly double horizon;

    /// <param name="krylov">The decomposition.</param>
    /// <param name="operation">Its operator.</param>
    /// <param name="tolerance">The error at which a value has converged.</param>
    /// <param name="horizon">Values farther from the shift are the infinite eigenvalue, blurred by rounding.</param>
    public RitzValues(KrylovDecomposition krylov, ShiftInvert operation, double tolerance, double horizon)
    {
        (schur, this.horizon) = (new(krylov.H), horizon);
        var norms = krylov.SquaredNorms(schur.Eigenvectors());
        RitzValue Describe(Complex theta, int index)
        {
            var (own, partner) = (norms[index], norms[RitzBasis.Partner(schur.Values, index)]);
            double residual = Math.Sqrt((own.Residual + partner.Residual) / Math.Abs(own.Vector + partner.Vector));
            return new(index, operation.Shift + (1 / theta), 1 / theta.Magnitude, residual / theta.Magnitude);
        }

        All = [.. schur.Values.Select(Describe)
            .Where(value => value.Distance < horizon && value.Lambda.Magnitude >= operation.Problem.ZeroRadius)
            .OrderBy(value => value.Distance)];
        Converged = All.TakeWhile(value => value.Error <= tolerance).Count();

        // With nothing finite left over, a space of this size is invariant; a fresh block will test that.
        IsEverything = Converged == All.Count;
    }

    /// <summary>Both of each conjugate pair.</summary>
    public IReadOnlyList<RitzValue> All { get; }

    /// <summary>How many of the nearest have converged.</summary>
    public int Converged { get; }

    private bool IsEverything { get; }

    /// <summary>
    /// The smallest disc of at least the given radius that holds converged values only and has a clear edge. Null if
    /// there is none yet.
    /// </summary>
    public (int Count, double Radius)? Disc(double leastRadius)
    {
        for (int count = 0; count <= Converged; count++)
        {
            if (Edge(count, leastRadius) is { } radius)
            {
                return (count, radius);
            }
        }

        return null;
    }

    /// <summary>
    /// The largest such disc that stays clear of the unconverged values, so that it is quick to confirm.
    /// </summary>
    public (int Count, double Radius)? LargestDisc()
    {
        const double Clearance = 1.01, MostOfTheGap = 0.9;
        double limit = Converged < All.Count ? All[Converged].NearestDistance / Clearance : double.PositiveInfinity;
        for (int count = Converged; count >= 0; count--)
        {
            double leastRadius = count < All.Count ? MostOfTheGap * All[count].NearestDistance : 0;
            if (Edge(count, leastRadius) is { } radius && radius <= limit)
            {
                return (count, radius);
            }
        }

        return null;
    }

    /// <summary>An orthonormal basis, in the coordinates of V, for the given number of nearest values.</summary>
    public DenseMatrix Subspace(int count) => schur.InvariantSubspace(All.Take(count).Select(value => value.Index));

    private double? Edge(int count, double leastRadius)
    {
        if (count == All.Count)
        {
            return IsEverything ? Math.Max(horizon, leastRadius) : null;
        }

        double inner = Math.Max(leastRadius, count == 0 ? 0 : All[count - 1].Distance);
        double outer = All[count].NearestDistance;
        return All[count].Error <= WitnessError && outer > inner * (1 + SmallestGap)
            ? inner + ((outer - inner) / 4)
            : null;
    }
}
