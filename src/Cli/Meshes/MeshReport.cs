using MklTE.Meshing.Checks;

namespace MklTE.Cli;

/// <summary>A mesh for people: counts, extent and quality, then a table of its regions.</summary>
internal static class MeshReport
{
    private const int RegionsShown = 100;

    public static void Write(TextWriter writer, MeshSurvey survey, string? saved)
    {
        var (mesh, quality) = (survey.Summary, survey.Quality);
        var (cells, measure) = mesh.Dimension == 2 ? ("triangles", "area") : ("tetrahedra", "volume");
        var axes = Enumerable.Range(0, mesh.Dimension);
        bool curved = survey.CurvedCells > 0;
        var table = new TextTable { LeftColumns = 2 };
        table.Add(
            "cells",
            $"{Format.Count(mesh.Cells)} {cells}{(curved ? $", {Format.Count(survey.CurvedCells)} curved" : "")}");
        table.Add("vertices", $"{Format.Count(mesh.Vertices)}, {Format.Count(mesh.InteriorVertices)} interior");
        table.Add("bodies", Format.Count(mesh.Bodies));
        table.Add(measure, $"{mesh.Measure:g8}{(curved ? ", with the cells taken as straight" : "")}");
        table.Add("extent", string.Join(" × ", axes.Select(axis =>
            $"[{survey.Extent.Low[axis]:g6}, {survey.Extent.High[axis]:g6}]")));
        table.Add("edges", $"{quality.ShortestEdge:g3} to {quality.LongestEdge:g3}");
        table.Add(
            "angles",
            $"{quality.LeastAngle:F1}° to {quality.GreatestAngle:F1}°{(mesh.Dimension == 3 ? " between faces" : "")}");
        table.Add("quality", $"mean {quality.Mean:F2}, worst {quality.Worst:g2} near "
            + $"({string.Join(", ", axes.Select(axis => $"{survey.WorstCellPlace[axis]:g4}"))}); "
            + "1 is regular, 0 is flat");
        if (saved is not null)
        {
            table.Add("saved", saved);
        }

        table.WriteTo(writer);
        writer.WriteLine();
        WriteRegions(writer, survey.Regions, measure);
    }

    private static void WriteRegions(TextWriter writer, IReadOnlyList<RegionSummary> regions, string measure)
    {
        var table = new TextTable("region", "name", "cells", measure) { LeftColumns = 2 };
        foreach (var region in regions.Take(RegionsShown))
        {
            table.Add(
                $"{region.Number}", region.Name ?? "-", Format.Count(region.Cells),
                Format.Significant(region.Measure, 8));
        }

        table.WriteTo(writer);
        if (regions.Count > RegionsShown)
        {
            writer.WriteLine($"and {Format.Count(regions.Count - RegionsShown)} more");
        }
    }
}
