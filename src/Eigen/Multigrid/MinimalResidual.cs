using System.Runtime.Intrinsics;
using MklTE.Algebra;

namespace MklTE.Eigen;

/// <summary>
/// A few steps of flexible preconditioned GCR for K Z − M Z Λ = R, each lane on its own. Every step minimizes the
/// residual, modulo a given span, over all directions so far.
/// </summary>
internal sealed class MinimalResidual(
    ShiftedOperator operation,
    Action<LaneShifts, LaneBlock, LaneBlock> precondition,
    LaneSpan modulo,
    Workers workers) : IInnerIteration
{
    private const int Lanes = LaneBlock.Lanes;

    /// <summary>Directions that agree to single precision must not get huge coefficients.</summary>
    private const double Ridge = 1e-6;

    private readonly List<LaneBlock> directions = [];
    private readonly List<LaneBlock> images = [];

    public LaneBlock Solve(LaneShifts shifts, LaneBlock residual, double[] reduction, int mostSteps)
    {
        DenseMatrix[] grams = [.. Enumerable.Range(0, Lanes).Select(_ => new DenseMatrix(mostSteps, mostSteps))];
        var coefficients = new DenseMatrix(mostSteps, Lanes);
        modulo.RemoveFrom(residual);
        double[] squares = shifts.Shared(residual.Dots([residual])[0]);
        double[] goals = [.. squares.Zip(reduction, (square, factor) => square * factor * factor)];
        for (int count = 1; ; count++)
        {
            var dots = NextDirection(shifts, residual, count);
            var step = new DenseMatrix(count, Lanes);
            for (int lane = 0; lane < shifts.Count; lane++)
            {
                step.SetPart(0, lane, LeastSquares(grams[lane], [.. dots.Select(dot => dot[lane])]));
                squares[lane] -= step[count - 1, lane] * dots[count][lane];
            }

            coefficients += step.Resized(mostSteps, Lanes);
            if (count == mostSteps || Enumerable.Range(0, shifts.Count).All(lane => squares[lane] <= goals[lane]))
            {
                directions[0].Combine(Terms(directions, coefficients, 1, count));
                return directions[0];
            }

            residual.Combine([(Vector512<float>.One, residual), .. Terms(images, step, -1, count)]);
        }
    }

    public void Dispose() => directions.Concat(images).ToList().ForEach(block => block.Dispose());

    private static (Vector512<float>, LaneBlock)[] Terms(
        List<LaneBlock> blocks, DenseMatrix coefficients, int sign, int count) =>
        [.. blocks.Take(count).Select((block, j) => (LaneBlock.Pack(lane => sign * coefficients[j, lane]), block))];

    // The residual is orthogonal to the earlier images, so the normal equations have one entry on the right.
    private static DenseMatrix LeastSquares(DenseMatrix gram, double[] dots)
    {
        int last = dots.Length - 2;
        for (int j = 0; j <= last; j++)
        {
            gram[j, last] = gram[last, j] = j == last ? ((1 + Ridge) * dots[j]) + float.Epsilon : dots[j];
        }

        return gram.Resized(last + 1, last + 1).Solve(DenseMatrix.Of(last + 1, 1, (j, _) => j == last ? dots[^1] : 0));
    }

    // Returns the new image's inner products with all images, and then with the residual.
    private double[][] NextDirection(LaneShifts shifts, LaneBlock residual, int count)
    {
        if (directions.Count < count)
        {
            directions.Add(new(residual.Rows, workers));
            images.Add(new(residual.Rows, workers));
        }

        precondition(shifts, residual, directions[count - 1]);
        operation.Apply(shifts, directions[count - 1], images[count - 1]);
        modulo.RemoveFrom(images[count - 1]);
        return [.. images[count - 1].Dots([.. images.Take(count), residual]).Select(shifts.Shared)];
    }
}
