using System.Globalization;
using MklTE.Storage;
using ScottPlot;
using ScottPlot.TickGenerators;

namespace MklTE.Cli;

/// <summary>Axes whose labels stay short in any unit of length and at any distance from the origin.</summary>
internal static class Ticks
{
    private const double PointsPerTick = 56;

    // An axis shorter than this has room for one label only.
    private const double ShortestAxis = 70;
    private const int MostDecadeLabels = 8;

    /// <summary>A number as print has it: a true minus sign, and a power of ten in place of E.</summary>
    public static string Number(double value, int digits)
    {
        string[] parts = (value + 0.0).ToString($"G{digits}", CultureInfo.InvariantCulture).Split('E');
        string power = parts.Length == 1 ? "" : "×" + PowerOfTen(int.Parse(parts[1], CultureInfo.InvariantCulture));
        return parts[0].Replace('-', '−') + power;
    }

    public static string Subscript(int number) =>
        string.Concat(number.ToString(CultureInfo.InvariantCulture).Select(digit => (char)('₀' + digit - '0')));

    /// <summary>Sets range, ticks and label of an axis that is <paramref name="points"/> long.</summary>
    public static void Linear(IAxis axis, string name, Extent range, double points)
    {
        double step = RoundStep(range.Length / (points < ShortestAxis ? 1 : Math.Max(2.5, points / PointsPerTick)));
        double origin = Math.Abs(range.Middle) > 10 * range.Length ? Math.Round(range.Middle / step) * step : 0;
        int exponent =
            (int)Math.Floor(Math.Log10(Math.Max(Math.Abs(range.Low - origin), Math.Abs(range.High - origin))));
        exponent = exponent is >= -1 and <= 3 ? 0 : exponent;
        double unit = Math.Pow(10, exponent);
        int decimals = Math.Max(0, -(int)Math.Floor(Math.Log10(step / unit) + 1e-9));

        var ticks = new NumericManual();
        for (double i = Math.Ceiling((range.Low - origin) / step); origin + (i * step) <= range.High; i++)
        {
            string label = ((i * step / unit) + 0.0).ToString($"F{decimals}", CultureInfo.InvariantCulture);
            ticks.AddMajor(origin + (i * step), label.Replace('-', '−'));
        }

        string shifted = origin == 0 ? name : $"{name} {(origin > 0 ? '−' : '+')} {Number(Math.Abs(origin), 15)}";
        string scaled = exponent == 0 ? shifted : $"{(origin == 0 ? name : $"({shifted})")} / {PowerOfTen(exponent)}";
        Set(axis, scaled.Trim(), range, ticks);
    }

    /// <summary>The same for an axis that carries the common logarithms of the values.</summary>
    public static void Logarithmic(IAxis axis, string name, Extent logarithms)
    {
        int[] labelled = logarithms.Length switch { < 1 => [1, 2, 3, 5, 7], < 2.2 => [1, 2, 5], _ => [1] };
        int stride = (int)Math.Ceiling(logarithms.Length / MostDecadeLabels);
        bool plain = logarithms is { Low: > -3, High: < 4 };
        var ticks = new NumericManual();
        for (int decade = (int)Math.Floor(logarithms.Low); decade <= logarithms.High; decade++)
        {
            for (int digit = 1; digit <= (stride > 1 ? 1 : 9); digit++)
            {
                double position = decade + Math.Log10(digit);
                if (labelled.Contains(digit) && decade % stride == 0)
                {
                    string power = (digit == 1 ? "" : $"{Number(digit, 1)}×") + PowerOfTen(decade);
                    ticks.AddMajor(position, plain ? Number(digit * Math.Pow(10, decade), 6) : power);
                }
                else
                {
                    ticks.AddMinor(position);
                }
            }
        }

        Set(axis, name, logarithms, ticks);
    }

    private static void Set(IAxis axis, string label, Extent range, NumericManual ticks)
    {
        (axis.Min, axis.Max) = range;
        axis.TickGenerator = ticks;
        axis.Label.Text = label;
    }

    private static double RoundStep(double rough)
    {
        double power = Math.Pow(10, Math.Floor(Math.Log10(rough)));
        return power * ((rough / power) switch { < 1.4 => 1, < 2.3 => 2, < 7 => 5, _ => 10 });
    }

    private static string PowerOfTen(int exponent) =>
        "10"
        + string.Concat(
            exponent.ToString(CultureInfo.InvariantCulture).Select(c => c == '-' ? '⁻' : "⁰¹²³⁴⁵⁶⁷⁸⁹"[c - '0']));
}
