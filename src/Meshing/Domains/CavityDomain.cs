namespace MklTE.Meshing;

/// <summary>
/// The unit cube without (1/4, 3/4)³. The steps are those through a wall, then along the cavity in x, y, z.
/// </summary>
internal sealed class CavityDomain() : GridDomain("cube-cavity", 3, [1, 2, 2, 2])
{
    public override double Measure => 0.875;

    public override double CoarsestSize => 0.25;

    protected override GridPlan Grid(int[] steps)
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
                double position = (1 + distance) / 4;
                point[axis] = fromEnd == index[axis] ? position : 1 - position;
            }
        });
    }
}
