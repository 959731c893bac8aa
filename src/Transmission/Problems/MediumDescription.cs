using MklTE.Assembly;
using MklTE.Formulas;

namespace MklTE.Problems;

/// <summary>The index n as it was stated.</summary>
internal sealed record IndexField(Setting Source, Formula Formula)
{
    public static IndexField Parse(Setting source) =>
        Checked(source, source.Supplied is null ? Formula.Parse(source.Text, source) : new((_, _, _) => double.NaN));

    /// <summary>A number from the calling program. Its text is only for the record of the problem.</summary>
    public static IndexField Of(double index) => new(
        Setting.Of("index", FormattableString.Invariant($"{index}")),
        new(Limits.Require("index", index, Limits.Positive)));

    public IndexField With(Parameters parameters) => Checked(Source, Formula.With(parameters, Source));

    public Formula In(int dimension)
    {
        var formula = With(Parameters.None).Formula;
        Formula.CheckCoordinates([formula], dimension, Source);
        return formula;
    }

    private static IndexField Checked(Setting source, Formula formula) =>
        formula.Constant is null or > 0 ? new(source, formula) : throw source.Error("must be above 0.");
}

/// <summary>A tensor and an index. What is not stated comes from the medium around, and in the end is 1.</summary>
internal sealed record MediumDescription(TensorField? Tensor = null, IndexField? Index = null)
{
    public FormulaNames Names =>
        FormulaNames.Of([Tensor?.Names ?? FormulaNames.None, Index?.Formula.Names ?? FormulaNames.None]);

    /// <summary>The medium with values for its parameters.</summary>
    public MediumDescription With(Parameters parameters) => new(Tensor?.With(parameters), Index?.With(parameters));

    public MediumDescription Over(MediumDescription around) => new(Tensor ?? around.Tensor, Index ?? around.Index);

    public Material ToMaterial(int dimension, Run run)
    {
        var tensor = Tensor?.In(dimension, run) ?? ((_, _, _) => SymmetricTensor.Identity);
        var index = Index?.In(dimension) ?? new(1);
        var (suppliedTensor, suppliedIndex) = (Tensor?.Source.Supplied, Index?.Source.Supplied);
        bool isConstant = (suppliedTensor?.IsConstantInCells ?? Tensor is null or { Constant: not null })
            && (suppliedIndex?.IsConstantInCells ?? index.Constant is not null);
        Material Of(Func<double, double, double, SymmetricTensor> a, Formula n) => isConstant
            ? new(a(0, 0, 0), n.At(0, 0, 0))
            : new((x, y, z) => new(a(x, y, z), n.At(x, y, z)));

        // What is supplied has no value at a point alone, and is NaN above.
        return (suppliedTensor ?? suppliedIndex) is null ? Of(tensor, index) : new((mesh, cell) =>
            Of(suppliedTensor?.In(mesh, cell) ?? tensor, suppliedIndex?.ScalarIn(mesh, cell) ?? index));
    }
}
