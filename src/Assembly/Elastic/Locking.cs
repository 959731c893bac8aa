using static System.FormattableString;

namespace MklTE.Assembly;

/// <summary>
/// A nearly incompressible solid hardly changes its volume. Elements of a low order have few such displacements, so
/// they are too stiff, and their error grows with λ/μ.
/// </summary>
internal static class Locking
{
    /// <summary>By order, the λ/μ at which the errors on a disk of a few thousand unknowns near one per cent.</summary>
    private static readonly double[] LargestRatios = [10, 20, 500, 2000];

    /// <summary>Null unless elements of this order lock at this λ/μ.</summary>
    public static string? Warning(double lameRatio, int order)
    {
        if (lameRatio <= LargestRatios[order - 1])
        {
            return null;
        }

        int enough = Array.FindIndex(LargestRatios, largest => lameRatio <= largest) + 1;
        return Invariant($"A solid is nearly incompressible (λ/μ = {lameRatio:G4}, Poisson's ratio ")
            + Invariant($"{lameRatio / (2 * (lameRatio + 1)):G6}), and elements of order {order} lock: their ")
            + "errors are many times the usual. "
            + (enough > 0 ? Invariant($"Use `order = {enough}` or more.") : "Mind the mesh error, or use `accuracy`.");
    }
}
