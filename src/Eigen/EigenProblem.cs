using System.Numerics;
using MklTE.Algebra;

namespace MklTE.Eigen;

/// <summary>A symmetric pencil K x = λ M x, in which both matrices may be indefinite and M singular.</summary>
/// <param name="K">Both triangles.</param>
/// <param name="M">Both triangles.</param>
/// <param name="Kernel">The known null vectors of K, which are not eigenvectors to report.</param>
internal sealed record EigenProblem(CsrMatrix K, CsrMatrix M, ConstantKernel Kernel)
{
    /// <summary>
    /// For a K with a large kernel that is not known: no true eigenvalue has a smaller modulus than this.
    /// </summary>
    public double ZeroRadius { get; init; }

    /// <summary>Where the search for eigenvalues gives up: far beyond any wave that the pencil can represent.</summary>
    public required double Ceiling { get; init; }

    public int Size => K.RowCount;
}

/// <summary>Which eigenvalues are wanted: the Count smallest real λ &gt; Low, as far as they lie below High.</summary>
internal sealed record SpectrumRequest
{
    public int Count { get; init; } = int.MaxValue;

    public double Low { get; init; }

    public double High { get; init; } = double.PositiveInfinity;

    /// <summary>Also every other eigenvalue with a modulus between Low and the end of the search.</summary>
    public bool Complex { get; init; }

    public double Tolerance { get; init; } = 1e-8;

    public KrylovMethod Method { get; init; }

    /// <summary>A guess at the middle of the wanted eigenvalues. It affects only the speed.</summary>
    public required double FirstShift { get; init; }

    /// <summary>How far to search on, given the largest wanted λ.</summary>
    public Func<double, double> Beyond { get; init; } = lambda => lambda;

    /// <summary>How far above the real axis to search, given the largest wanted λ.</summary>
    public Func<double, double> Above { get; init; } = _ => 0;

    /// <summary>
    /// For multigrid: search a single disc that is not empty, and keep the vectors of all its eigenvalues.
    /// </summary>
    public bool IsCoarse { get; init; }

    /// <summary>The largest wanted λ, given the real ones found so far, in any order.</summary>
    public double End(IEnumerable<double> found) =>
        Math.Min(
            High, found.Where(lambda => lambda > Low).Order().Skip(Count - 1).FirstOrDefault(double.PositiveInfinity));
}

/// <summary>An eigenvalue with Im λ ≥ 0. A complex one stands for its conjugate too.</summary>
/// <param name="Value">λ</param>
/// <param name="Residual">‖Kx − λMx‖ / (‖Kx‖ + |λ| ‖Mx‖)</param>
/// <param name="Sign">The sign of xᵀMx for a real λ, by which it changes the inertia of K − σM.</param>
/// <param name="Vectors">x, or its real and imaginary parts; empty if they were not kept.</param>
internal sealed record Eigenpair(Complex Value, double Residual, int Sign, double[][] Vectors)
{
    /// <summary>Whether k = √λ is real.</summary>
    public bool IsPositive => Value.Imaginary == 0 && Value.Real > 0;
}
