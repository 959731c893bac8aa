using MklTE.Formulas;

namespace MklTE.Problems;

/// <summary>An index, a density or a conductivity as it was stated. Only the last may have either sign.</summary>
internal sealed record ScalarField(Setting Source, Formula Formula, bool IsSigned = false)
{
    public static ScalarField Parse(Setting source, bool isSigned = false)
    {
        var formula = source.Supplied is null ? Formula.Parse(source.Text, source) : new((_, _, _) => double.NaN);
        return new ScalarField(source, formula, isSigned).Checked();
    }

    /// <summary>A positive number from the calling program. Its text is only for the record of the problem.</summary>
    public static ScalarField Of(string key, double value) => new(
        Setting.Of(key, FormattableString.Invariant($"{value}")), new(Limits.Require(key, value, Limits.Positive)));

    public ScalarField With(Parameters parameters) =>
        (this with { Formula = Formula.With(parameters, Source) }).Checked();

    public Formula In(int dimension)
    {
        var formula = With(Parameters.None).Formula;
        Formula.CheckCoordinates([formula], dimension, Source);
        return formula;
    }

    private ScalarField Checked() =>
        IsSigned || Formula.Constant is null or > 0 ? this : throw Source.Error("must be above 0.");
}
