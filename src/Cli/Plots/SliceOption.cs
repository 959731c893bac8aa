using MklTE.Problems;
using MklTE.Storage;

namespace MklTE.Cli;

/// <summary>Slices as users write and read them.</summary>
internal static class SliceOption
{
    // A plane is named to this share of the domain, and may be given that far outside it.
    private const double Resolution = 1e-3;

    public static Slice Parse(string text, int dimension, Extent[] box)
    {
        var setting = new Setting("slice", text, "--slice");
        if (dimension == 2)
        {
            throw setting.Error("is for a result in 3D, and this one is plane. Leave it out.");
        }

        string[] parts = text.Split('=', 2, StringSplitOptions.TrimEntries);
        int axis = Array.IndexOf(["x", "y", "z"], parts[0].ToLowerInvariant());
        if (axis < 0)
        {
            throw setting.Error(
                "is not a plane. Write an axis and a value, such as z=0.25, or an axis alone for the middle.");
        }

        var range = box[axis];
        double level = parts.Length == 1 ? range.Middle : (setting with { Text = parts[1] }).Number(_ => null);
        return Math.Abs(level - range.Middle) <= (0.5 + Resolution) * range.Length
            ? new(axis, level)
            : throw setting.Error(
                $"misses the domain, where {parts[0]} runs from {Rounded(range.Low, range)} "
                + $"to {Rounded(range.High, range)}.");
    }

    public static string Describe(Slice slice, Extent[] box) =>
        $"{ModePlot.AxisName(slice.Axis)} = {Rounded(slice.Level, box[slice.Axis])}";

    private static string Rounded(double value, Extent range)
    {
        double step = Math.Pow(10, Math.Floor(Math.Log10(Resolution * range.Length)));
        return Ticks.Number(Math.Round(value / step) * step, 12);
    }
}
