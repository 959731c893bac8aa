using MklTE.Formulas;

namespace MklTE.Problems;

/// <summary>The Lamé constants λ and μ of a solid as they were stated.</summary>
internal sealed record LameField(Setting Source, Formula Lambda, Formula Mu)
{
    public FormulaNames Names => FormulaNames.Of([Lambda.Names, Mu.Names]);

    /// <summary>Null if they vary in space, or wait for parameters.</summary>
    public (double Lambda, double Mu)? Constant =>
        (Lambda.Constant, Mu.Constant) is ({ } lambda, { } mu) ? (lambda, mu) : null;

    public static LameField Parse(Setting source)
    {
        if (source.Supplied is not null)
        {
            var unknown = new Formula((_, _, _) => double.NaN);
            return new(source, unknown, unknown);
        }

        return MatrixText.Rows(source.Text, source) is [[var lambda, var mu]]
            ? new LameField(source, Formula.Parse(lambda, source), Formula.Parse(mu, source)).Checked()
            : throw source.NumberError("is not a pair. Write LAMBDA,MU, such as 1/4,1/16.");
    }

    public LameField With(Parameters parameters) =>
        new LameField(Source, Lambda.With(parameters, Source), Mu.With(parameters, Source)).Checked();

    /// <summary>The constants on a domain of this dimension, if they are those of a stable solid there.</summary>
    public LameField In(int dimension)
    {
        var closed = With(Parameters.None);
        Formula.CheckCoordinates([closed.Lambda, closed.Mu], dimension, Source);

        // The modulus of compression, without which the energy of a strain is not positive.
        return closed.Constant is var (lambda, mu) && lambda + (2 * mu / dimension) <= 0
            ? throw Source.Error($"is not a stable solid: {(dimension == 2 ? "λ + μ" : "λ + 2μ/3")} must be above 0.")
            : closed;
    }

    private LameField Checked() => Mu.Constant is null or > 0
        ? this
        : throw Source.Error("has no stiffness in shear: μ, the second entry, must be above 0.");
}
