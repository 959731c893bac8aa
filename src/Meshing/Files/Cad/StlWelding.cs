using MklTE.Meshing.Checks;

namespace MklTE.Meshing.Files.Cad;

/// <summary>Makes one point of the corners that lie at one place.</summary>
internal static class StlWelding
{
    /// <summary>
    /// Corners are one if they are closer than this share of the whole. Facets that lose their area are dropped.
    /// </summary>
    public static (Point3[] Points, int[][] Facets) Weld(List<Point3> corners, double closeness)
    {
        var box = corners.Aggregate(Box.Empty, (sum, corner) => sum.With(corner));
        double scale = 1 / (closeness * (box.High - box.Low).Length);
        var cells = new Dictionary<(long, long, long), int>();
        var points = new List<Point3>();
        var places = corners.ConvertAll(corner =>
        {
            var scaled = scale * (corner - box.Low);
            if (Find(cells, scaled) is { } known)
            {
                return known;
            }

            points.Add(corner);
            return cells[Cell(scaled)] = points.Count - 1;
        });
        return ([.. points], [.. places.Chunk(3).Where(facet => facet.Distinct().Count() == 3)]);
    }

    private static (long, long, long) Cell(Point3 at) =>
        ((long)Math.Floor(at.X), (long)Math.Floor(at.Y), (long)Math.Floor(at.Z));

    // A twin may lie just across the wall of a cell, so the eight nearest cells are searched.
    private static int? Find(Dictionary<(long, long, long), int> cells, Point3 at)
    {
        if (cells.TryGetValue(Cell(at), out int place))
        {
            return place;
        }

        for (int corner = 0; corner < 8; corner++)
        {
            var shift = new Point3((corner & 1) - 0.5, ((corner >> 1) & 1) - 0.5, (corner >> 2) - 0.5);
            if (cells.TryGetValue(Cell(at + shift), out place))
            {
                return place;
            }
        }

        return null;
    }
}
