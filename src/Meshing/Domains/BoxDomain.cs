namespace MklTE.Meshing;

/// <summary>The unit square or cube.</summary>
internal sealed class BoxDomain(string name, int dimension)
    : GridDomain(name, dimension, [.. Enumerable.Repeat(2, dimension)])
{
    public override double Measure => 1;

    public override double CoarsestSize => 0.5;

    protected override GridPlan Grid(int[] steps) =>
        new(Array.ConvertAll(steps, GridAxis.Symmetric), (index, point) =>
        {
            for (int axis = 0; axis < point.Length; axis++)
            {
                point[axis] = (double)index[axis] / steps[axis];
            }
        });
}
