using System.Runtime.InteropServices;

namespace MklTE.Meshing.Checks;

internal sealed record RegionSummary(int Number, string? Name, int Cells, double Measure);

/// <summary>
/// What a user checks before trusting a mesh: its counts, its extent, its regions and its cells' shapes.
/// </summary>
internal sealed record MeshSurvey(
    MeshSummary Summary, Box Extent, IReadOnlyList<RegionSummary> Regions, CellQuality Quality, Point3 WorstCellPlace,
    int CurvedCells)
{
    public static MeshSurvey Of(Mesh mesh, Workers workers)
    {
        var regions = new Dictionary<int, (int Cells, double Measure)>();
        int curved = 0;
        for (int cell = 0; cell < mesh.CellCount; cell++)
        {
            ref var sum = ref CollectionsMarshal.GetValueRefOrAddDefault(regions, mesh.Regions[cell], out _);
            sum = (sum.Cells + 1, sum.Measure + Math.Abs(Simplex.SignedMeasure(mesh, cell)));
            curved += mesh.Curved?.IsCurved(cell) is true ? 1 : 0;
        }

        var quality = CellQuality.Of(mesh, workers);
        return new(
            MeshSummary.Of(mesh, workers),
            Box.Of(mesh, mesh.Cells),
            [.. regions.OrderBy(region => region.Key).Select(region =>
                new RegionSummary(
                    region.Key, mesh.RegionNames.GetValueOrDefault(region.Key), region.Value.Cells,
                    region.Value.Measure))],
            quality,
            Box.Of(mesh, mesh.Cell(quality.WorstCell)).Centre,
            curved);
    }
}
