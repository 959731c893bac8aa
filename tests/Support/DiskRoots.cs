using System.Numerics;
using MathNet.Numerics;

namespace MklTE.Tests.Support;

/// <summary>The roots, real or complex, of the Bessel determinants of the built-in disk with A = a I.</summary>
internal sealed record DiskRoots(double A, double N)
{
    private const double Radius = 0.5;

    /// <summary>The root that a value stands for, with its angular order.</summary>
    public (Complex K, int Order) Nearest(Complex k)
    {
        int orders = (int)(Radius * k.Magnitude * Math.Max(1, Math.Sqrt(N / A))) + 4;
        int order = Enumerable.Range(0, orders).MinBy(each => NewtonStep(each, k).Magnitude);
        return (From(order, k), order);
    }

    /// <summary>Newton's method, for one angular order.</summary>
    public Complex From(int order, Complex k)
    {
        for (int step = 0; step < 8; step++)
        {
            k -= NewtonStep(order, k);
        }

        return k;
    }

    /// <summary>dk/da and dk/dn, by central differences of the roots.</summary>
    public (Complex ByA, Complex ByN) Derivatives(int order, Complex k)
    {
        const double Step = 2e-6;
        Complex Root(double a, double n) => new DiskRoots(a * A, n * N).From(order, k);
        return (
            (Root(1 + Step, 1) - Root(1 - Step, 1)) / (2 * Step * A),
            (Root(1, 1 + Step) - Root(1, 1 - Step)) / (2 * Step * N));
    }

    private Complex NewtonStep(int order, Complex k)
    {
        const double Step = 1e-6;
        return 2 * Step * Determinant(order, k) / (Determinant(order, k + Step) - Determinant(order, k - Step));
    }

    private Complex Determinant(int order, Complex k)
    {
        (Complex Value, Complex Flux) Trace(Complex x) => (
            SpecialFunctions.BesselJ(order, x),
            (order * SpecialFunctions.BesselJ(order, x)) - (x * SpecialFunctions.BesselJ(order + 1, x)));
        var (w, v) = (Trace(Math.Sqrt(N / A) * Radius * k), Trace(Radius * k));
        return (w.Value * v.Flux) - (A * w.Flux * v.Value);
    }
}
