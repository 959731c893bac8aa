namespace MklTE.Meshing.Files.Cad;

/// <summary>The facets of an STL file, sorted into closed shells, and those into bodies.</summary>
internal sealed class StlSurface
{
    /// <summary>Two facets at a smaller angle, in radians, lie on each other.</summary>
    private const double Coincident = 1e-5;

    /// <summary>
    /// From gmsh's own tolerance to the rounding of six digits; the first that closes the surface is used.
    /// </summary>
    private static readonly double[] Closenesses = [1e-8, 1e-6, 2e-5];

    private readonly Point3[] points;
    private readonly int[][] facets;
    private readonly ILookup<(int, int), int> facetsAtEdge;
    private readonly List<StlShell> shells = [];

    private StlSurface((Point3[] Points, int[][] Facets) welded)
    {
        (points, facets) = welded;
        facetsAtEdge = facets.Index()
            .SelectMany(facet => StlShell.Edges(facet.Item).Select(edge => (Edge: Unordered(edge), facet.Index)))
            .ToLookup(use => use.Edge, use => use.Index);
    }

    public static StlSurface Read(string source, byte[] bytes)
    {
        var corners = StlFile.ReadCorners(source, bytes);
        Point3? firstGap = null;
        foreach (double closeness in Closenesses)
        {
            var surface = new StlSurface(StlWelding.Weld(corners, closeness));
            if (surface.FindShells() is { } gap)
            {
                firstGap ??= gap;
                continue;
            }

            return surface.shells.Count > 0 && surface.shells.TrueForAll(shell => shell.Volume > 0)
                ? surface
                : throw new InputException($"{source}: the facets enclose no volume; export the solid again.");
        }

        throw new InputException($"{source}, near {firstGap!.Value.Format(3)}: the surface is not closed, since an "
            + "edge does not have exactly two facets; repair it, or export the solid as STEP.");
    }

    /// <summary>A body is a shell inside an even number of others, with its cavities.</summary>
    public List<StlBody> Bodies()
    {
        var around = shells.ToDictionary(inner => inner, inner => shells.FindAll(outer => outer.Encloses(inner)));
        return
        [
            .. from outer in shells
               where around[outer].Count % 2 == 0
               let cavities = shells.Where(
                   inner => around[inner].Count == around[outer].Count + 1 && around[inner].Contains(outer))
               select new StlBody([outer, .. cavities]),
        ];
    }

    private static (int, int) Unordered((int From, int To) edge) =>
        (Math.Min(edge.From, edge.To), Math.Max(edge.From, edge.To));

    // Gathers each shell across its edges, turning facets to agree with the first. Gives a place where that fails.
    private Point3? FindShells()
    {
        bool[] taken = new bool[facets.Length];
        for (int first = 0; first < facets.Length; first++)
        {
            List<(int Place, int[] Corners)> shell = taken[first] ? [] : [(first, facets[first])];
            taken[first] = true;
            for (int next = 0; next < shell.Count; next++)
            {
                foreach (var edge in StlShell.Edges(shell[next].Corners))
                {
                    if (Neighbour(shell[next].Place, edge) is not { } other)
                    {
                        return points[edge.From];
                    }

                    if (!taken[other])
                    {
                        taken[other] = true;
                        shell.Add((other, Runs(other, edge) ? [.. facets[other].Reverse()] : facets[other]));
                    }
                }
            }

            if (shell.Count > 0)
            {
                shells.Add(new(points, shell.ConvertAll(facet => facet.Corners)));
            }
        }

        return null;
    }

    private bool Runs(int facet, (int From, int To) edge) => StlShell.Edges(facets[facet]).Contains(edge);

    // Where solids touch, an edge has two facets of each. Their normals then tell which belong together: a facet
    // pairs with the first that is met on turning about the edge through its solid.
    private int? Neighbour(int facet, (int From, int To) edge)
    {
        var all = facetsAtEdge[Unordered(edge)].ToList();
        if (all.Count == 2)
        {
            return all[0] + all[1] - facet;
        }

        edge = Runs(facet, edge) ? edge : (edge.To, edge.From);
        var opposite = all.FindAll(other => !Runs(other, edge));
        return 2 * opposite.Count == all.Count ? opposite.MinBy(other => InnerAngle(facet, other, edge)) : null;
    }

    private double InnerAngle(int facet, int other, (int From, int To) edge)
    {
        Point3 along = points[edge.To] - points[edge.From];
        Point3 normal = StlShell.Normal(points, facets[facet]), otherNormal = StlShell.Normal(points, facets[other]);
        double bend = Math.Atan2(normal.Cross(otherNormal).Dot(along) / along.Length, normal.Dot(otherNormal));
        return Math.PI - bend > Coincident ? Math.PI - bend : 2 * Math.PI;
    }
}
