using System.Numerics;
using MklTE.Algebra;

namespace MklTE.Eigen;

/// <summary>
/// Gets eigenpairs from a disc's basis, and improves those that miss the tolerance by inverse iteration: first at
/// the shift at hand, then at shifts of their own.
/// </summary>
/// <param name="problem">The pencil.</param>
/// <param name="request">Gives the tolerance, and which vectors to keep.</param>
/// <param name="solver">Null to take the pairs as they are.</param>
/// <param name="workers">Threads.</param>
internal sealed class Polishing(EigenProblem problem, SpectrumRequest request, IShiftedSolver? solver, Workers workers)
{
    /// <summary>Rounds in a row that may fail to bring one more pair under the tolerance.</summary>
    private const int Patience = 3;

    /// <summary>The pairs, but for the real ones below a bound, which are known already.</summary>
    public List<Eigenpair> Eigenpairs(Block basis, double from)
    {
        bool IsNew(Complex lambda) => lambda.Imaginary != 0 || lambda.Real <= 0 || lambda.Real > from;
        bool IsReal(Complex lambda) => lambda.Imaginary == 0 && lambda.Real > from;

        var extraction = new RayleighRitz(problem, workers);
        for (int round = 0, fewest = int.MaxValue, idle = 0; ; round++)
        {
            var pairs = extraction.Extract(basis, lambda => request.IsCoarse || IsReal(lambda));
            var poor = pairs.FindAll(entry =>
                !(entry.Pair.Residual <= request.Tolerance) && (IsReal(entry.Pair.Value) || (request.Complex && IsNew(entry.Pair.Value))));
            (fewest, idle) = poor.Count < fewest ? (poor.Count, 0) : (fewest, idle + 1);
            if (poor.Count == 0 || solver is null || idle == Patience)
            {
                return [.. pairs.Select(entry => entry.Pair).Where(pair => IsNew(pair.Value))];
            }

            if (round > 0)
            {
                poor = MoveNear(solver, poor, idle);
            }

            Iterate(new(problem, solver, workers), basis, poor);
        }
    }

    // Returns the pairs that the new shift serves: those about as near to it as the lowest of them.
    private static List<(Eigenpair Pair, int Column)> MoveNear(IShiftedSolver solver, List<(Eigenpair Pair, int Column)> poor, int attempt)
    {
        var target = poor.MinBy(entry => entry.Pair.Value.Magnitude).Pair.Value;
        solver.MoveTo(target.Real + (1.3e-3 * (attempt + 1) * target.Magnitude));
        return poor.FindAll(entry => (entry.Pair.Value - solver.Shift).Magnitude <= 30 * (target - solver.Shift).Magnitude);
    }

    private static void Iterate(ShiftInvert operation, Block basis, List<(Eigenpair Pair, int Column)> pairs)
    {
        const int Width = 8;
        using var buffer = new BlockBuffer(basis.Rows, 2 * Width);
        var columns = pairs.SelectMany(entry => Enumerable.Range(entry.Column, entry.Pair.Value.Imaginary == 0 ? 1 : 2));
        foreach (int[] group in columns.Chunk(Width))
        {
            var x = buffer.Block.Slice(0, group.Length);
            for (int j = 0; j < group.Length; j++)
            {
                basis[group[j]].CopyTo(x[j]);
            }

            operation.Apply(x, buffer.Block.Slice(Width, group.Length));
            for (int j = 0; j < group.Length; j++)
            {
                double norm = Math.Sqrt(BlockAlgebra.Dot(x[j], x[j]));
                basis.Slice(group[j], 1).SetProduct(x.Slice(j, 1), DenseMatrix.Of(1, 1, (_, _) => 1 / norm));
            }
        }
    }
}
