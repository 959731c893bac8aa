using System.Numerics;

namespace MklTE.Eigen;

/// <summary>Which eigenvalues are wanted: the Count smallest real λ &gt; Low, as far as they lie below High.</summary>
internal sealed record SpectrumRequest
{
    private const double UsualTolerance = 1e-8;

    /// <summary>The error of λ is far smaller than the residual, so up to this one it keeps its eight digits.</summary>
    private const double LargestRoundedResidual = 1e-5;

    public int Count { get; init; } = int.MaxValue;

    public double Low { get; init; }

    public double High { get; init; } = double.PositiveInfinity;

    /// <summary>Also every other eigenvalue with a modulus between Low and the end of the search.</summary>
    public bool Complex { get; init; }

    /// <summary>
    /// Limits those to the box over Low and High that <see cref="HeightFor"/> gives. One disc around the box holds
    /// them, where a ring of moduli takes a disc from zero.
    /// </summary>
    public bool IsBox { get; init; }

    public bool IsRing => Complex && !IsBox;

    /// <summary>A box that serves the caller as well as this ring does, for a search that can use one.</summary>
    public SpectrumRequest? Box { get; init; }

    /// <summary>Whether to keep the vectors of all the eigenvalues that are met, wanted or not.</summary>
    public bool KeepsAllVectors { get; init; }

    /// <summary>The λ up to which all are to converge, given that of the last one counted.</summary>
    public Func<double, double> Extend { get; init; } = lambda => lambda;

    /// <summary>
    /// Whether a study has added a margin to what it needs. That is not to cost a factor of the whole pencil, so
    /// multigrid takes a rougher coarse level before it gives way.
    /// </summary>
    public bool IsWidened { get; init; }

    public double Tolerance { get; init; } = UsualTolerance;

    public KrylovMethod Method { get; init; }

    /// <summary>How many eigenvalues of any kind may converge beyond twice the real ones found.</summary>
    public int SpareEigenvalues { get; init; } = 3000;

    /// <summary>A guess at the middle of the wanted eigenvalues. It affects only the speed.</summary>
    public required double FirstShift { get; init; }

    /// <summary>
    /// For a direct search: the <see cref="Spectrum.Blends"/> of a problem much like this one, to start from. Even an
    /// empty list asks for those of this one.
    /// </summary>
    public IReadOnlyList<double[]>? Start { get; init; }

    /// <summary>How far to search on, given the largest wanted λ.</summary>
    public Func<double, double> ReachFor { get; init; } = lambda => lambda;

    /// <summary>How far above the real axis to search, given the largest wanted λ.</summary>
    public Func<double, double> HeightFor { get; init; } = _ => 0;

    /// <summary>
    /// For multigrid: search a single disc that is not empty, and keep the vectors of all its eigenvalues.
    /// </summary>
    public bool IsCoarse { get; init; }

    /// <summary>
    /// The residual that will do. A mode far longer than the cells, or nearly constant in a stiff region, may be
    /// unable to reach the usual tolerance in double precision. A stricter one was chosen on purpose, and is not
    /// waived.
    /// </summary>
    public double LargestResidual(double roundingLevel) => Tolerance >= UsualTolerance && roundingLevel > Tolerance
        ? Math.Max(Tolerance, Math.Min(roundingLevel, LargestRoundedResidual))
        : Tolerance;

    public bool Accepts(Eigenpair pair) => pair.Residual <= LargestResidual(pair.RoundingLevel);

    /// <summary>Whether a value is so far below the range that even a poor residual cannot bring it in.</summary>
    public bool IsBelowRange(Complex lambda) => lambda.Magnitude < 0.9 * Low;

    /// <summary>The largest wanted λ, given the real ones found so far, in any order.</summary>
    /// <param name="found">The real eigenvalues.</param>
    /// <param name="spare">How many of them may yet prove not to count.</param>
    public double End(IEnumerable<double> found, int spare = 0)
    {
        var beyondCount = found.Where(lambda => lambda > Low).Order().Skip(Count - 1).Skip(spare);
        return Math.Min(High, Extend(beyondCount.FirstOrDefault(double.PositiveInfinity)));
    }
}

/// <summary>An eigenvalue with Im λ ≥ 0. A complex one stands for its conjugate too.</summary>
/// <param name="Value">λ</param>
/// <param name="Residual">‖Kx − λMx‖ / (‖Kx‖ + |λ| ‖Mx‖)</param>
/// <param name="Sign">The sign of xᵀMx for a real λ, by which it changes the inertia of K − σM.</param>
/// <param name="Vectors">x, or its real and imaginary parts; empty if they were not kept.</param>
internal sealed record Eigenpair(Complex Value, double Residual, int Sign, double[][] Vectors)
{
    /// <summary>The residual that the rounding of x alone can cause.</summary>
    public double RoundingLevel { get; init; }

    /// <summary>√λ, with Re k ≥ 0 and Im k ≥ 0.</summary>
    public Complex K => Complex.Sqrt(Value);

    /// <summary>Whether k = √λ is real.</summary>
    public bool IsPositive => Value.Imaginary == 0 && Value.Real > 0;
}
