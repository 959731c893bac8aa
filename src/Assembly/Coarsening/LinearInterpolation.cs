using System.Runtime.CompilerServices;
using MklTE.Algebra;
using MklTE.Meshing;

namespace MklTE.Assembly;

/// <summary>
/// Convex weights w for the points at offsets y from a node, which minimize Σ wⱼ|yⱼ|² + μ |Σ wⱼyⱼ|². As μ grows they
/// become the barycentric coordinates in the Delaunay simplex around the node, and where no simplex holds the node,
/// as on a curved boundary, those of the nearest face. Each worker has its own instance.
/// </summary>
internal sealed class LinearInterpolation
{
    /// <summary>μ. Linear functions are reproduced to about 1/μ of the spacing.</summary>
    private const double Penalty = 300;

    /// <summary>A gain this small is a tie, as among the points of a lattice, and not worth one more parent.</summary>
    private const double Tie = 1e-3;

    /// <summary>Keeps the system solvable while it holds one point more than a simplex has.</summary>
    private const double Ridge = 1e-7;

    private const double SmallestWeight = 0.01;
    private const int MostParents = 4, Room = MostParents + 1, MostSteps = 16;

    private readonly int[] active = new int[Room];
    private readonly double[] weights = new double[Room];
    private readonly double[] target = new double[Room];
    private readonly double[] system = new double[Room * (Room + 2)];
    private (Point3 Offset, double Cost, int Node)[] candidates = [];
    private int candidateCount;
    private int size;

    /// <summary>Interpolates each node from its owner and the owner's neighbours.</summary>
    public static CsrMatrix Prolongation(NodeCloud fine, NodeCloud coarse, int[] owner, Workers workers)
    {
        using var found = new NativeArray<(int Parent, float Weight)>(0, (long)fine.Count * MostParents);
        workers.For(fine.Count, 1024, () => new LinearInterpolation(), (interpolation, start, end) =>
        {
            for (int node = start; node < end; node++)
            {
                interpolation.Gather(fine, coarse, node, owner[node]);
                interpolation.Minimize();
                interpolation.Store(found.Slice((long)node * MostParents, MostParents));
            }
        });

        void WriteRow(int node, ref RowWriter writer)
        {
            var row = found.Slice((long)node * MostParents, MostParents);
            double total = (double)row[0].Weight + row[1].Weight + row[2].Weight + row[3].Weight;
            foreach (var (parent, weight) in row)
            {
                if (weight > 0)
                {
                    writer.Add(parent, weight / total);
                }
            }
        }

        return CsrBuilder.Matrix(fine.Count, coarse.Count, workers, () => WriteRow);
    }

    // Offsets are in units of the distance to the owner, which starts as the only parent.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Gather(NodeCloud fine, NodeCloud coarse, int node, int owner)
    {
        var (point, neighbours) = (fine.Point(node), coarse.Graph.ColumnsOf(owner).Length);
        candidates = candidates.Length < neighbours ? new (Point3, double, int)[2 * neighbours] : candidates;
        var toOwner = coarse.Point(owner) - point;
        double scale = 1 / Math.Sqrt(toOwner.Dot(toOwner));
        (candidateCount, size, weights[0]) = (0, 1, 1);
        foreach (int other in coarse.Graph.ColumnsOf(owner))
        {
            if (other == owner || (double.IsFinite(scale) && fine.MayLeanOn(node, coarse, other)))
            {
                var offset = double.IsFinite(scale) ? scale * (coarse.Point(other) - point) : default;
                active[0] = other == owner ? candidateCount : active[0];
                candidates[candidateCount++] = (offset, offset.Dot(offset), other);
            }
        }
    }

