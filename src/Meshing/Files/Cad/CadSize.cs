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

    public string Commands(int order)
    {
        string edge = Edge is { } size
            ? Invariant($"Mesh.CharacteristicLengthMax = {size:R};\nMesh.CharacteristicLengthFactor = 1;\n")
                + "Mesh.CharacteristicLengthMin = Min(Mesh.CharacteristicLengthMin, Mesh.CharacteristicLengthMax);\n"
            : "";
        int cellsPerCircle = order == 1 ? StraightCellsPerCircle : CurvedCellsPerCircle;
        string curvature = IsChosen
            ? $"Mesh.CharacteristicLengthFromCurvature = {cellsPerCircle};\n"
                + Invariant($"Mesh.CharacteristicLengthMin = {SmallestShare * Edge:R};\n")
            : "";
        return edge + curvature;
    }
}
