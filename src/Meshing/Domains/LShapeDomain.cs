namespace MklTE.Meshing;

/// <summary>
/// [−1/2, 1/2]² without the quadrant x &gt; 0, y &lt; 0. The steps are those of half a side, in x and in y.
/// </summary>
internal sealed class LShapeDomain() : GridDomain("lshape", 2, [2, 2])
{
    // A distance d from the corner becomes d to this power, which lifts the rate to 2 even where strong anisotropy
    // makes the corner as bad as a crack. The layers at the corner make the constant small.
    private const double Grading = 2;

    public override double Measure => 0.75;

    public override double CoarsestSize => 0.25;

    public override MeshPlan GradedPlan(int level) =>
        new CornerLayersPlan(
            Grid(Steps(level), Grading), trianglesAtCorner: 6, layers: 3 + (int)(2 * Math.Log2(level)));

    protected override GridPlan Grid(int[] steps) => Grid(steps, grading: 1);

    private static GridPlan Grid(int[] steps, double grading)
    {
        var (nx, ny) = (steps[0], steps[1]);
        return new([Axis(nx) with { Hole = (nx, 2 * nx) }, Axis(ny) with { Hole = (0, ny) }], (index, point) =>
        {
            double x = (double)(index[0] - nx) / nx, y = (double)(index[1] - ny) / ny;
            double scale = Math.Pow(Math.Max(Math.Abs(x), Math.Abs(y)), grading - 1) / 2;
            (point[0], point[1]) = (scale * x, scale * y);
        });
    }

    // Each of the three squares is symmetric in itself, so a diagonal leaves every corner.
    private static GridAxis Axis(int half) => new(2 * half, step => 2 * (step % half) >= half);
}
