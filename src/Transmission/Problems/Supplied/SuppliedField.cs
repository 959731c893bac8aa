using MklTE.Assembly;
using MklTE.Formulas;
using MklTE.Meshing;

namespace MklTE.Problems;

/// <summary>
/// A coefficient whose values a client supplies, as an array or a function. A number counts as that multiple of I,
/// and a pair as the start of a diagonal.
/// </summary>
internal abstract class SuppliedField
{
    public abstract bool IsConstantInCells { get; }

    /// <summary>The coefficient at the points of one cell.</summary>
    public abstract Func<double, double, double, SymmetricTensor> In(Mesh mesh, int cell);

    public Formula ScalarIn(Mesh mesh, int cell)
    {
        var values = In(mesh, cell);
        return new((x, y, z) => values(x, y, z).Xx);
    }

    public (Formula First, Formula Second) PairIn(Mesh mesh, int cell)
    {
        var values = In(mesh, cell);
        return (new((x, y, z) => values(x, y, z).Xx), new((x, y, z) => values(x, y, z).Yy));
    }
}

/// <summary>A value for each cell of the mesh that the client gave. Refined cells take that of their origin.</summary>
internal sealed class CellValues(SuppliedValues values) : SuppliedField
{
    public override bool IsConstantInCells => true;

    public override Func<double, double, double, SymmetricTensor> In(Mesh mesh, int cell)
    {
        var origins = mesh.Origins ?? throw new InputException(
            $"{values.Place}: a value for each cell needs a mesh whose cells you give, as arrays or a mesh file. "
            + "On a built-in domain or CAD geometry, give a formula.");
        if (origins.GivenCells.Count != values.Tensors.Length)
        {
            throw new InputException(FormattableString.Invariant(
                $"{values.Place}: there are {values.Tensors.Length} values, but {origins.GivenCells.Count} cells. ")
                + "Give one for each triangle or tetrahedron of the mesh as given.");
        }

        values.RequireDimension(mesh.Dimension);
        var value = values.Tensors[origins.Places[cell]];
        return (_, _, _) => value;
    }
}
