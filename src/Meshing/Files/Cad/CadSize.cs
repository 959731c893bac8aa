using static System.FormattableString;

namespace MklTE.Meshing.Files.Cad;

/// <summary>How large gmsh is to make the cells.</summary>
/// <param name="Edge">The edge length to aim for; null leaves it to the script, or to gmsh.</param>
/// <param name="IsChosen">Whether we chose it. Then curved parts get smaller cells, too.</param>
/// <param name="IsDraft">Whether the mesh only serves to measure the body.</param>
internal sealed record CadSize(double? Edge, bool IsChosen = false, bool IsDraft = false)
{
    /// <summary>A polygon of 16 sides lacks 2.5% of the area of a small hole. Curved cells need fewer.</summary>
    private const int StraightCellsPerCircle = 16, CurvedCellsPerCircle = 10;

    /// <summary>Tiny fillets must not take most of the cells.</summary>
    private const double SmallestShare = 0.3;

    /// <summary>If given, curves get this many cells for a full turn, whatever else is set.</summary>
    public double? CellsPerCircle { get; init; }

    public string Commands(int order)
    {
        string edge = Edge is { } size
            ? Invariant($"Mesh.CharacteristicLengthMax = {size:R};\nMesh.CharacteristicLengthFactor = 1;\n")
                + "Mesh.CharacteristicLengthMin = Min(Mesh.CharacteristicLengthMin, Mesh.CharacteristicLengthMax);\n"
            : "";
        if (CellsPerCircle is { } asked)
        {
            // The least size only keeps the tip of a cone from taking all cells.
            double least = SmallestShare * (Edge ?? 0) * Math.Pow(CurvedCellsPerCircle / asked, 3);
            return edge + Curvature(Math.Ceiling(asked), least);
        }

        int usual = order == 1 ? StraightCellsPerCircle : CurvedCellsPerCircle;
        return IsChosen ? edge + Curvature(usual, SmallestShare * Edge!.Value) : edge;
    }

    private static string Curvature(double cellsPerCircle, double leastEdge) =>
        Invariant($"Mesh.CharacteristicLengthFromCurvature = {cellsPerCircle};\n")
        + Invariant($"Mesh.CharacteristicLengthMin = {leastEdge:R};\n");
}
