using MklTE.Meshing;

namespace MklTE.Assembly;

/// <summary>A face of the boundary or between two regions, in its true shape.</summary>
/// <param name="Mesh">Its mesh.</param>
/// <param name="Face">As a face of the cell on one side.</param>
/// <param name="CellBeyond">The cell on the other side; null on the boundary.</param>
internal sealed record SurfaceFace(Mesh Mesh, CellFace Face, int? CellBeyond)
{
    /// <summary>The corners of the cell that belong to the face.</summary>
    public IEnumerable<int> Corners =>
        Enumerable.Range(0, Mesh.VerticesPerCell).Where(corner => corner != Face.Opposite);

    public IEnumerable<int> Cells => CellBeyond is { } beyond ? [Face.Cell, beyond] : [Face.Cell];

    public bool MayBeCurved => Mesh.Curved?.IsCurved(Face.Cell) == true;

    /// <summary>Of the straight face.</summary>
    public double Area => Facets.Area(Mesh, Face);

    private Point3 Middle => At(corner => corner == Face.Opposite ? 0 : 1.0 / Mesh.Dimension).Point;

    public static List<SurfaceFace> AllOf(Mesh mesh, Workers workers) =>
        [.. mesh.Surfaces(workers).Faces.Select(side => new SurfaceFace(mesh, side.Face, side.CellBeyond))];

    /// <summary>The frame at the point with the given weight for each corner of the cell.</summary>
    public CellFrame At(Func<int, double> weight) =>
        CellFrame.At(Mesh, Face.Cell, [.. Enumerable.Range(1, Mesh.Dimension).Select(weight)]);

    /// <summary>The unit normal that points into the cell.</summary>
    public Point3 Normal(in CellFrame frame)
    {
        var gradient = frame.CornerGradient(Face.Opposite);
        return 1 / gradient.Length * gradient;
    }

    /// <summary>
    /// The angle by which the surface turns to another face, midway between two shared vertices. A hollow is negative.
    /// </summary>
    public double BendTo(SurfaceFace other, (int One, int Other) hinge)
    {
        // The normals point inward, so on a bulge they turn against the way from one face to the next.
        Point3 here = NormalAt(hinge), there = other.NormalAt(hinge);
        double angle = Math.Atan2(here.Cross(there).Length, here.Dot(there));
        return -Math.CopySign(angle, (there - here).Dot(other.Middle - Middle));
    }

    /// <summary>The nodes of the given order on the face.</summary>
    public IEnumerable<Point3> Nodes(LagrangeBasis basis) => Enumerable.Range(0, basis.Count)
        .Where(node => basis.Lattice(node)[Face.Opposite] == 0)
        .Select(node => CellFrame.At(Mesh, Face.Cell, basis.ReferencePoint(node)).Point);

    /// <summary>Roughly the measure between the straight face and the true one.</summary>
    public double Sliver()
    {
        var corner = Point3.At(Mesh, Mesh.Cell(Face.Cell)[Corners.First()]);
        var normal = Normal(CellFrame.Straight(Mesh, Face.Cell));
        var bulges =
            from one in Corners
            from other in Corners.Where(other => other > one)
            select Math.Abs(normal.Dot(At(each => each == one || each == other ? 0.5 : 0).Point - corner));
        return Area * bulges.Average();
    }

    /// <summary>From a point to the face, by Gauss–Newton steps. Infinite if its foot is not on the face.</summary>
    public double Distance(Point3 point)
    {
        const int Steps = 8;
        const double Overhang = 0.02, FarOutside = 1;
        double[] weights = new double[Mesh.VerticesPerCell];
        Corners.ToList().ForEach(corner => weights[corner] = 1.0 / Mesh.Dimension);
        double distance = 0;
        for (int step = 0; step < Steps && weights.Min() > -FarOutside; step++)
        {
            var frame = At(corner => weights[corner]);
            var (offset, normal) = (point - frame.Point, Normal(frame));
            distance = offset.Dot(normal);
            foreach (int corner in Corners)
            {
                weights[corner] += frame.CornerGradient(corner).Dot(offset - (distance * normal));
            }
        }

        return weights.Min() > -Overhang ? Math.Abs(distance) : double.PositiveInfinity;
    }

    private Point3 NormalAt((int One, int Other) hinge)
    {
        double Half(int corner, int vertex) => Mesh.Cell(Face.Cell)[corner] == vertex ? 0.5 : 0;
        return Normal(At(corner => Half(corner, hinge.One) + Half(corner, hinge.Other)));
    }
}
