using MathNet.Numerics.Optimization;
using MathNet.Numerics.RootFinding;

namespace MklTE.Studies;

internal readonly record struct ExactEigenvalue(double K, int Multiplicity);

/// <summary>The real eigenvalues of a <see cref="RadialProblem"/>, by a scan of its determinants.</summary>
internal static class BesselRoots
{
    // In radians of the faster field's phase at the boundary: some sixty samples for each half wave.
    private const double ScanStep = 0.05;

    // Below this phase the determinant of order 0, which falls like its fourth power, nears rounding.
    private const double ScanStart = 0.004;

    // The bound on the angular order is asymptotic, so the scan of an order starts at this share of it.
    private const double OrderMargin = 0.7;

    // A weaker η · radius has roots before the start of the scan, and higher orders underflow where theirs lie.
    private const double WeakestConductivity = 0.01, HighestBoundaryOrder = 50;

    /// <summary>The distinct real eigenvalues below a limit, ascending; none if some would be missed.</summary>
    public static List<ExactEigenvalue> Below(
        RadialProblem problem, double limit, CancellationToken cancellation = default)
    {
        double unit = 1 / (Math.Max(problem.BackgroundSlowness, problem.Slowness) * problem.Radius);
        double alongBoundary = problem.BoundaryOrder(limit), strength = Math.Abs(problem.Conductivity) * problem.Radius;
        if (strength is > 0 and < WeakestConductivity || alongBoundary > HighestBoundaryOrder)
        {
            return [];
        }

        double Start(int order) => Math.Max(
            ScanStart * unit,
            ((OrderMargin * (order - 2)) - alongBoundary) / (problem.OrdersPerPhase * problem.Radius));
        var roots = new List<ExactEigenvalue>();
        for (int order = 0; Start(order) < limit; order++)
        {
            cancellation.ThrowIfCancellationRequested();
            var found = Scan(k => problem.Determinant(order, k), Start(order), limit, ScanStep * unit);
            roots.AddRange(
                found.Where(k => k < limit).Select(k => new ExactEigenvalue(k, problem.Multiplicity(order))));
        }

        return [.. roots.OrderBy(root => root.K)];
    }

    private static IEnumerable<double> Scan(Func<double, double> f, double start, double end, double step)
    {
        (double K, double F) before = (start, double.NaN), middle = (start, f(start));
        while (before.K < end)
        {
            double k = middle.K + Math.Min(step, middle.K / 4), value = f(k);
            if (middle.F * value < 0 || value == 0)
            {
                yield return Root(f, middle.K, k);
            }
            else if (before.F / middle.F > 1 && value / middle.F > 1
                && Dip(f, before.K, k, Math.Sign(middle.F)) is { } between)
            {
                yield return Root(f, before.K, between);
                yield return Root(f, between, k);
            }

            (before, middle) = (middle, (k, value));
        }
    }

    // Two roots within one step show only as a minimum of |f|. Gives a point between them, if they exist.
    private static double? Dip(Func<double, double> f, double low, double high, int sign)
    {
        const double Tolerance = 1e-8;
        try
        {
            var lowest = GoldenSectionMinimizer.Minimum(
                ObjectiveFunction.ScalarValue(k => sign * f(k)), low, high, Tolerance * high);
            return lowest.FunctionInfoAtMinimum.Value < 0 ? lowest.MinimizingPoint : null;
        }
        catch (OptimizationException)
        {
            // The minimum was one of rounding, on a stretch where f is level.
            return null;
        }
    }

    private static double Root(Func<double, double> f, double low, double high)
    {
        // It reports failure if f stays above the tolerance, but the bracket has shrunk to rounding all the same.
        _ = Brent.TryFindRoot(f, low, high, 1e-15, 200, out double root);
        return root;
    }
}
