using MklTE.Algebra;

namespace MklTE.Eigen;

/// <summary>T = (K − σM)⁻¹M away from the kernel of K. Its eigenvalues are θ = 1/(λ − σ).</summary>
internal sealed class ShiftInvert(EigenProblem problem, IShiftedSolver solver, Workers workers)
{
    public EigenProblem Problem => problem;

    public double Shift => solver.Shift;

    public long FactorNonzeros => solver.FactorNonzeros;

    public int CheapColumns => solver.CheapColumns;

    /// <summary>The dimension of the space that T acts on.</summary>
    public int Dimension => problem.Size - problem.Kernel.Dimension;

    public void MultiplyByMass(Block x, Block massTimesX) => problem.M.Multiply(x, massTimesX, workers);

    public void RemoveKernel(Block x) => problem.Kernel.Project(x, workers);

    /// <summary>result = T x, given M x.</summary>
    public void ApplyToMassProduct(Block massTimesX, Block result)
    {
        solver.Solve(massTimesX, result);
        RemoveKernel(result);
    }

    /// <summary>x ← T x</summary>
    public void Apply(Block x, Block scratch)
    {
        MultiplyByMass(x, scratch);
        ApplyToMassProduct(scratch, x);
    }

    /// <summary>Fills x with random vectors that are free of the eigenvalues zero and infinity.</summary>
    public void RandomStart(Block x, Block scratch, IReadOnlyList<double[]> guesses, Random random)
    {
        // The noise on a guess is far above the tolerance, so what the guess lacks cannot stay unnoticed.
        const double NoiseOnGuess = 1e-2;
        x.Clear();
        for (int column = 0; column < x.Columns; column++)
        {
            double[]? guess = guesses.ElementAtOrDefault(column);
            guess?.CopyTo(x[column]);
            double noise = guess is null ? 1 : NoiseOnGuess * Math.Sqrt(BlockAlgebra.Dot(guess, guess) / guess.Length);
            x.Slice(column, 1).AddNoise(random, noise);
        }

        RemoveKernel(x);
        Apply(x, scratch);
        if (problem.ZeroRadius > 0)
        {
            // I + σT vanishes on the kernel of K. It equals (K − σM)⁻¹K, but has none of the rounding of K x.
            MultiplyByMass(x, scratch);
            ApplyToMassProduct(scratch, scratch);
            x.SubtractProduct(scratch, DenseMatrix.Of(x.Columns, x.Columns, (i, j) => i == j ? -Shift : 0));
        }
    }
}
