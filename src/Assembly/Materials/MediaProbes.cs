using MklTE.Meshing;

namespace MklTE.Assembly;

/// <summary>
/// The values of media at fixed places of a mesh, by which media are compared. K and M are affine in them. They are
/// given in units of one background, so that neither stiffness nor density outweighs the other in any system of units.
/// </summary>
internal sealed class MediaProbes(Mesh mesh, int[] cells, Media typical)
{
    private const int SampledFaces = 200;

    private readonly Coefficients unit = typical.BackgroundAtCentroid(mesh, 0);
    private readonly Lazy<(Point3[] Points, double Extent)> boundary = new(() => SampleBoundary(mesh));

    /// <summary>The 1 at each cell stands for the usual background, from which another is counted.</summary>
    public double[] Values(Media media)
    {
        List<double> values = [];
        foreach (int cell in cells)
        {
            values.Add(1);
            values.AddRange(Entries(media.AtCentroid(mesh, cell)));
            values.AddRange(Entries(media.BackgroundAtCentroid(mesh, cell)).Zip(Entries(unit), (a, b) => a - b));
        }

        return [.. values, .. Conductivities(media)];
    }

    private static (Point3[] Points, double Extent) SampleBoundary(Mesh mesh)
    {
        var faces = mesh.Topology(new(1)).BoundaryFaces;
        Point3[] points = [.. Enumerable.Range(0, SampledFaces)
            .Select(sample => Facets.Centre(mesh, faces[(long)sample * faces.Length / SampledFaces]))];
        return (points, points.Max(point => (point - points[0]).Length));
    }

    private double[] Entries(Coefficients medium)
    {
        var (xx, yy, zz, xy, xz, yz) = 1 / unit.Tensor.Xx * medium.Tensor;
        return [xx, yy, zz, xy, xz, yz, medium.Index / unit.Index, medium.FirstLame / unit.Tensor.Xx];
    }

    // η is a tensor over a length.
    private double[] Conductivities(Media media)
    {
        if (media.Conductivity is not { } eta)
        {
            return new double[SampledFaces];
        }

        var (points, extent) = boundary.Value;
        return Array.ConvertAll(points, point => eta(point.X, point.Y, point.Z) * extent / unit.Tensor.Xx);
    }
}
