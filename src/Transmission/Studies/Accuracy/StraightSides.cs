using MklTE.Meshing;

namespace MklTE;

/// <summary>Notices a straight-sided mesh whose boundary bends a little in many places, as that of a curved body does.</summary>
internal static class StraightSides
{
    // In radians. Less is rounding in the file, or too little to matter; more is a corner that is meant.
    private const double LeastBend = 1e-4;
    private const double MostBend = 0.7;

    // A few obtuse corners still make a polygon.
    private const int FewestBends = 6;

    public static void Warn(Mesh mesh, Run run)
    {
        double[] bends = mesh.Curved is null ? [.. Bends(mesh, run.Workers).Where(bend => bend is > LeastBend and < MostBend)] : [];
        if (bends.Length >= FewestBends)
        {
            // A polygon that turns by θ at each corner lacks θ²/6 of its circle's area, and k goes as area^(−1/2).
            // On a surface, about a third of each bend is seen across any one edge.
            double error = bends.Average(bend => bend * bend) / (mesh.Dimension == 2 ? 12 : 4);
            run.Warn("This straight-sided mesh seems to stand for a curved boundary. The results are for the mesh's own shape; "
                + FormattableString.Invariant($"k of the curved body may differ by about {error:0e+00}, relative, at any order or refinement. ")
                + "For more digits use curved cells (gmsh -order 2 to 4), or give the CAD file.");
        }
    }

    // The angle by which the boundary turns at each of its vertices in 2D, or edges in 3D.
    private static IEnumerable<double> Bends(Mesh mesh, Workers workers)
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
        double Dot(int p, int q)
        {
            double sum = 0;
            for (int axis = 0; axis < mesh.Dimension; axis++)
            {
                sum += (mesh.Point(p)[axis] - mesh.Point(a)[axis]) * (mesh.Point(q)[axis] - mesh.Point(a)[axis]);
            }

            return sum;
        }

        double Across(int p, int q) => Dot(p, q) - (a == b ? 0 : Dot(p, b) * Dot(q, b) / Dot(b, b));
        return Math.Acos(Math.Clamp(-Across(tip, otherTip) / Math.Sqrt(Across(tip, tip) * Across(otherTip, otherTip)), -1, 1));
    }
}
