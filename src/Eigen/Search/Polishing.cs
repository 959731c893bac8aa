using System.Numerics;
using System.Runtime.ExceptionServices;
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

    /// <summary>
    /// A new shift lies this far from its eigenvalue, relative, and serves those within so many times that.
    /// </summary>
    private const double Offset = 1.3e-3, Served = 30;

    /// <summary>The shift at hand is kept while each round divides the worst residual by this.</summary>
    private const double GoodGain = 10;

    private const int PairsPerSolve = 8;

    /// <summary>What stopped a factorization. The caller throws it once the pairs are safe.</summary>
    public ExceptionDispatchInfo? Stop { get; private set; }

    /// <summary>The pairs, but for the real ones below a bound, which are known already.</summary>
    public List<Eigenpair> Eigenpairs(Block basis, double from)
    {
        bool IsNew(Complex lambda) => lambda.Imaginary != 0 || lambda.Real <= 0 || lambda.Real > from;
        bool IsReal(Complex lambda) => lambda.Imaginary == 0 && lambda.Real > from;
        bool IsAskedFor(Complex lambda) =>
            !request.IsBelowRange(lambda) && (IsReal(lambda) || (request.Complex && IsNew(lambda)));
        bool KeepsVectors(Complex lambda) =>
            request.IsCoarse || request.KeepsAllVectors || IsReal(lambda) || IsAskedFor(lambda);

        var extraction = new RayleighRitz(problem, workers);
        var (worst, staysAtShift) = (double.PositiveInfinity, true);
        for (int round = 0, fewest = int.MaxValue, idle = 0; ; round++)
        {
            var pairs = extraction.Extract(basis, KeepsVectors);
            var poor = pairs.FindAll(entry => IsAskedFor(entry.Pair.Value) && !request.Accepts(entry.Pair));
            (fewest, idle) = poor.Count < fewest ? (poor.Count, 0) : (fewest, idle + 1);
            double before = worst;
            worst = poor.Select(entry => entry.Pair.Residual).DefaultIfEmpty().Max();
            bool isOver = poor.Count == 0 || idle == Patience;
            staysAtShift &= round == 0 || GoodGain * worst < before;
            if (isOver || solver is null || (!staysAtShift && !TryMoveNear(solver, poor, idle)))
            {
                return [.. pairs.Select(entry => entry.Pair).Where(pair => IsNew(pair.Value))];
            }

            foreach (var group in poor.Chunk(PairsPerSolve))
            {
                Iterate(solver, basis, group);
            }
        }
    }

    // Keeps the pairs that the new shift serves: those about as near to it as the lowest of them.
    private bool TryMoveNear(IShiftedSolver shifted, List<(Eigenpair Pair, int Column)> poor, int attempt)
    {
        var target = poor.MinBy(entry => entry.Pair.Value.Magnitude).Pair.Value;
        try
        {
            if (!shifted.TryMoveTo(target.Real + (Offset * (attempt + 1) * target.Magnitude)))
            {
                // Near zero, K − σM is singular to working precision.
                return false;
            }
        }
        catch (Exception error) when (error is OperationCanceledException or ResourceException)
        {
            Stop = ExceptionDispatchInfo.Capture(error);
            return false;
        }

        poor.RemoveAll(
            entry => (entry.Pair.Value - shifted.Shift).Magnitude > Served * (target - shifted.Shift).Magnitude);
        return true;
    }

    // x − (K − σM)⁻¹(Kx − λMx) is (λ − σ) T x, but in this form the solve's own error falls on the small correction.
    private void Iterate(IShiftedSolver shifted, Block basis, (Eigenpair Pair, int Column)[] pairs)
    {
        Complex[] values =
        [
            .. pairs
                .Select(entry => entry.Pair.Value)
                .SelectMany(lambda => new[] { lambda, Complex.Conjugate(lambda) }.Distinct()),
        ];
        int[] columns =
        [
            .. pairs.SelectMany(entry => Enumerable.Range(entry.Column, entry.Pair.Value.Imaginary == 0 ? 1 : 2)),
        ];
        int count = columns.Length;
        using var buffer = new BlockBuffer(basis.Rows, 3 * count);
        var (x, r, mx) = (
            buffer.Block.Slice(0, count), buffer.Block.Slice(count, count), buffer.Block.Slice(2 * count, count));
        for (int j = 0; j < count; j++)
        {
            basis[columns[j]].CopyTo(x[j]);
        }

        problem.K.Multiply(x, r, workers);
        problem.M.Multiply(x, mx, workers);
        r.SubtractProduct(mx, RitzBasis.RealForm(values));
        shifted.Solve(r, r);
        x.SubtractProduct(r, DenseMatrix.Identity(count));
        for (int j = 0; j < count; j++)
        {
            x[j].CopyTo(basis[columns[j]]);
        }
    }
}
