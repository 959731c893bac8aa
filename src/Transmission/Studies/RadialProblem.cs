using MathNet.Numerics;
using MklTE.Assembly;
using MklTE.Meshing;
using MklTE.Problems;

namespace MklTE.Studies;

/// <summary>
/// A disk, ring or ball with constant A = a I and n. Separating variables leaves, for each angular order m, a
/// determinant of Bessel functions whose roots are the eigenvalues. A, n and η are relative to the background.
/// </summary>
internal sealed record RadialProblem(int Dimension, double InnerRadius, double Radius, double A, double N)
{
    /// <summary>Smaller values of a Bessel function are about to lose their digits.</summary>
    private const double Underflow = 1e-290;

    /// <summary>The wavenumber of v, over k.</summary>
    public double BackgroundSlowness { get; init; } = 1;

    /// <summary>η / A_b</summary>
    public double Conductivity { get; init; }

    /// <summary>The wavenumber of w, over k.</summary>
    public double Slowness => BackgroundSlowness * Math.Sqrt(N / A);

    /// <summary>
    /// Roots of order m lie above about k = m / (radius · this). Either a field propagates there, or both decay from
    /// the boundary and their fluxes agree: a² (m² − n x²/a) = m² − x², with x = k · radius.
    /// </summary>
    public double OrdersPerPhase =>
        BackgroundSlowness * Math.Sqrt(Math.Max(Math.Max(1, N / A), A == 1 ? 0 : (1 - (A * N)) / (1 - (A * A))));

    /// <summary>Null unless the problem is of this kind.</summary>
    public static RadialProblem? Of(ProblemDescription problem)
    {
        var around = problem.Regions.Aggregate(problem.Medium, (outer, region) => region.Medium.Over(outer));
        if (problem.IsElastic || problem.Mesh.Domain is not { Dimension: var dimension } domain
            || Isotropic(around.With(problem.Parameters), dimension) is not var (a, n)
            || Isotropic(problem.ResolvedBackground, dimension) is not var (outerA, outerN)
            || (problem.Conductivity?.With(problem.Parameters).Formula ?? new(0)).Constant is not { } eta)
        {
            return null;
        }

        RadialProblem Between(double inner, double outer) => new(dimension, inner, outer, a / outerA, n / outerN)
        {
            BackgroundSlowness = Math.Sqrt(outerN / outerA),
            Conductivity = eta / outerA,
        };

        return domain switch
        {
            DiskDomain => Between(0, DiskDomain.Radius),
            RingDomain => Between(RingDomain.InnerRadius, RingDomain.OuterRadius),
            BallDomain => Between(0, BallDomain.Radius),
            _ => null,
        };
    }

    /// <summary>
    /// About the highest order of a wave along the conductive boundary up to a k: (A − 1) ξ² − η ξ = k² (n − 1) / 2.
    /// </summary>
    public double BoundaryOrder(double k)
    {
        double pull = Math.Pow(BackgroundSlowness * k, 2) * (N - 1) / 2;
        double wavenumber = A == 1
            ? -pull / Conductivity
            : Math.Sqrt(Math.Abs(pull / (A - 1))) + Math.Max(0, Conductivity / (A - 1));
        return Conductivity == 0 ? 0 : Radius * Math.Max(0, wavenumber);
    }

    public int Multiplicity(int order) => Dimension == 3 ? (2 * order) + 1 : Math.Min(order + 1, 2);

    /// <summary>Scaled to a size near 1. NaN where the Bessel functions underflow.</summary>
    public double Determinant(int order, double k)
    {
        if (InnerRadius == 0)
        {
            double[] w = Trace(SpecialFunctions.BesselJ, order, Slowness * k, A, 0),
                v = Trace(SpecialFunctions.BesselJ, order, BackgroundSlowness * k, 1, Conductivity);
            return (w[0] * v[1]) - (w[1] * v[0]);
        }

        // Laplace's expansion by the two columns of w.
        double[] ofW = Minors(order, Slowness * k, A, 0), ofV = Minors(order, BackgroundSlowness * k, 1, Conductivity);
        return (ofW[0] * ofV[5]) - (ofW[1] * ofV[4]) + (ofW[2] * ofV[3]) + (ofW[3] * ofV[2]) - (ofW[4] * ofV[1])
            + (ofW[5] * ofV[0]);
    }

    private static (double A, double N)? Isotropic(MediumDescription medium, int dimension) =>
        (medium.Tensor is null ? SymmetricTensor.Identity : medium.Tensor.Constant) is { Xy: 0, Xz: 0, Yz: 0 } a
        && a.Yy == a.Xx && (dimension == 2 || a.Zz == a.Xx)
        && (medium.Index is null ? 1 : medium.Index.Formula.Constant) is { } n
            ? (a.Xx, n)
            : null;

    private double[] Minors(int order, double wavenumber, double a, double eta)
    {
        double[] j = Trace(SpecialFunctions.BesselJ, order, wavenumber, a, eta),
            y = Trace(SpecialFunctions.BesselY, order, wavenumber, a, eta);
        double Minor(int row, int other) => (j[row] * y[other]) - (j[other] * y[row]);
        return [Minor(0, 1), Minor(0, 2), Minor(0, 3), Minor(1, 2), Minor(1, 3), Minor(2, 3)];
    }

    // Value and r · flux on each boundary, up to a factor. Spherical functions are those of half-integer order over √x.
    private double[] Trace(Func<double, double, double> bessel, int order, double wavenumber, double a, double eta)
    {
        double index = Dimension == 3 ? order + 0.5 : order;
        double[] On(double radius, int outward)
        {
            double x = wavenumber * radius, value = bessel(index, x);
            return [value, (a * ((order * value) - (x * bessel(index + 1, x)))) + (outward * radius * eta * value)];
        }

        double[] trace = InnerRadius == 0 ? On(Radius, 1) : [.. On(Radius, 1), .. On(InnerRadius, -1)];
        double length = trace.Aggregate(0.0, double.Hypot);
        return Array.ConvertAll(trace, entry => length > Underflow ? entry / length : double.NaN);
    }
}
