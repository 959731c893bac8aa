using MklTE.Meshing;
using MklTE.Planning;

namespace MklTE.Studies;

/// <summary>
/// The regular meshes of a built-in domain whose modes are smooth. They are exact in shape, and their symmetry keeps
/// the copies of an eigenvalue equal.
/// </summary>
internal sealed class RegularLadder(BuiltInDomain domain, int level, int order, double accuracy) : Ladder(accuracy)
{
    /// <summary>Convex corners leave at least this power of the edge length.</summary>
    private const double LeastRate = 2;

    private (int Level, double Error)? before;
    private bool hasStarted;

    public override Rung Next(Run run)
    {
        level = hasStarted ? NextLevel() : level;
        hasStarted = true;
        return new(order, PlannedMesh.Of(domain, level));
    }

    private int NextLevel()
    {
        if (Map?.Likely is not { } error)
        {
            return 2 * level;
        }

        double rate = before is var (coarser, larger)
            ? Math.Clamp(Math.Log(larger / error) / Math.Log((double)level / coarser), LeastRate, 2 * order)
            : 2 * order;
        double shrinking = Math.Pow(Math.Max(error / Goal, LeastGain), 1 / rate);
        double most = Math.Pow(MostGrowth(domain.Dimension), 1.0 / domain.Dimension);

        // A way too long for one step is shared out evenly.
        shrinking = shrinking <= most ? shrinking : Math.Min(most, Math.Sqrt(shrinking));
        before = (level, error);
        return Math.Max(level + 1, (int)Math.Ceiling(shrinking * level));
    }
}
