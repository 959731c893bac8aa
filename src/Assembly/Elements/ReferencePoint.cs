using MklTE.Meshing;

namespace MklTE.Assembly;

/// <summary>Goes between a point in space and its coordinates ξ on the reference simplex of a cell.</summary>
internal static class ReferencePoint
{
    /// <summary>Newton's method doubles its digits at each step, from those of the straight cell.</summary>
    private const int MostSteps = 12;

    private const double Settled = 1e-13;

    /// <summary>The point at ξ, on the cell in its true shape or on the straight one with its vertices.</summary>
    public static Point3 ToSpace(Mesh mesh, int cell, Point3 reference, bool curved)
    {
        if (curved)
        {
            return FrameAt(mesh, cell, reference).Point;
        }

        // In this form a vertex comes out exactly.
        var corners = mesh.Cell(cell);
        var point = FirstCoordinate(reference) * Point3.At(mesh, corners[0]);
        for (int axis = 0; axis < mesh.Dimension; axis++)
        {
            point += reference[axis] * Point3.At(mesh, corners[axis + 1]);
        }

        return point;
    }

    /// <summary>The inverse. It may be NaN for a point far outside a curved cell.</summary>
    public static Point3 Of(Mesh mesh, int cell, Point3 point, bool curved)
    {
        var reference = CellFrame.Straight(mesh, cell).ToReference(point - Point3.At(mesh, mesh.Cell(cell)[0]));
        for (int steps = 0; curved && steps < MostSteps && Depth(reference) > -1; steps++)
        {
            var frame = FrameAt(mesh, cell, reference);
            var step = frame.ToReference(point - frame.Point);
            reference += step;
            if (!(step.MaxNorm > Settled))
            {
                break;
            }
        }

        return reference;
    }

    /// <summary>The least barycentric coordinate, or 0 if that is larger: negative outside the cell.</summary>
    public static double Depth(Point3 reference) =>
        Math.Min(Math.Min(0, FirstCoordinate(reference)), Math.Min(reference.X, Math.Min(reference.Y, reference.Z)));

    private static double FirstCoordinate(Point3 reference) => 1 - reference.X - reference.Y - reference.Z;

    private static CellFrame FrameAt(Mesh mesh, int cell, Point3 reference)
    {
        ReadOnlySpan<double> coordinates = [reference.X, reference.Y, reference.Z];
        return CellFrame.At(mesh, cell, coordinates[..mesh.Dimension]);
    }
}
