using MklTE.Meshing;
using static System.FormattableString;

namespace MklTE.Assembly;

/// <summary>
/// A nearly incompressible solid hardly changes its volume. Elements of a low order have few such displacements, so
/// they are too stiff, and their error grows with λ/μ.
/// </summary>
internal static class Locking
{
    /// <summary>Null unless the elements lock at this λ/μ.</summary>
    public static string? Warning(double lameRatio, LagrangeBasis basis)
    {
        if (lameRatio <= LargestRatio(basis.Dimension, basis.Order))
        {
            return null;
        }

        int enough = Enumerable.Range(1, LagrangeBasis.MaxOrder)
            .FirstOrDefault(order => lameRatio <= LargestRatio(basis.Dimension, order), LagrangeBasis.MaxOrder);
        return Invariant($"A solid is nearly incompressible (λ/μ = {lameRatio:G4}, Poisson's ratio ")
            + Invariant($"{lameRatio / (2 * (lameRatio + 1)):G6}), and elements of order {basis.Order} lock: their ")
            + Invariant($"errors are many times the usual. Use `order = {enough}`, or `accuracy`.");
    }

    // Up to these ratios the errors on disks and balls stay within about five times those for λ = μ.
    private static double LargestRatio(int dimension, int order) => (dimension, order) switch
    {
        (_, 1) => 10,
        (_, 2) => 50,
        (_, 3) => 500,
        _ => double.PositiveInfinity,
    };
}
