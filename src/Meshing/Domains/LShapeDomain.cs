namespace MklTE.Meshing;

/// <summary>
/// [−1/2, 1/2]² without the quadrant x &gt; 0, y &lt; 0. The steps are those of half a side, in x and in y.
/// </summary>
internal sealed class LShapeDomain() : GridDomain("lshape", 2, [2, 2])
{
    public override double Measure => 0.75;

    public override double CoarsestSize => 0.25;

    protected override GridPlan Grid(int[] steps)
    {
        var (nx, ny) = (steps[0], steps[1]);
        return new([Axis(nx) with { Hole = (nx, 2 * nx) }, Axis(ny) with { Hole = (0, ny) }], (index, point) =>
        {
            double x = (double)(index[0] - nx) / nx, y = (double)(index[1] - ny) / ny;
            (point[0], point[1]) = (x / 2, y / 2);
        });
    }

    // Each of the three squares is symmetric in itself, so a diagonal leaves every corner.
    private static GridAxis Axis(int half) => new(2 * half, step => 2 * (step % half) >= half);
}
