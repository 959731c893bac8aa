namespace MklTE.Meshing;

/// <summary>
/// The unit cube without the cylinder of radius 1/4 along z through its centre. The steps are those from the hole to
/// the outside, along half a side, and along z.
/// </summary>
internal sealed class DrilledDomain() : GridDomain("cube-drilled", 3, [1, 1, 3])
{
    private const double HoleRadius = 0.25;

    public override double Measure => 1 - (Math.PI * HoleRadius * HoleRadius);

    public override double CoarsestSize => 1.0 / 3;

    protected override GridPlan Grid(int[] steps)
    {
        var (across, half, height) = (steps[0], steps[1], steps[2]);

        // The rectangles are skew toward the cube's edges, and take their shorter diagonal.
        GridAxis[] axes =
        [
            new(across, _ => true),
            new(8 * half, step => step / half % 2 == 0)
            {
                IsClosed = true,
                IsCrease = vertex => vertex % (2 * half) == 0,
            },
            GridAxis.Symmetric(height),
        ];
        return new(axes, Place, new PolarChart(3));

        void Place(ReadOnlySpan<int> index, Span<double> parameters)
        {
            // The way around starts at the corner (1, 0), and the square's point lies on the side given by the quarter.
            var (quarter, step) = Math.DivRem(index[1], 2 * half);
            double outward = (double)index[0] / across, along = (double)(step - half) / half;
            var (sin, cos) = double.SinCosPi(quarter / 2.0);
            (parameters[1], parameters[0]) = double.SinCosPi((quarter / 2.0) + (along / 4));
            parameters[2] = (1 - outward) * HoleRadius;
            parameters[3] = (1 + (outward * (cos - (along * sin)))) / 2;
            parameters[4] = (1 + (outward * (sin + (along * cos)))) / 2;
            parameters[5] = (double)index[2] / height;
        }
    }
}