    // An active-set method: take in the point of steepest descent, then move to the minimum over the active points.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Minimize()
    {
        for (int step = 0; step < MostSteps && size < Room; step++)
        {
            Point3 pull = default;
            for (int i = 0; i < size; i++)
            {
                pull += 2 * Penalty * weights[i] * candidates[active[i]].Offset;
            }

            var (best, steepest) = (-1, candidates[active[0]].Cost + pull.Dot(candidates[active[0]].Offset) - Tie);
            for (int j = 0; j < candidateCount; j++)
            {
                double slope = candidates[j].Cost + pull.Dot(candidates[j].Offset);
                (best, steepest) = slope < steepest ? (j, slope) : (best, steepest);
            }

            if (best < 0)
            {
                return;
            }

            (active[size], weights[size]) = (best, 0);
            size++;
            while (!Advance())
            {
            }
        }
    }

    // Moves toward the minimum over the active points' affine hull. False if a weight reached zero first.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool Advance()
    {
        SolveAffine();
        var (blocking, share) = (-1, 1.0);
        for (int i = 0; i < size; i++)
        {
            if (target[i] < 0 && weights[i] / (weights[i] - target[i]) is var limit && limit <= share)
            {
                (blocking, share) = (i, limit);
            }
        }

        for (int i = 0; i < size; i++)
        {
            weights[i] += share * (target[i] - weights[i]);
        }

        if (blocking >= 0)
        {
            size--;
            (active[blocking], weights[blocking]) = (active[size], weights[size]);
        }

        return blocking < 0;
    }

    // With Q = 2μ (YᵀY + 11ᵀ), the minimum is w = ν Q⁻¹1 − Q⁻¹c for the ν that makes the weights add up to one.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SolveAffine()
    {
        const int Width = Room + 2;
        Span<double> a = system;
        int n = size;
        for (int i = 0; i < n; i++)
        {
            ref var own = ref candidates[active[i]];
            for (int j = i; j < n; j++)
            {
                a[(i * Width) + j] =
                    2 * Penalty * (own.Offset.Dot(candidates[active[j]].Offset) + (i == j ? 1 + Ridge : 1));
            }

            (a[(i * Width) + n], a[(i * Width) + n + 1]) = (1, own.Cost);
        }

        // Symmetric elimination on the upper triangle and the two right-hand sides.
        for (int pivot = 0; pivot < n; pivot++)
        {
            double inverse = a[(pivot * Width) + pivot] = 1 / a[(pivot * Width) + pivot];
            for (int i = pivot + 1; i < n; i++)
            {
                double factor = a[(pivot * Width) + i] * inverse;
                for (int j = i; j < n + 2; j++)
                {
                    a[(i * Width) + j] -= factor * a[(pivot * Width) + j];
                }
            }
        }

        double onesSum = 0, costSum = 0;
        for (int i = n - 1; i >= 0; i--)
        {
            double ones = a[(i * Width) + n], cost = a[(i * Width) + n + 1];
            for (int j = i + 1; j < n; j++)
            {
                ones -= a[(i * Width) + j] * a[(j * Width) + n];
                cost -= a[(i * Width) + j] * a[(j * Width) + n + 1];
            }

            onesSum += a[(i * Width) + n] = ones * a[(i * Width) + i];
            costSum += a[(i * Width) + n + 1] = cost * a[(i * Width) + i];
        }

        for (int i = 0; i < n; i++)
        {
            target[i] = ((1 + costSum) / onesSum * a[(i * Width) + n]) - a[(i * Width) + n + 1];
        }
    }

    // Candidates are in ascending order of their nodes, and so must the row be.
    private void Store(Span<(int Parent, float Weight)> row)
    {
        row.Clear();
        for (int i = 0; i < Math.Min(size, MostParents); i++)
        {
            int place = 0;
            for (int j = 0; j < Math.Min(size, MostParents); j++)
            {
                place += active[j] < active[i] || (active[j] == active[i] && j < i) ? 1 : 0;
            }

            row[place] = (candidates[active[i]].Node, weights[i] >= SmallestWeight ? (float)weights[i] : 0);
        }
    }
}
