namespace MklTE.Meshing.Checks;

/// <summary>
/// The shapes of the straight cells. Quality is the mean ratio: 1 for a regular cell and 0 for a flat one. Angles are
/// in degrees, between the edges of a triangle or the faces of a tetrahedron.
/// </summary>
internal readonly record struct CellQuality(
    double Worst, double Mean, int WorstCell, double LeastAngle, double GreatestAngle, double ShortestEdge,
    double LongestEdge)
{
    private const int CellsPerChunk = 16384;

    public static CellQuality Of(Mesh mesh, Workers workers)
    {
        var chunks = new CellQuality[Workers.ChunkCount(mesh.CellCount, CellsPerChunk)];
        workers.For(mesh.CellCount, CellsPerChunk, (start, end) =>
        {
            var sum = OfCell(mesh, start);
            for (int cell = start + 1; cell < end; cell++)
            {
                sum = Combine(sum, OfCell(mesh, cell));
            }

            chunks[start / CellsPerChunk] = sum;
        });
        var all = chunks.Aggregate(Combine);
        return all with
        {
            Mean = all.Mean / mesh.CellCount,
            LeastAngle = Degrees(all.LeastAngle),
            GreatestAngle = Degrees(all.GreatestAngle),
        };

        static double Degrees(double opening) => double.RadiansToDegrees(Math.Acos(Math.Clamp(-opening, -1, 1)));
    }

    // Until the end, means are sums and angles are their negated cosines.
    private static CellQuality Combine(CellQuality a, CellQuality b) => new(
        Math.Min(a.Worst, b.Worst), a.Mean + b.Mean, b.Worst < a.Worst ? b.WorstCell : a.WorstCell,
        Math.Min(a.LeastAngle, b.LeastAngle), Math.Max(a.GreatestAngle, b.GreatestAngle),
        Math.Min(a.ShortestEdge, b.ShortestEdge), Math.Max(a.LongestEdge, b.LongestEdge));

    private static CellQuality OfCell(Mesh mesh, int cell)
    {
        var frame = new StraightCell(mesh, cell);
        bool plane = mesh.Dimension == 2;
        Span<Point3> corners = [default, frame.A, frame.B, frame.C];
        Span<Point3> normals =
            [default, frame.B.Cross(frame.C), frame.C.Cross(frame.A), plane ? default : frame.A.Cross(frame.B)];
        normals[0] -= normals[1] + normals[2] + normals[3];
        double squares = 0, least = 1, greatest = -1, shortest = double.MaxValue, longest = 0;
        for (int i = 0; i <= mesh.Dimension; i++)
        {
            normals[i] = 1 / normals[i].Length * normals[i];
            for (int j = 0; j < i; j++)
            {
                double length = (corners[i] - corners[j]).Length, opening = normals[i].Dot(normals[j]);
                squares += length * length;
                (least, greatest) = (Math.Min(least, opening), Math.Max(greatest, opening));
                (shortest, longest) = (Math.Min(shortest, length), Math.Max(longest, length));
            }
        }

        double size = Math.Abs(frame.Determinant);
        double quality = (plane ? 2 * Math.Sqrt(3) * size : 12 * Math.Cbrt(size * size / 4)) / squares;
        return new(quality, quality, cell, least, greatest, shortest, longest);
    }
}
