using MklTE.Assembly;

namespace MklTE.Results;

/// <summary>Takes vector fields apart and puts them together, for what works on one number per node.</summary>
internal static class ModeComponents
{
    public static ModeFields Component(this ModeFields mode, int axis) => mode.Components == 1
        ? mode
        : new(Column(mode.W, mode.Components, axis), Column(mode.V, mode.Components, axis));

    /// <summary>|w| and |v| at each node.</summary>
    public static ModeFields Lengths(this ModeFields mode) =>
        new(Lengths(mode.W, mode.Components), Lengths(mode.V, mode.Components));

    public static double[] Lengths(double[] field, int components)
    {
        var lengths = new double[field.Length / components];
        for (int entry = 0; entry < field.Length; entry++)
        {
            lengths[entry / components] = double.Hypot(lengths[entry / components], field[entry]);
        }

        return lengths;
    }

    /// <summary>Applies a map of scalar fields to each component.</summary>
    public static double[] Map(double[] field, int components, Func<double[], double[]> map)
    {
        if (components == 1)
        {
            return map(field);
        }

        double[][] mapped = [.. Enumerable.Range(0, components).Select(axis => map(Column(field, components, axis)))];
        var joined = new double[components * mapped[0].Length];
        for (int entry = 0; entry < joined.Length; entry++)
        {
            joined[entry] = mapped[entry % components][entry / components];
        }

        return joined;
    }

    private static double[] Column(double[] field, int components, int axis) =>
        [.. Enumerable.Range(0, field.Length / components).Select(node => field[(node * components) + axis])];
}
