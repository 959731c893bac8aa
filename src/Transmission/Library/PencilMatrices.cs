using MklTE.Assembly;

namespace MklTE;

/// <summary>The symmetric matrices of K x = λ M x, and what each unknown is.</summary>
public sealed class PencilMatrices
{
    private readonly Pencil pencil;

    internal PencilMatrices(Pencil pencil, ElementMesh mesh) =>
        (this.pencil, K, M, Mesh) = (pencil, new(pencil.K), new(pencil.M), mesh);

    /// <summary>The stiffness matrix.</summary>
    public SparseMatrix K { get; }

    /// <summary>The mass matrix.</summary>
    public SparseMatrix M { get; }

    /// <summary>The nodes and cells that the unknowns belong to.</summary>
    public ElementMesh Mesh { get; }

    /// <summary>
    /// The field of an unknown, and its node ("w", "v", "phi", "r"), its cell ("y") or its body ("sigma", "varsigma").
    /// The unknowns of one owner follow each other, in the order of the axes.
    /// </summary>
    public (string Field, int Owner) Describe(int unknown)
    {
        var field = pencil.Fields.FirstOrDefault(field => unknown >= field.Start && unknown - field.Start < field.Count)
            ?? throw new ArgumentOutOfRangeException(nameof(unknown));
        return (field.Name, field.CarrierOf(unknown - field.Start));
    }
}
