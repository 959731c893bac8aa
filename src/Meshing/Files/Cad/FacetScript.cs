using System.Globalization;
using System.Text;
using MklTE.Meshing.Checks;

namespace MklTE.Meshing.Files.Cad;

/// <summary>
/// Bodies of facets as a script with a plane surface for each flat patch, so that any mesh has their very shape.
/// </summary>
internal sealed class FacetScript
{
    private readonly StringBuilder text = new();
    private readonly Dictionary<(int, int), int> lines = [];
    private readonly Dictionary<int, int> pointTags = [];
    private readonly double flatness;
    private int lastTag;

    private FacetScript(double flatness) => this.flatness = flatness;

    /// <summary>Facets join a patch if they are off its plane by less than the given share of their shell.</summary>
    public static string Of(IEnumerable<StlBody> bodies, double flatness)
    {
        var script = new FacetScript(flatness);
        foreach (var body in bodies)
        {
            script.Add("Volume", [.. body.Shells.Select(script.AddShell)]);
        }

        return script.text.ToString();
    }

    // The outlines of a patch, the outer one first; null if they touch each other or themselves.
    private static List<List<int>>? Outlines(StlShell shell, List<int[]> patch)
    {
        var edges = patch.SelectMany(StlShell.Edges).ToHashSet();
        var next = new Dictionary<int, int>();
        if (!edges.Where(edge => !edges.Contains((edge.To, edge.From))).All(edge => next.TryAdd(edge.From, edge.To)))
        {
            return null;
        }

        var outlines = new List<List<int>>();
        foreach (int start in next.Keys.ToList().Where(next.ContainsKey))
        {
            outlines.Add([]);
            for (int at = start; next.Remove(at, out int following); at = following)
            {
                outlines[^1].Add(at);
            }
        }

        Box Extent(List<int> outline) => outline.Aggregate(Box.Empty, (box, at) => box.With(shell.Points[at]));
        return [.. outlines.OrderByDescending(outline => (Extent(outline).High - Extent(outline).Low).Length)];
    }

    private int AddShell(StlShell shell)
    {
        lines.Clear();
        pointTags.Clear();
        var surfaces = new List<int>();
        foreach (var patch in Patches(shell))
        {
            List<List<List<int>>> pieces = Outlines(shell, patch) is { Count: > 0 } outlines
                ? [outlines]
                : [.. patch.Select(facet => new List<List<int>> { facet.ToList() })];
            surfaces.AddRange(pieces.Select(piece => Add("Plane Surface", piece.ConvertAll(at => AddLoop(shell, at)))));
        }

        return Add("Surface Loop", surfaces);
    }

    // Large facets go first, since their normals are the most exact.
    private IEnumerable<List<int[]>> Patches(StlShell shell)
    {
        double tolerance = flatness * (shell.Extent.High - shell.Extent.Low).Length;
        var facetAt = shell.Facets.SelectMany(StlShell.Edges, (facet, edge) => (facet, edge))
            .ToLookup(use => use.edge, use => use.facet);
        var taken = new HashSet<int[]>();
        foreach (int[] seed in shell.Facets.OrderByDescending(facet => shell.Normal(facet).Length).Where(taken.Add))
        {
            Point3 origin = shell.Points[seed[0]], normal = shell.Normal(seed);
            bool InPlane(int[] facet) =>
                facet.All(at => Math.Abs(normal.Dot(shell.Points[at] - origin)) <= tolerance * normal.Length);
            List<int[]> patch = [seed];
            for (int next = 0; next < patch.Count; next++)
            {
                var neighbours = StlShell.Edges(patch[next]).SelectMany(edge => facetAt[(edge.To, edge.From)]);
                patch.AddRange(neighbours.Where(InPlane).Where(taken.Add));
            }

            yield return patch;
        }
    }

    private int AddLoop(StlShell shell, List<int> outline)
    {
        var corners = outline.ConvertAll(at => AddPoint(shell, at));
        return Add("Line Loop", [.. corners.Zip([.. corners[1..], corners[0]], AddLine)]);
    }

    private int AddLine(int from, int to) =>
        lines.TryGetValue((to, from), out int reverse) ? -reverse : lines[(from, to)] = Add("Line", [from, to]);

    private int AddPoint(StlShell shell, int at)
    {
        var (x, y, z) = shell.Points[at];
        return pointTags.TryGetValue(at, out int tag) ? tag : pointTags[at] = Add("Point", [x, y, z]);
    }

    // One count for all kinds keeps clear of the tags that OpenCASCADE takes for its own wires and shells.
    private int Add<T>(string kind, List<T> values)
        where T : IFormattable
    {
        lastTag += 2 + (kind == "Plane Surface" ? values.Count : 0);
        var entries = values.Select(value => value.ToString(null, CultureInfo.InvariantCulture));
        text.Append(CultureInfo.InvariantCulture, $"{kind}({lastTag}) = {{{string.Join(", ", entries)}}};\n");
        return lastTag;
    }
}
