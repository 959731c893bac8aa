using MklTE.Problems;

namespace MklTE;

/// <summary>The tensor A and the index n, or a solid: of a whole domain, of one region or of the background.</summary>
public sealed class Medium
{
    /// <summary>A constant medium: <c>new Medium(11)</c>, or <c>new Medium(Tensor.Plane(0.5, 0.125), 2)</c>.</summary>
    /// <exception cref="InputException">The tensor is not positive definite, or the index is not positive.</exception>
    public Medium(Tensor tensor, double index = 1)
        : this(new MediumDescription(new ConstantTensor(tensor), ScalarField.Of("index", index)))
    {
    }

    internal Medium(MediumDescription description) => Description = description;

    internal MediumDescription Description { get; }

    /// <summary>A medium written as for the options -A and -n: "A2", "5,1;1,3" or "2 + x^2".</summary>
    /// <exception cref="InputException">The text cannot be read, or gives no valid medium.</exception>
    public static Medium Parse(string tensor, string index = "1")
    {
        using var culture = new InvariantCultureScope();
        return new(Described(tensor, index).With(Parameters.None));
    }

    /// <summary>
    /// The same with parameters, as in "a, b; b, c". The problem gives them values, varies them or seeks them.
    /// </summary>
    /// <exception cref="InputException">The text cannot be read.</exception>
    public static Medium Parametric(string tensor, string index = "1") => new(Described(tensor, index));

    /// <summary>
    /// A medium that varies. The functions take x, y and z (0 in 2D) and are called from many threads at once.
    /// </summary>
    /// <param name="tensor">A at a point.</param>
    /// <param name="index">n at a point; 1 if left out.</param>
    public static Medium FromFunctions(
        Func<double, double, double, Tensor> tensor, Func<double, double, double, double>? index = null)
    {
        ArgumentNullException.ThrowIfNull(tensor);
        var indexField = index is null ? ScalarField.Of("index", 1) : new(Function("index"), new(index));
        return new(new MediumDescription(new FunctionTensor(Function("tensor"), tensor), indexField));
    }

    /// <summary>A constant solid with these Lamé constants. A problem with a solid is one of elastic waves.</summary>
    /// <exception cref="InputException">A value is not finite, or μ or the density is not positive.</exception>
    public static Medium Solid(double lambda, double mu, double density = 1) =>
        ParametricSolid(FormattableString.Invariant($"{lambda}, {mu}"), FormattableString.Invariant($"{density}"));

    /// <summary>
    /// A solid written as for the options --lame and --density, such as "1, 2 + x". It may have parameters.
    /// </summary>
    /// <exception cref="InputException">The text cannot be read, or gives no valid solid.</exception>
    public static Medium ParametricSolid(string lame, string density = "1")
    {
        ArgumentNullException.ThrowIfNull(lame);
        ArgumentNullException.ThrowIfNull(density);
        using var culture = new InvariantCultureScope();
        return new(new MediumDescription(
            Lame: LameField.Parse(Setting.Of("lame", lame)),
            Density: ScalarField.Parse(Setting.Of("density", density))));
    }

    private static Setting Function(string key) => new(key, "(a function of the calling program)", key);

    private static MediumDescription Described(string tensor, string index)
    {
        ArgumentNullException.ThrowIfNull(tensor);
        ArgumentNullException.ThrowIfNull(index);
        using var culture = new InvariantCultureScope();
        return new(TensorField.Parse(Setting.Of("tensor", tensor)), ScalarField.Parse(Setting.Of("index", index)));
    }
}
