using MklTE.Algebra;

namespace MklTE.Eigen;

/// <summary>
/// Inverse iteration for an eigenvector x = e + y so close to the constant that y would drown in the rounding of x.
/// It holds y apart. With the constant pinned, F = (K − σM)⁻¹ exists however small σ is. A step adds F (δλ M x − r) to
/// y, for the residual r, and eᵀMx = 0 fixes δλ.
/// </summary>
internal sealed class PinnedIteration(EigenProblem problem, IShiftedSolver pinned, Workers workers)
{
    /// <summary>Each step gains the ratio of λ − σ to the next eigenvalue, which is several digits.</summary>
    private const int MostSteps = 12;

    /// <summary>
    /// The small eigenpair of a body, with the residual of e + y as a sum. Null if it does not converge.
    /// </summary>
    public Eigenpair? Find(int body, double tolerance)
    {
        var kernel = problem.Kernel;
        using var buffer = new BlockBuffer(problem.Size, 6);
        Block Column(int number) => buffer.Block.Slice(number, 1);
        Block me = Column(0), y = Column(1), ky = Column(2), mx = Column(3), fr = Column(4), fmx = Column(5);
        buffer.Block.Clear();
        for (int row = 0; row < problem.Size; row++)
        {
            me[0][row] = mx[0][row] = kernel.BodyOf(row) == body ? kernel.MassOfOnes[row] : 0;
        }

        double lambda = pinned.Shift;
        for (int step = 0; step < MostSteps; step++)
        {
            Combine(fr[0], 1, ky[0], -lambda, mx[0]);
            pinned.Solve(fr, fr);
            pinned.Solve(mx, fmx);
            Combine(y[0], 1, y[0], -1, fr[0]);
            double change =
                -(kernel.SignedMass(body) + BlockAlgebra.Dot(me[0], y[0])) / BlockAlgebra.Dot(me[0], fmx[0]);
            Combine(y[0], 1, y[0], change, fmx[0]);
            lambda += change;

            problem.K.Multiply(y, ky, workers);
            problem.M.Multiply(y, mx, workers);
            Combine(mx[0], 1, mx[0], 1, me[0]);
            if (Residual(ky[0], lambda, mx[0]) is var residual && residual <= tolerance)
            {
                // xᵀMx = xᵀKx / λ, and K does not see e.
                int sign = Math.Sign(BlockAlgebra.Dot(y[0], ky[0]) / lambda);
                double[] x = y[0].ToArray();
                for (int row = 0; row < x.Length; row++)
                {
                    x[row] += kernel.BodyOf(row) == body ? kernel.Constant(row) : 0;
                }

                return new(lambda, residual, sign, [x]);
            }
        }

        return null;
    }

    private static void Combine(Span<double> target, double a, ReadOnlySpan<double> x, double b, ReadOnlySpan<double> y)
    {
        for (int row = 0; row < target.Length; row++)
        {
            target[row] = (a * x[row]) + (b * y[row]);
        }
    }

    private double Residual(ReadOnlySpan<double> kx, double lambda, ReadOnlySpan<double> mx)
    {
        static double Norm(double[] x) => Math.Sqrt(BlockAlgebra.Dot(x, x));

        double[] stiffness = [.. kx], mass = [.. mx];
        problem.ToStatedRows?.Invoke(stiffness);
        problem.ToStatedRows?.Invoke(mass);
        double size = Norm(stiffness) + (Math.Abs(lambda) * Norm(mass));
        Combine(stiffness, 1, stiffness, -lambda, mass);
        return Norm(stiffness) / size;
    }
}
