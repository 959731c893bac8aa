using System.Globalization;
using MklTE.Problems;

namespace MklTE.Formulas;

/// <summary>A real function of x, y and z.</summary>
internal sealed class Formula
{
    private readonly Func<double, double, double, double>? function;

    public Formula(double constant) => Constant = constant;

    public Formula(Func<double, double, double, double> function, bool usesZ = false) =>
        (this.function, UsesZ) = (function, usesZ);

    /// <summary>Null if the value varies in space.</summary>
    public double? Constant { get; }

    public bool UsesZ { get; }

    public double At(double x, double y, double z) => Constant ?? function!(x, y, z);

    /// <summary>Reads a part of a setting. Numbers and fractions do not load the parser or the compiler.</summary>
    public static Formula Parse(string text, Setting source)
    {
        var formula = PlainNumber(text) is { } number ? new(number) : FormulaCompiler.Compile(text, source);
        return formula.Constant is { } value && !double.IsFinite(value)
            ? throw source.Error("is not finite.")
            : formula;
    }

    public static void CheckCoordinates(IEnumerable<Formula> formulas, int dimension, Setting source)
    {
        if (dimension == 2 && formulas.Any(formula => formula.UsesZ))
        {
            throw source.Error("uses z (or x3), but the domain is 2D and has only x and y.");
        }
    }

    /// <summary>The value of "0.25", "-1e-3" or "1/8"; null for anything else.</summary>
    public static double? PlainNumber(string text) => text.Replace('−', '-').Split('/') switch
    {
        [var number] => Decimal(number),
        [var numerator, var denominator] => Decimal(numerator) / Decimal(denominator),
        _ => null,
    };

    private static double? Decimal(string text) =>
        double.TryParse(text.Trim(), NumberStyles.Float, CultureInfo.InvariantCulture, out double value) ? value : null;
}
