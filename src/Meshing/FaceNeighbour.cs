using System.Runtime.CompilerServices;

namespace MklTE.Meshing;

internal static class FaceNeighbour
{
    /// <summary>The same face as one of the cell on its other side; null on the boundary.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static CellFace? Of(Mesh mesh, Incidence vertexCells, CellFace face)
    {
        var own = mesh.Cell(face.Cell);
        int first = own[(face.Opposite + 1) % own.Length], second = own[(face.Opposite + 2) % own.Length];
        int last = own[(face.Opposite + own.Length - 1) % own.Length];
        foreach (int cell in vertexCells.CellsOf(first))
        {
            var corners = mesh.Cell(cell);
            if (corners.Contains(second) && corners.Contains(last) && cell != face.Cell)
            {
                return new(cell, corners.IndexOfAnyExcept(first, second, last));
            }
        }

        return null;
    }
}
