using System.Globalization;
using MklTE.Problems;

namespace MklTE.Formulas;

/// <summary>The names in a formula that stand for values.</summary>
/// <param name="Parameters">Those that the user must give a value.</param>
/// <param name="InConditions">The parameters among them that can move a jump.</param>
/// <param name="BuiltIn">Coordinates and constants.</param>
internal sealed record FormulaNames(string[] Parameters, string[] InConditions, string[] BuiltIn)
{
    public static FormulaNames None { get; } = new([], [], []);

    public static FormulaNames Of(IEnumerable<FormulaNames> parts) => parts.Aggregate(None, (all, part) => new(
        [.. all.Parameters.Union(part.Parameters)],
        [.. all.InConditions.Union(part.InConditions)],
        [.. all.BuiltIn.Union(part.BuiltIn)]));
}

/// <summary>A real function of x, y and z. One with parameters has values only after <see cref="With"/>.</summary>
internal sealed class Formula
{
    private readonly Func<double, double, double, double>? function;
    private readonly Func<double[], Formula>? close;

    public Formula(double constant) => Constant = constant;

    public Formula(Func<double, double, double, double> function, bool usesZ = false) =>
        (this.function, UsesZ) = (function, usesZ);

    /// <param name="names">Its parameters.</param>
    /// <param name="close">Gives the formula for values of them, in their order.</param>
    public Formula(FormulaNames names, Func<double[], Formula> close) => (Names, this.close) = (names, close);

    /// <summary>Null if the value varies in space, or waits for parameters.</summary>
    public double? Constant { get; }

    public FormulaNames Names { get; init; } = FormulaNames.None;

    public bool HasParameters => close is not null;

    public bool UsesZ { get; }

    public double At(double x, double y, double z) => Constant ?? function!(x, y, z);

    /// <summary>The formula with values for its parameters. A name that has none is an error of the source.</summary>
    public Formula With(Parameters parameters, Setting source) => close is null
        ? this
        : Finite(close(Array.ConvertAll(Names.Parameters, name => parameters.ValueFor(name, source))), source);

    /// <summary>
    /// Reads a part of a setting. Numbers, fractions and single parameters do not load the parser or the compiler.
    /// </summary>
    public static Formula Parse(string text, Setting source) =>
        PlainNumber(text) is { } number ? Finite(new(number), source)
        : Parameters.IsName(text.Trim()) && !FormulaCompiler.IsReserved(text.Trim()) ? OfParameter(text.Trim())
        : Finite(FormulaCompiler.Compile(text, source), source);

    public static Formula OfParameter(string name) => new(new([name], [], []), values => new(values[0]));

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

    private static Formula Finite(Formula formula, Setting source) =>
        formula.Constant is { } value && !double.IsFinite(value) ? throw source.Error("is not finite.") : formula;

    private static double? Decimal(string text) =>
        double.TryParse(text.Trim(), NumberStyles.Float, CultureInfo.InvariantCulture, out double value) ? value : null;
}
