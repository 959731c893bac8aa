namespace MklTE.Meshing;

/// <summary>
/// A smooth map from a few parameters to space. The parameters are given at the vertices and vary linearly on each
/// cell, so a cell's map has derivatives of order m that shrink like hᵐ, as elements of high order need.
/// </summary>
internal abstract class Chart(int dimension, int parameterCount)
{
    private const int VerticesPerChunk = 16384;

    public int Dimension => dimension;

    public int ParameterCount => parameterCount;

    /// <summary>The curved mesh with these parameters [vertices, <see cref="ParameterCount"/>].</summary>
    public Mesh MeshOf(double[] parameters, int[] cells, int[] regions, Workers workers)
    {
        int vertices = parameters.Length / parameterCount;
        var points = GC.AllocateUninitializedArray<double>(vertices * dimension);
        workers.For(vertices, VerticesPerChunk, (start, end) =>
        {
            for (int vertex = start; vertex < end; vertex++)
            {
                Map(parameters.AsSpan(vertex * parameterCount), [], points.AsSpan(vertex * dimension), []);
            }
        });
        return new(dimension, points, cells, regions) { Curved = new Geometry(this, parameters, cells) };
    }

    /// <summary>
    /// Gives the point, and in column j of the Jacobian its derivative along row j of the directions, if any.
    /// </summary>
    protected abstract void Map(
        ReadOnlySpan<double> parameters, ReadOnlySpan<double> directions, Span<double> point, Span<double> jacobian);

    private sealed class Geometry(Chart chart, double[] parameters, int[] cells) : CurvedGeometry
    {
        public override void Map(int cell, ReadOnlySpan<double> reference, Span<double> point, Span<double> jacobian)
        {
            int count = chart.ParameterCount, dimension = chart.Dimension;
            var corners = cells.AsSpan(cell * (dimension + 1), dimension + 1);
            var origin = parameters.AsSpan(corners[0] * count, count);
            Span<double> here = stackalloc double[count], directions = stackalloc double[dimension * count];
            origin.CopyTo(here);
            for (int j = 0; j < dimension; j++)
            {
                var corner = parameters.AsSpan(corners[j + 1] * count, count);
                for (int m = 0; m < count; m++)
                {
                    directions[(j * count) + m] = corner[m] - origin[m];
                    here[m] += reference[j] * (corner[m] - origin[m]);
                }
            }

            chart.Map(here, directions, point, jacobian);
        }
    }
}
