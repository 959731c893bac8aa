using System.Globalization;
using static System.FormattableString;

namespace MklTE.Problems;

/// <summary>The evenly spaced values of a parameter in a sweep, both ends included. They may descend.</summary>
internal sealed record SweepAxis(string Name, double First, double Last, int Points)
{
    /// <summary>More is a slip of the finger: it would take days, and the results would not fit.</summary>
    public const int MostPoints = 1_000_000;

    public string? Complaint =>
        !double.IsFinite(Last - First) ? "has an end that is not a number."
        : Points is < 1 or > MostPoints ? Invariant($"must have from 1 to {MostPoints} points.")
        : Points == 1 && First != Last ? "needs at least 2 points for its two ends."
        : Points > 1 && First == Last ? "has equal ends. Give two different ones."
        : null;

    public static SweepAxis Parse(Setting setting)
    {
        const string Form = "NAME=LO:HI:POINTS, such as n=2:20:100";
        var (name, text) = Parameters.Split(setting, Form);
        if (text.Split(':', StringSplitOptions.TrimEntries) is not [var first, var last, var points]
            || !int.TryParse(points, NumberStyles.AllowLeadingSign, CultureInfo.InvariantCulture, out int count))
        {
            throw setting.Error($"is not of the form {Form}. The last is the number of values, not their spacing.");
        }

        var axis = new SweepAxis(name, Parameters.Number(first, setting), Parameters.Number(last, setting), count);
        return axis.Complaint is { } complaint ? throw setting.Error(complaint) : axis;
    }

    /// <summary>The value at a position from 0 to Points − 1, rounded so that 0.1 + 0.2 is 0.3.</summary>
    public double At(double position)
    {
        if (position == 0 || position == Points - 1)
        {
            return position == 0 ? First : Last;
        }

        double value = ((First * (Points - 1 - position)) + (Last * position)) / (Points - 1);
        bool isZero = Math.Abs(value) < 1e-15 * Math.Abs(Last - First) && First * Last < 0;
        return isZero ? 0 : double.Parse(Invariant($"{value:G15}"), CultureInfo.InvariantCulture);
    }

    public override string ToString() => Invariant($"{Name}={First}:{Last}:{Points}");
}

/// <summary>A parameter that a fit is to find, and its bounds.</summary>
internal sealed record UnknownParameter(string Name, double Low, double High)
{
    public string? Complaint => double.IsFinite(High - Low) && Low < High ? null : "must have LO < HI.";

    public static UnknownParameter Parse(Setting setting)
    {
        string form = "NAME=LO:HI, such as a=0.05:50"
            + (setting.Text.All(char.IsAsciiDigit) ? ". The size of the pencil is `unknowns`" : "");
        var (name, text) = Parameters.Split(setting, form);
        if (text.Split(':', StringSplitOptions.TrimEntries) is not [var low, var high])
        {
            throw setting.Error($"is not of the form {form}.");
        }

        var unknown = new UnknownParameter(name, Parameters.Number(low, setting), Parameters.Number(high, setting));
        return unknown.Complaint is { } complaint ? throw setting.Error(complaint) : unknown;
    }

    public override string ToString() => Invariant($"{Name}={Low}:{High}");
}
