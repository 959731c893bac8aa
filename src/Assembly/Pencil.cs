using MklTE.Algebra;

namespace MklTE.Assembly;

/// <summary>What the unknowns of a field belong to.</summary>
internal enum Carrier
{
    Node,
    Cell,
    Body,
}

/// <summary>
/// Consecutive unknowns of one field: "w", "v", "phi", "y", "r", "sigma" or "varsigma". Unknown Start + i belongs
/// to carrier Members[i / Components], or to carrier i / Components itself where Members is null.
/// </summary>
internal sealed record UnknownField(
    string Name, Carrier Carrier, int Start, int Count, int[]? Members = null, int Components = 1)
{
    public int CarrierOf(int i) => Members?[i / Components] ?? (i / Components);
}

/// <summary>The symmetric matrices of K x = λ M x, and what each unknown is.</summary>
internal sealed record Pencil(PencilKind Kind, CsrMatrix K, CsrMatrix M, IReadOnlyList<UnknownField> Fields)
{
    /// <summary>
    /// A power of two L. The basis of y is divided by it, and α and β by L², so that all rows of the mixed pencils
    /// have like sizes in any unit of length. It is 1 for domains of a size near 1.
    /// </summary>
    public double LengthScale { get; init; } = 1;

    public int Size => K.RowCount;

    public UnknownField Field(string name) => Fields.First(field => field.Name == name);
}
