namespace MklTE.Meshing;

/// <summary>
/// The ring between the radii 1/4 and 1/2. The steps are those across and around it. Its triangles are nearly
/// equilateral in (ln r, θ), and so in the plane too.
/// </summary>
internal sealed class RingDomain() : GridDomain("ring", 2, [1, 8])
{
    public const double InnerRadius = 0.25;
    public const double OuterRadius = 0.5;

    public override double Measure => Math.PI * ((OuterRadius * OuterRadius) - (InnerRadius * InnerRadius));

    public override double CoarsestSize => 0.28;

    protected override int FirstLevel => 2;

    protected override GridPlan Grid(int[] steps)
    {
        var (across, around) = (steps[0], steps[1]);
        GridAxis[] axes = [new(across, _ => true), new(around, _ => false) { IsClosed = true }];
        return new(axes, Place, new PolarChart(2));

        void Place(ReadOnlySpan<int> index, Span<double> parameters)
        {
            (parameters[1], parameters[0]) = double.SinCosPi(((2.0 * index[1]) + index[0]) / around);
            parameters[2] = InnerRadius * Math.Pow(OuterRadius / InnerRadius, (double)index[0] / across);
        }
    }
}
