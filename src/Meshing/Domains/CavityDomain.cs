namespace MklTE.Meshing;

/// <summary>
/// The unit cube without (1/4, 3/4)³. The steps are those through a wall, then along the cavity in x, y, z.
/// </summary>
internal sealed class CavityDomain() : GridDomain("cube-cavity", 3, [1, 2, 2, 2])
{
    // A distance d from the planes of the cavity's faces becomes d to this power, which lifts the rate from 4/3 to
    // over 2. More would leave the cells in between too large for the waves, on meshes that fit in memory.
    private const double Grading = 1.6;

    public override double Measure => 0.875;

    public override double CoarsestSize => 0.25;

    public override MeshPlan GradedPlan(int level) => Grid(Steps(level), Grading);

    protected override GridPlan Grid(int[] steps) => Grid(steps, grading: 1);

    private static GridPlan Grid(int[] steps, double grading)
    {
        int wall = steps[0];
        GridAxis[] axes =
        [
            .. steps[1..].Select(along => GridAxis.Symmetric(along + (2 * wall)) with { Hole = (wall, wall + along) }),
        ];
        return new(axes, (index, point) =>
        {
            for (int axis = 0; axis < 3; axis++)
            {
                // The signed distance from the nearer face of the cavity, from −1 at the outside to 1 at the centre.
                int fromEnd = Math.Min(index[axis], axes[axis].Steps - index[axis]);
                double distance = (fromEnd - wall) / (fromEnd < wall ? wall : steps[axis + 1] / 2.0);
                double position = (1 + Math.CopySign(Math.Pow(Math.Abs(distance), grading), distance)) / 4;
                point[axis] = fromEnd == index[axis] ? position : 1 - position;
            }
        });
    }
}
