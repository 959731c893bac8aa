using MklTE.Meshing.Checks;

namespace MklTE.Meshing.Files;

/// <summary>
/// The .msh files of FreeFem++: the numbers of vertices, cells and boundary faces, then a row with a label for each.
/// </summary>
internal static class FreeFemReader
{
    public static RawMesh Read(Scanner scanner)
    {
        scanner.BlankComments();
        scanner.AllowsRealIntegers = true;
        int vertices = scanner.Expect(scanner.Integer(), "vertices", 3, 0);
        int cells = scanner.Expect(scanner.Integer(), "cells", 4, 0);
        scanner.Count("boundary faces");

        // Only the length of a row tells the plane from space.
        int coordinates = ValuesBeforeLabel(scanner, "a vertex", least: 2);
        double[] points = new double[coordinates * vertices];
        for (int vertex = 0; vertex < vertices; vertex++)
        {
            scanner.Reals(points.AsSpan(coordinates * vertex, coordinates));
            scanner.Integer();
        }

        int corners = ValuesBeforeLabel(scanner, "a cell", least: 3);
        var block = CellBlock.Allocate(CellShape.Simplex(corners - 1, corners), cells);
        for (int cell = 0; cell < cells; cell++)
        {
            scanner.Vertices(block.Nodes.AsSpan(corners * cell, corners), first: 1, vertices);
            (block.Regions[cell], block.Labels[cell]) = (scanner.Int32("region"), cell + 1);
        }

        return scanner.WordsInNextLine() == corners + 1
            ? throw scanner.Error("more cells follow than the first line counts; correct it, or write the mesh again.")
            : new(scanner.Source, coordinates, points, [block]) { FirstNodeLabel = 1 };
    }

    private static int ValuesBeforeLabel(Scanner scanner, string row, int least)
    {
        int values = scanner.WordsInNextLine() - 1;
        return values == least || values == least + 1
            ? values
            : throw scanner.Unexpected($"{row} of a FreeFem++ mesh, as a line of {least + 1} or {least + 2} numbers,");
    }
}
