using MklTE.Assembly;
using MklTE.Formulas;

namespace MklTE.Problems;

/// <summary>The tensor A as it was stated, before the dimension is known.</summary>
internal abstract class TensorField(Setting source)
{
    public Setting Source => source;

    /// <summary>Null if A varies in space, or waits for parameters.</summary>
    public SymmetricTensor? Constant { get; protected init; }

    public virtual FormulaNames Names => FormulaNames.None;

    public static TensorField Parse(Setting source) =>
        source.Supplied is null ? WrittenTensor.Of(source) : new FunctionTensor(source, (_, _, _) => double.NaN);

    /// <summary>The tensor with values for its parameters.</summary>
    public virtual TensorField With(Parameters parameters) => this;

    /// <summary>A as a function on a domain of this dimension, if it fits there.</summary>
    public abstract Func<double, double, double, SymmetricTensor> In(int dimension, Run run);

    protected void CheckSize(int size, int dimension)
    {
        if (size > 1 && size != dimension)
        {
            throw source.NumberError(
                $"is {size} × {size}, but the domain is {dimension}D and needs {dimension} × {dimension}.");
        }
    }
}

/// <summary>
/// A value from the calling program. Its text is only for messages and for the record of the problem.
/// </summary>
internal sealed class ConstantTensor : TensorField
{
    private readonly Tensor value;

    public ConstantTensor(Tensor value)
        : base(Setting.Of("tensor", value.ToString()))
    {
        var (xx, yy, zz, xy, xz, yz) = value.Entries;
        string? complaint = !double.IsFinite(xx + yy + zz + xy + xz + yz) ? "is not finite."
            : !value.Entries.IsPositiveDefinite(Math.Max(value.Size, 2)) ? "is not positive definite."
            : null;
        (this.value, Constant) = complaint is null ? (value, value.Entries) : throw Source.Error(complaint);
    }

    public override Func<double, double, double, SymmetricTensor> In(int dimension, Run run)
    {
        CheckSize(value.Size, dimension);
        return (_, _, _) => value.Entries;
    }
}

/// <summary>A tensor that the calling program computes. Its size shows only in its values.</summary>
internal sealed class FunctionTensor(Setting source, Func<double, double, double, Tensor> function)
    : TensorField(source)
{
    public override Func<double, double, double, SymmetricTensor> In(int dimension, Run run) => (x, y, z) =>
    {
        var value = function(x, y, z);
        CheckSize(value.Size, dimension);
        return value.Entries;
    };
}
