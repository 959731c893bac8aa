using MklTE.Assembly;

namespace MklTE;

/// <summary>The index n as it was stated.</summary>
internal sealed record IndexField(Setting Source, Formula Formula)
{
    public static IndexField Parse(Setting source) => Formula.Parse(source.Text, source) is { Constant: null or > 0 } formula
        ? new(source, formula)
        : throw source.Error("must be above 0.");
}

/// <summary>A tensor and an index. What is not stated comes from the medium around, and in the end is 1.</summary>
internal sealed record MediumDescription(TensorField? Tensor = null, IndexField? Index = null)
{
    public MediumDescription Over(MediumDescription around) => new(Tensor ?? around.Tensor, Index ?? around.Index);

    public Material ToMaterial(int dimension, Run run)
    {
        Tensor?.CheckDimension(dimension, run);
        var withZ = Tensor?.UsesZ == true ? Tensor.Source : Index?.Formula.UsesZ == true ? Index.Source : null;
        if (dimension == 2 && withZ is not null)
        {
            throw withZ.Error("uses z, but the domain is 2D and has only x and y.");
        }

        var tensor = Tensor;
        var index = Index?.Formula ?? new(1);
        return (tensor is null ? SymmetricTensor.Identity : tensor.Constant, index.Constant) is ({ } a, { } n)
            ? new(a, n)
            : new((x, y, z) => new(tensor?.At(x, y, z) ?? SymmetricTensor.Identity, index.At(x, y, z)));
    }
}
