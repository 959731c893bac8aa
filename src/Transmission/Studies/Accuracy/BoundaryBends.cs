using MklTE.Meshing;
using MklTE.Meshing.Checks;

namespace MklTE;

/// <summary>The angles by which the boundary of a mesh turns from one straight face to the next.</summary>
internal static class BoundaryBends
{
    /// <summary>A larger bend is a corner that is meant, and not a piece of a curve.</summary>
    public const double Corner = 0.7;

    /// <summary>True if neither the boundary nor a surface between regions has a corner.</summary>
    public static bool AreAllSlight(Mesh mesh, Workers workers)
    {
        // Each region costs a pass over the mesh, and with more than these some surely meet at a corner.
        const int MostRegions = 16;
        int[] regions = [.. mesh.Regions.Distinct()];
        Mesh Part(int region)
        {
            int[] cells = [.. mesh.Cells.Where((_, entry) => mesh.Regions[entry / mesh.VerticesPerCell] == region)];
            return new(mesh.Dimension, mesh.Points, cells, new int[cells.Length / mesh.VerticesPerCell]);
        }

        return regions.Length <= MostRegions
            && regions.All(region => Of(Part(region), workers).All(bend => bend < Corner));
    }

    /// <summary>At each vertex of the boundary in 2D, or each edge in 3D, in radians.</summary>
    public static IEnumerable<double> Of(Mesh mesh, Workers workers)
    {
        var firstSide = new Dictionary<(int, int), int>();
        foreach (var (cell, opposite) in mesh.Topology(workers).BoundaryFaces)
        {
            int[] face = [.. mesh.Cell(cell)[..opposite], .. mesh.Cell(cell)[(opposite + 1)..]];
            for (int tip = 0; tip < face.Length; tip++)
            {
                int a = face[(tip + 1) % face.Length], b = face[(tip + face.Length - 1) % face.Length];
                var hinge = (Math.Min(a, b), Math.Max(a, b));
                if (firstSide.Remove(hinge, out int other))
                {
                    yield return Bend(mesh, a, b, face[tip], other);
                }
                else
                {
                    firstSide[hinge] = face[tip];
                }
            }
        }
    }

    // Between the faces with the two tips that meet along ab; in the plane a and b are one vertex.
    private static double Bend(Mesh mesh, int a, int b, int tip, int otherTip)
    {
        var origin = Point3.At(mesh, a);
        var hinge = Point3.At(mesh, b) - origin;
        Point3 Across(int vertex)
        {
            var arm = Point3.At(mesh, vertex) - origin;
            return a == b ? arm : arm - (arm.Dot(hinge) / hinge.Dot(hinge) * hinge);
        }

        var (one, other) = (Across(tip), Across(otherTip));
        return Math.Acos(Math.Clamp(-one.Dot(other) / (one.Length * other.Length), -1, 1));
    }
}
