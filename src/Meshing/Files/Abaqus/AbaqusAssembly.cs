using MklTE.Meshing.Checks;

namespace MklTE.Meshing.Files.Abaqus;

/// <summary>Puts the instances of an Abaqus model in their places, as one mesh.</summary>
internal static class AbaqusAssembly
{
    /// <summary>
    /// A short file can repeat a large part many times; this bounds the nodes and the elements of the whole.
    /// </summary>
    private const int MostEntries = 100_000_000;

    public static RawMesh Build(string source, IReadOnlyList<AbaqusPart> instances, Run run)
    {
        var layers = instances.Select(
            instance => (instance.Original is { } part ? [part, instance] : new[] { instance })).ToList();
        if (layers.Sum(scopes =>
            scopes.Sum(scope => (long)Math.Max(scope.NodeLabels.Count, scope.Cells.Count))) > MostEntries)
        {
            throw new InputException(
                $"{source}: the instances have more than {MostEntries} nodes or elements; use fewer.");
        }

        var pieces = layers.ConvertAll(scopes => Place(source, scopes));
        var names = AbaqusRegions.Assign(source, [.. pieces.Zip(layers)], run);
        return RawMesh.Join(source, pieces) with { RegionNames = names };
    }

    private static RawMesh Place(string source, AbaqusPart[] scopes)
    {
        long[] labels = [.. scopes.SelectMany(scope => scope.NodeLabels)];
        double[] points = [.. scopes.SelectMany(scope => scope.Points)];
        var blocks = scopes.SelectMany(scope => scope.Cells.ToBlocks()).ToList();
        string place = scopes[^1].Name is "" ? source : $"{source}, {scopes[^1].Name}";
        new NodeIndex(place, labels, points).Resolve(place, blocks);
        for (int node = 0; node < labels.Length && scopes[^1].Placement.Count > 0; node++)
        {
            var moved = Move(Point3.At(points, 3, node), scopes[^1].Placement);
            (points[3 * node], points[(3 * node) + 1], points[(3 * node) + 2]) = (moved.X, moved.Y, moved.Z);
        }

        return new(source, 3, points, blocks) { NodeLabels = labels };
    }

    // The translation comes first; the turn is Rodrigues' formula.
    private static Point3 Move(Point3 point, List<double[]> placement)
    {
        point += Point3.At(placement[0], 3, 0);
        if (placement is not [_, [.., not 0] turn])
        {
            return point;
        }

        Point3 origin = Point3.At(turn, 3, 0), along = Point3.At(turn, 3, 1) - origin;
        Point3 axis = 1 / along.Length * along, arm = point - origin;
        var (sine, cosine) = double.SinCosPi(turn[6] / 180);
        return origin + (cosine * arm) + (sine * axis.Cross(arm)) + ((1 - cosine) * axis.Dot(arm) * axis);
    }
}
