namespace MklTE.Meshing;

/// <summary>
/// The space between two flat pieces of a surface and the smooth surface that they seem to stand for.
/// </summary>
/// <param name="Face">A face of the first piece, as one of the cell on one side of the surface.</param>
/// <param name="NextFace">The face of the other piece that meets it, from the same side.</param>
/// <param name="CellBeyond">The cell on the other side of the first; null for the boundary.</param>
/// <param name="Hinge">The ends of the edge where they meet, which in the plane are one vertex.</param>
/// <param name="Bend">The angle by which the surface turns there, in radians. A hollow is negative.</param>
/// <param name="Measure">The area or volume that the side lacks. It has the sign of the bend.</param>
internal readonly record struct Sliver(
    CellFace Face, CellFace NextFace, int? CellBeyond, (int One, int Other) Hinge, double Bend, double Measure);

/// <summary>The flat pieces of the <see cref="Surfaces"/> of a mesh, and the smooth ones that they stand for.</summary>
internal static class Facets
{
    /// <summary>A larger bend is a corner that is meant, and not a piece of a curve.</summary>
    public const double Corner = 0.7;

    /// <summary>A smaller bend is rounding in a file, or too little to matter.</summary>
    public const double LeastBend = 1e-4;

    /// <summary>A few obtuse corners still make a polygon.</summary>
    public const int FewestBends = 6;

    /// <summary>
    /// Two flat pieces of width b that meet along a length l at an angle θ lack θ l b² / 12 of the smooth body. Faces
    /// in one plane make one piece, so refining a faceted mesh does not shrink its slivers.
    /// </summary>
    public static Sliver[] Slivers(Mesh mesh, Workers workers)
    {
        var (faces, hinges) = (mesh.Surfaces(workers).Faces, mesh.Surfaces(workers).Hinges);
        var sets = new DisjointSets(faces.Length, workers);
        foreach (int flat in workers.Where(hinges.Length, hinge => Math.Abs(hinges[hinge].Bend) < LeastBend))
        {
            sets.Join(hinges[flat].One, hinges[flat].Other);
        }

        var (piece, count) = sets.Number();
        var (areas, sizes) = (new double[count], new int[count]);
        double[] areaOfFace = workers.Tabulate(faces.Length, face => Area(mesh, faces[face].Face));
        for (int face = 0; face < faces.Length; face++)
        {
            areas[piece[face]] += areaOfFace[face];
            sizes[piece[face]]++;
        }

        // Only pieces of several faces can meet at several hinges.
        int[] bent = workers.Where(hinges.Length, hinge => Math.Abs(hinges[hinge].Bend) is >= LeastBend and < Corner);
        long Joint(in Hinge hinge) => Pair(piece[hinge.One], piece[hinge.Other], count);
        bool IsLong(in Hinge hinge) => sizes[piece[hinge.One]] + sizes[piece[hinge.Other]] > 2;
        var lengths = new Dictionary<long, double>();
        foreach (int place in workers.Where(bent.Length, place => IsLong(hinges[bent[place]])))
        {
            var hinge = hinges[bent[place]];
            lengths[Joint(hinge)] = lengths.GetValueOrDefault(Joint(hinge)) + hinge.Length;
        }

        return workers.Tabulate(bent.Length, place =>
        {
            // The width of a triangle is twice its area over its base.
            var hinge = hinges[bent[place]];
            double area = Math.Min(areas[piece[hinge.One]], areas[piece[hinge.Other]]);
            double width = (mesh.Dimension - 1) * area / (IsLong(hinge) ? lengths[Joint(hinge)] : hinge.Length);
            double measure = hinge.Bend * hinge.Length * width * width / 12;
            var (one, other) = (faces[hinge.One], faces[hinge.Other]);
            return new Sliver(one.Face, other.Face, one.CellBeyond, hinge.Ends, hinge.Bend, measure);
        });
    }

    /// <summary>Of the straight face; in the plane its length.</summary>
    public static double Area(Mesh mesh, CellFace face)
    {
        Point3 At(int step) => Point3.At(mesh, mesh.Cell(face.Cell)[(face.Opposite + step) % mesh.VerticesPerCell]);
        var side = At(2) - At(1);
        return mesh.Dimension == 2 ? side.Length : side.Cross(At(3) - At(1)).Length / 2;
    }

    /// <summary>Of the straight face.</summary>
    public static Point3 Centre(Mesh mesh, CellFace face)
    {
        Point3 sum = default;
        for (int step = 1; step < mesh.VerticesPerCell; step++)
        {
            sum += Point3.At(mesh, mesh.Cell(face.Cell)[(face.Opposite + step) % mesh.VerticesPerCell]);
        }

        return 1.0 / mesh.Dimension * sum;
    }

    private static long Pair(int a, int b, int limit) => ((long)Math.Min(a, b) * limit) + Math.Max(a, b);
}
