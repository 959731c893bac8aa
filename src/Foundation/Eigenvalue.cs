using System.Collections.ObjectModel;
using System.Numerics;

namespace MklTE;

/// <summary>A real transmission eigenvalue. A multiple one appears once for each copy.</summary>
public sealed record Eigenvalue
{
    internal Eigenvalue(double lambda, double residual, double? errorEstimate = null) =>
        (Lambda, Residual, ErrorEstimate) = (lambda, residual, errorEstimate);

    /// <summary>The wavenumber k.</summary>
    public double K => Math.Sqrt(Lambda);

    /// <summary>λ = k².</summary>
    public double Lambda { get; }

    /// <summary>‖Kx − λMx‖ / (‖Kx‖ + |λ| ‖Mx‖) of its eigenvector x.</summary>
    public double Residual { get; }

    /// <summary>dk/dθ for each parameter θ of the media. Empty unless derivatives were asked for.</summary>
    public IReadOnlyDictionary<string, double> Derivatives { get; internal init; } =
        ReadOnlyDictionary<string, double>.Empty;

    /// <summary>The parameters by which the eigenvalues of one solve were differentiated.</summary>
    internal static string[] DerivativeNames(IEnumerable<Eigenvalue> real, IEnumerable<ComplexEigenvalue> complex) =>
        [.. real.FirstOrDefault()?.Derivatives.Keys ?? complex.FirstOrDefault()?.Derivatives.Keys ?? []];

    /// <summary>The estimated relative discretization error of k, where it is known.</summary>
    public double? ErrorEstimate { get; internal init; }

    /// <summary>
    /// The likely relative error that the mesh leaves in k, from its mode alone. It is mostly right to a factor of 3,
    /// and is not given beside an <see cref="ErrorEstimate"/>.
    /// </summary>
    public double? MeshError { get; internal init; }
}

/// <summary>One of a conjugate pair of complex transmission eigenvalues.</summary>
public sealed record ComplexEigenvalue
{
    internal ComplexEigenvalue(Complex k, double residual) => (K, Residual) = (k, residual);

    /// <summary>The wavenumber, with Re k ≥ 0 and Im k &gt; 0.</summary>
    public Complex K { get; }

    /// <summary>‖Kx − λMx‖ / (‖Kx‖ + |λ| ‖Mx‖) of its eigenvector x.</summary>
    public double Residual { get; }

    /// <summary>dk/dθ for each parameter θ of the media. Empty unless derivatives were asked for.</summary>
    public IReadOnlyDictionary<string, Complex> Derivatives { get; internal init; } =
        ReadOnlyDictionary<string, Complex>.Empty;

    /// <summary>The estimated discretization error of k, relative to |k|, where it is known.</summary>
    public double? ErrorEstimate { get; internal init; }
}
