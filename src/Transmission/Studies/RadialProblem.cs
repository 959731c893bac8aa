using MathNet.Numerics;
using MklTE.Assembly;
using MklTE.Meshing;
using MklTE.Problems;

namespace MklTE.Studies;

/// <summary>
/// A disk, ring or ball with constant A = a I and n. Separating variables leaves, for each angular order m, a
/// determinant of Bessel functions whose roots are the eigenvalues.
/// </summary>
internal sealed record RadialProblem(int Dimension, double InnerRadius, double Radius, double A, double N)
{
    /// <summary>The wavenumber of w, over k.</summary>
    public double Slowness => Math.Sqrt(N / A);

    /// <summary>
    /// Roots of order m lie above about k = m / (radius · this). Either a field propagates there, or both decay from
    /// the boundary and their fluxes agree: a² (m² − n x²/a) = m² − x², with x = k · radius.
    /// </summary>
    public double OrdersPerPhase =>
        Math.Sqrt(Math.Max(Math.Max(1, N / A), A == 1 ? 0 : (1 - (A * N)) / (1 - (A * A))));

    /// <summary>Null unless the problem is of this kind.</summary>
    public static RadialProblem? Of(ProblemDescription problem)
    {
        if (PhysicsCheck.BeyondPaper(problem) is not null)
        {
            return null;
        }

        var medium = problem.Regions.Aggregate(problem.Medium, (around, region) => region.Medium.Over(around))
            .With(problem.Parameters);
        var tensor = medium.Tensor is null ? SymmetricTensor.Identity : medium.Tensor.Constant;
        if (tensor is not { Xy: 0, Xz: 0, Yz: 0 } a || a.Yy != a.Xx
            || (medium.Index is null ? 1 : medium.Index.Formula.Constant) is not { } n)
        {
            return null;
        }

        return problem.Mesh.Domain switch
        {
            DiskDomain => new(2, 0, DiskDomain.Radius, a.Xx, n),
            RingDomain => new(2, RingDomain.InnerRadius, RingDomain.OuterRadius, a.Xx, n),
            BallDomain when a.Zz == a.Xx => new(3, 0, BallDomain.Radius, a.Xx, n),
            _ => null,
        };
    }

    public int Multiplicity(int order) => Dimension == 3 ? (2 * order) + 1 : Math.Min(order + 1, 2);

    /// <summary>Scaled to a size near 1. NaN where the Bessel functions underflow.</summary>
    public double Determinant(int order, double k)
    {
        if (InnerRadius == 0)
        {
            double[] w = Trace(SpecialFunctions.BesselJ, order, Slowness * k, A),
                v = Trace(SpecialFunctions.BesselJ, order, k, 1);
            return (w[0] * v[1]) - (w[1] * v[0]);
        }

        // Laplace's expansion by the two columns of w.
        double[] ofW = Minors(order, Slowness * k, A), ofV = Minors(order, k, 1);
        return (ofW[0] * ofV[5]) - (ofW[1] * ofV[4]) + (ofW[2] * ofV[3]) + (ofW[3] * ofV[2]) - (ofW[4] * ofV[1])
            + (ofW[5] * ofV[0]);
    }

    private double[] Minors(int order, double wavenumber, double a)
    {
        double[] j = Trace(SpecialFunctions.BesselJ, order, wavenumber, a),
            y = Trace(SpecialFunctions.BesselY, order, wavenumber, a);
        double Minor(int row, int other) => (j[row] * y[other]) - (j[other] * y[row]);
        return [Minor(0, 1), Minor(0, 2), Minor(0, 3), Minor(1, 2), Minor(1, 3), Minor(2, 3)];
    }

    // Value and r · flux on each boundary, up to a factor. Spherical functions are those of half-integer order over √x.
    private double[] Trace(Func<double, double, double> bessel, int order, double wavenumber, double a)
    {
        double index = Dimension == 3 ? order + 0.5 : order;
        double[] On(double radius)
        {
            double x = wavenumber * radius, value = bessel(index, x);
            return [value, a * ((order * value) - (x * bessel(index + 1, x)))];
        }

        double[] trace = InnerRadius == 0 ? On(Radius) : [.. On(Radius), .. On(InnerRadius)];
        double length = trace.Aggregate(0.0, double.Hypot);
        return Array.ConvertAll(trace, entry => entry / length);
    }
}
