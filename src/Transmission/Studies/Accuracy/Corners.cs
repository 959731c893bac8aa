using MklTE.Assembly;
using MklTE.Meshing;

namespace MklTE.Studies;

/// <summary>Where a mode can be singular: the vertices at which the boundary or an interface is not smooth.</summary>
internal static class Corners
{
    /// <summary>The cosine of the largest angle that the curved faces of one smooth surface may leave.</summary>
    private const double Smooth = 0.9995;

    public static IEnumerable<int> Of(Mesh mesh, Workers workers)
    {
        var firstNormal = new Dictionary<int, Point3>();
        var corners = new SortedSet<int>();
        foreach (var surface in SurfaceFace.AllOf(mesh, workers))
        {
            foreach (int corner in surface.Corners)
            {
                int vertex = mesh.Cell(surface.Face.Cell)[corner];
                var normal = surface.Normal(surface.At(each => each == corner ? 1 : 0));
                firstNormal.TryAdd(vertex, normal);

                // The two sides of a crack have opposite normals. Those of an interface have no fixed direction.
                double cosine = normal.Dot(firstNormal[vertex]);
                if ((surface.CellBeyond is null ? cosine : Math.Abs(cosine)) < Smooth)
                {
                    corners.Add(vertex);
                }
            }
        }

        return corners;
    }
}
