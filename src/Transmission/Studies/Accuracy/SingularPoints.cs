using MklTE.Assembly;
using MklTE.Meshing;

namespace MklTE.Studies;

/// <summary>A vertex in whose own cells the error gathers, however small they are.</summary>
/// <param name="Vertex">In the mesh.</param>
/// <param name="Edge">The longest edge of those cells.</param>
/// <param name="Seen">Their error, as far as one order more shows it.</param>
/// <param name="Rate">The power of the edge length by which that falls; null until two meshes have shown it.</param>
/// <param name="LeastRate">The slowest that a point of its kind can have.</param>
internal sealed record SingularPoint(int Vertex, double Edge, double Seen, double? Rate, double LeastRate)
{
    /// <summary>The whole error over the part that is seen. An order p has an error that goes as p^(−2·rate).</summary>
    public double Tail(int order) => 1 / (1 - Math.Pow(order / (order + 1.0), 2 * (Rate ?? LeastRate)));
}

/// <summary>
/// Finds the singular points of one mesh after another, and measures their rates as the cells shrink.
/// </summary>
internal sealed class SingularPoints
{
    /// <summary>The error of a cell at a singular point is this many times that of the cells next to those.</summary>
    private const double Concentration = 8;

    /// <summary>The rate of a checkerboard of 1 : 10,000, and for one medium half the rate of a crack.</summary>
    private const double LeastRateAtJumps = 0.025, LeastRate = 0.5;

    /// <summary>The shapes of the cells sway a single halving too much to show a rate.</summary>
    private const double LeastShrinking = 3.5;

    /// <summary>For each point, its state when its rate was last measured.</summary>
    private readonly Dictionary<Point3, (SingularPoint Point, int Order)> known = [];

    public List<SingularPoint> On(LagrangeSpace space, Media media, double[] cellErrors, Workers workers)
    {
        var mesh = space.Mesh;
        List<SingularPoint> found = [];
        foreach (int vertex in Corners.Of(mesh, workers))
        {
            int[] own = space.Topology.VertexCells.CellsOf(vertex).ToArray();
            var place = Point3.At(mesh, vertex);
            if (known.ContainsKey(place) || StandsOut(space, own, cellErrors))
            {
                var around = own.Select(cell => media.Of(mesh.Regions[cell]).Constant).Distinct().ToList();
                var point = new SingularPoint(
                    vertex, own.Max(cell => LongestEdge(mesh, cell)), own.Sum(cell => cellErrors[cell]), null,
                    around is [not null] ? LeastRate : LeastRateAtJumps);
                found.Add(WithRate(point, place, space.Basis.Order));
            }
        }

        return found;
    }

    // In space the next cells may lie on the same singular edge, and are then as bad as those of the vertex.
    private static bool StandsOut(LagrangeSpace space, int[] own, double[] cellErrors)
    {
        var neighbours = own.SelectMany(cell => space.Mesh.Cell(cell).ToArray()).Distinct();
        var next = neighbours.SelectMany(other => space.Topology.VertexCells.CellsOf(other).ToArray()).Except(own);
        double Typical(IEnumerable<int> cells)
        {
            var errors = cells.Select(cell => cellErrors[cell]).DefaultIfEmpty();
            return space.Mesh.Dimension == 2 ? errors.Average() : errors.Max();
        }

        return Typical(own) > Concentration * Typical(next);
    }

    private static double LongestEdge(Mesh mesh, int cell)
    {
        Point3[] corners = [.. mesh.Cell(cell).ToArray().Select(vertex => Point3.At(mesh, vertex))];
        return corners.Max(one => corners.Max(other => (one - other).Length));
    }

    private SingularPoint WithRate(SingularPoint now, Point3 place, int order)
    {
        if (!known.TryGetValue(place, out var before) || before.Order != order)
        {
            known[place] = (now, order);
            return now;
        }

        double shrinking = before.Point.Edge / now.Edge;
        if (shrinking < LeastShrinking)
        {
            return now with { Rate = before.Point.Rate };
        }

        double rate = Math.Log(before.Point.Seen / now.Seen) / Math.Log(shrinking);
        var measured = now with { Rate = Math.Clamp(rate, now.LeastRate, 2 * order) };
        known[place] = (measured, order);
        return measured;
    }
}
