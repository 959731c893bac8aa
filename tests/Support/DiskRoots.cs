using System.Numerics;
using MathNet.Numerics;
using MathNet.Numerics.RootFinding;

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

    /// <summary>
    /// How many λ have |k| under a radius, with their copies and conjugates, by the argument principle on a quarter
    /// of the circle. It is for A = I, where the determinant of order m has a zero of order 2m + 2 at k = 0.
    /// </summary>
    public int CountWithin(double radius)
    {
        const double LongestTurn = 1;
        int orders = (int)(Radius * radius * Math.Max(1, Math.Sqrt(N))) + 2, arcs = 4 * orders;
        double Turn(int order, double from, double to)
        {
            Complex At(double angle) => Determinant(order, Complex.FromPolarCoordinates(radius, angle));
            double turn = (At(to) / At(from)).Phase, middle = (from + to) / 2;
            return Math.Abs(turn) < LongestTurn ? turn : Turn(order, from, middle) + Turn(order, middle, to);
        }

        double Angle(int arc) => Math.PI / 2 * arc / arcs;
        int Count(int order) => (int)Math.Round(
            Enumerable.Range(0, arcs).Sum(arc => Turn(order, Angle(arc), Angle(arc + 1))) / Math.PI) - order - 1;
        return Enumerable.Range(0, orders).Sum(order => Math.Min(order + 1, 2) * Count(order));
    }

    /// <summary>
    /// With A = I, a complex root reaches the axis only where J(kR) and J(√n kR) vanish together. A real root meets
    /// it there. This tells whether that happens near k on the way to another index.
    /// </summary>
    public bool TouchesAxis(int order, double k, double otherN)
    {
        double J(double x) => SpecialFunctions.BesselJ(order, x);
        return Brent.TryFindRoot(J, (Radius * k) - 1.5, (Radius * k) + 1.5, 1e-10, 100, out double zero)
            && J(Math.Sqrt(N) * zero) * J(Math.Sqrt(otherN) * zero) <= 0;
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
