namespace MklTE.Assembly;

/// <summary>A vector field lists the components of each node in a row. Each of them is a scalar field.</summary>
internal static class Components
{
    public static double[][] Split(ReadOnlySpan<double> field, int count)
    {
        var parts = new double[count][];
        for (int component = 0; component < count; component++)
        {
            var part = parts[component] = new double[field.Length / count];
            for (int node = 0; node < part.Length; node++)
            {
                part[node] = field[(node * count) + component];
            }
        }

        return parts;
    }

    public static double[] Join(IReadOnlyList<double[]> parts)
    {
        var field = new double[parts.Count * parts[0].Length];
        foreach (var (component, part) in parts.Index())
        {
            for (int node = 0; node < part.Length; node++)
            {
                field[(node * parts.Count) + component] = part[node];
            }
        }

        return field;
    }

    /// <summary>Applies a map of scalar fields to each component.</summary>
    public static double[] Map(ReadOnlySpan<double> field, int count, Converter<double[], double[]> map) =>
        Join(Array.ConvertAll(Split(field, count), map));

    /// <summary>The value of each node, once for each of its components.</summary>
    public static T[] Repeat<T>(T[] ofNode, int count, Workers workers) =>
        count == 1 ? ofNode : workers.Tabulate(checked(ofNode.Length * count), entry => ofNode[entry / count]);
}
