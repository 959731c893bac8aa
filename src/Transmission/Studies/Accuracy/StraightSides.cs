using MklTE.Meshing;

namespace MklTE.Studies;

/// <summary>
/// Notices a straight-sided mesh whose boundary or interfaces bend a little in many places, as curved ones do.
/// </summary>
internal static class StraightSides
{
    public static void Warn(Mesh mesh, Run run)
    {
        double[] bends = mesh.Curved is null ? [.. Facets.Slivers(mesh, run.Workers).Select(gap => gap.Bend)] : [];
        if (bends.Length >= Facets.FewestBends)
        {
            // A polygon that turns by θ at each corner lacks θ²/6 of its circle's area, and k goes as area^(−1/2).
            // On a surface, about a third of each bend is seen across any one edge.
            double error = bends.Average(bend => bend * bend) / (mesh.Dimension == 2 ? 12 : 4);
            run.Warn(
                "This straight-sided mesh seems to stand for a curved boundary or interface. "
                + "The results are for the mesh's own shape; "
                + FormattableString.Invariant($"k of the curved body may differ by about {error:0e+00}")
                + ", relative, at any order or refinement, and by more if a layer is thin. "
                + "For more digits use curved cells (gmsh -order 2 to 4), or give the CAD file.");
        }
    }
}
