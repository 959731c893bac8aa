using MklTE.Assembly;

namespace MklTE.Results;

/// <summary>Scalar views of a mode, for what draws one number per node.</summary>
internal static class ModeComponents
{
    public static ModeFields Component(this ModeFields mode, int axis) => mode.Components == 1
        ? mode
        : new(Components.Split(mode.W, mode.Components)[axis], Components.Split(mode.V, mode.Components)[axis]);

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
}
