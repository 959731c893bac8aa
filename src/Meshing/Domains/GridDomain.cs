namespace MklTE.Meshing;

/// <summary>
/// A domain meshed by a grid. A few numbers of steps describe it; at level 1 they are the proportions.
/// </summary>
internal abstract class GridDomain(string name, int dimension, int[] proportions) : BuiltInDomain(name, dimension)
{
    // Enough to reach the next level in each number of steps.
    private const int VariantReach = 4;

    public override MeshPlan Plan(int level) => Grid(Steps(level));

    protected int[] Steps(int level) => Array.ConvertAll(proportions, steps => steps * level);

    protected abstract GridPlan Grid(int[] steps);

    protected override IEnumerable<MeshPlan> Variants(int level)
    {
        IEnumerable<int[]> choices = [[]];
        foreach (int proportion in proportions)
        {
            var near = Enumerable.Range((proportion * level) - VariantReach, (2 * VariantReach) + 1)
                .Where(steps => steps > 0);
            choices = choices.SelectMany(_ => near, (chosen, steps) => (int[])[.. chosen, steps]);
        }

        return choices.OrderBy(Distortion).Select(Grid);
    }

    private double Distortion(int[] steps)
    {
        double[] levels = [.. steps.Zip(proportions, (count, proportion) => (double)count / proportion)];
        return levels.Max() / levels.Min();
    }
}
