using System.Runtime.Intrinsics;
using MklTE.Algebra;

namespace MklTE.Eigen;

/// <summary>
/// Repeated cycles, each from the best mean of the results so far. That mean makes the next correction smallest, and
/// not the residual: where K has a large kernel, a good cycle can raise the residual a thousandfold.
/// </summary>
internal sealed class AndersonMixing(
    ShiftedOperator operation,
    Action<LaneShifts, LaneBlock, LaneBlock> precondition,
    Workers workers) : IInnerIteration
{
    private const int Lanes = LaneBlock.Lanes;

    /// <summary>Corrections that agree to single precision must not get huge weights.</summary>
    private const double Ridge = 1e-6;

    /// <summary>About what a cycle leaves of the error that its correction shows.</summary>
    private const double Contraction = 0.3;

    /// <summary>
    /// A cycle that leaves more than this has met the error in λ, which only the next round can mend.
    /// </summary>
    private const double Stagnant = 0.75;

    private readonly List<LaneBlock> corrections = [];
    private LaneBlock? solution, defect;

    public LaneBlock Solve(LaneShifts shifts, LaneBlock residual, double[] reduction, int mostSteps)
    {
        (solution, defect) = (solution ?? new(residual.Rows, workers), defect ?? new(residual.Rows, workers));
        DenseMatrix[] grams = [.. Enumerable.Range(0, shifts.Count).Select(_ => new DenseMatrix(mostSteps, mostSteps))];

        // For each lane, column j holds the result of cycle j, as a combination of the corrections.
        DenseMatrix[] results = [.. grams.Select(_ => DenseMatrix.Identity(mostSteps))];
        var lengths = new double[shifts.Count];
        for (int count = 1; ; count++)
        {
            double[][] dots = NextCorrection(shifts, count == 1 ? residual : Defect(shifts, residual), count);
            var mean = new DenseMatrix(count, Lanes);
            bool isDone = true;
            for (int lane = 0; lane < shifts.Count; lane++)
            {
                var (weights, squaredLength) = ShortestMean(grams[lane], [.. dots.Select(dot => dot[lane])]);
                var combination = results[lane].Resized(count, count) * weights;
                mean.SetPart(0, lane, combination);
                if (count < mostSteps)
                {
                    results[lane].SetPart(0, count, combination);
                }

                double length = Math.Sqrt(squaredLength / grams[lane][0, 0]);
                isDone &= Contraction * length <= reduction[lane] || (count > 2 && length > Stagnant * lengths[lane]);
                lengths[lane] = length;
            }

            solution.Combine(
                [.. corrections.Take(count).Select((block, j) => (LaneBlock.Pack(lane => mean[j, lane]), block))]);
            if (isDone || count == mostSteps)
            {
                return solution;
            }
        }
    }

    public void Dispose() => corrections.Append(solution).Append(defect).ToList().ForEach(block => block?.Dispose());

    // The weights add up to 1, so they are G⁻¹1, scaled. The Gram matrix G gets the newest products first.
    private static (DenseMatrix Weights, double SquaredLength) ShortestMean(DenseMatrix gram, double[] dots)
    {
        int last = dots.Length - 1;
        for (int j = 0; j <= last; j++)
        {
            gram[j, last] = gram[last, j] = j == last ? ((1 + Ridge) * dots[j]) + float.Epsilon : dots[j];
        }

        var weights = gram.Resized(dots.Length, dots.Length).Solve(DenseMatrix.Of(dots.Length, 1, (_, _) => 1));
        double sum = weights.Data.Sum();
        return (weights.ScaleColumns([1 / sum]), 1 / sum);
    }

    private LaneBlock Defect(LaneShifts shifts, LaneBlock residual)
    {
        operation.Apply(shifts, solution!, defect!);
        defect!.Combine([(-Vector512<float>.One, defect), (Vector512<float>.One, residual)]);
        return defect;
    }

    // Returns its inner products with all corrections.
    private double[][] NextCorrection(LaneShifts shifts, LaneBlock left, int count)
    {
        if (corrections.Count < count)
        {
            corrections.Add(new(left.Rows, workers));
        }

        precondition(shifts, left, corrections[count - 1]);
        return [.. corrections[count - 1].Dots(corrections[..count]).Select(shifts.Shared)];
    }
}
