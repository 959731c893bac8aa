using MklTE.Assembly;
using MklTE.Formulas;
using MklTE.Meshing;

namespace MklTE.Problems;

/// <summary>
/// A tensor and an index, or the Lamé constants and the density of a solid. What is not stated comes from the medium
/// around, and in the end is 1.
/// </summary>
internal sealed record MediumDescription(
    TensorField? Tensor = null, ScalarField? Index = null, LameField? Lame = null, ScalarField? Density = null)
{
    public bool IsEmpty => this is (null, null, null, null);

    public FormulaNames Names => FormulaNames.Of(
        new[] { Tensor?.Names, Index?.Formula.Names, Lame?.Names, Density?.Formula.Names }.OfType<FormulaNames>());

    /// <summary>Whether it varies in space, or waits for parameters.</summary>
    public bool Varies => Tensor is { Constant: null } || Index is { Formula.Constant: null }
        || Lame is { Constant: null } || Density is { Formula.Constant: null };

    /// <summary>The medium with values for its parameters.</summary>
    public MediumDescription With(Parameters parameters) =>
        new(Tensor?.With(parameters), Index?.With(parameters), Lame?.With(parameters), Density?.With(parameters));

    public MediumDescription Over(MediumDescription around) =>
        new(Tensor ?? around.Tensor, Index ?? around.Index, Lame ?? around.Lame, Density ?? around.Density);

    /// <summary>Whether the other has this tensor, or these Lamé constants, as far as the statements show.</summary>
    public bool HasStiffnessOf(MediumDescription other, int dimension)
    {
        SymmetricTensor? Constant(TensorField? tensor) => tensor is null ? SymmetricTensor.Identity : tensor.Constant;
        var (source, otherSource) = (Lame?.Source ?? Tensor?.Source, other.Lame?.Source ?? other.Tensor?.Source);
        if (source is { Supplied: null } && source.Text == otherSource?.Text)
        {
            return true;
        }

        return Lame is not null
            ? Lame.Constant is { } constants && constants == other.Lame?.Constant
            : (Constant(Tensor), Constant(other.Tensor)) is ({ } own, { } theirs)
                && MediaCheck.AreEqual(own, theirs, dimension);
    }

    public Material ToMaterial(int dimension, Run run) =>
        Lame is null ? ToScalarMaterial(dimension, run) : ToSolid(Lame.In(dimension), dimension);

    private Material ToScalarMaterial(int dimension, Run run)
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

    private Material ToSolid(LameField lame, int dimension)
    {
        var density = Density?.In(dimension) ?? new(1);
        var (suppliedLame, suppliedDensity) = (lame.Source.Supplied, Density?.Source.Supplied);
        bool isConstant = (suppliedLame?.IsConstantInCells ?? lame.Constant is not null)
            && (suppliedDensity?.IsConstantInCells ?? density.Constant is not null);
        Material Of((Formula Lambda, Formula Mu) constants, Formula rho)
        {
            Coefficients At(double x, double y, double z) =>
                new(SymmetricTensor.Isotropic(constants.Mu.At(x, y, z)), rho.At(x, y, z))
                {
                    FirstLame = constants.Lambda.At(x, y, z),
                };
            return isConstant ? new(At(0, 0, 0)) : new(At);
        }

        Material InCell(Mesh mesh, int cell) => Of(
            suppliedLame?.PairIn(mesh, cell) ?? (lame.Lambda, lame.Mu),
            suppliedDensity?.ScalarIn(mesh, cell) ?? density);
        return (suppliedLame ?? suppliedDensity) is null ? Of((lame.Lambda, lame.Mu), density) : new(InCell);
    }
}
