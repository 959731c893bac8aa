using MklTE.Algebra;

namespace MklTE.Assembly;

/// <summary>
/// The mixed pencil with y eliminated: its blocks are S[C], S[C] and S[D], with C = A, D = A − I in case I and
/// C = I, D = I − A in case II.
/// </summary>
internal sealed class DeflatedPencil(LagrangeSpace space, NodeForms forms, double lengthScale, Contrast contrast)
    : MixedPencil(space, forms, lengthScale, cellUnknowns: 0)
{
    private readonly Func<Forms, double> c =
        contrast == Contrast.TensorBelow ? entry => entry.Stiffness : entry => entry.Laplacian;

    private readonly Func<Forms, double> d = contrast == Contrast.TensorBelow
        ? entry => entry.Stiffness - entry.Laplacian
        : entry => entry.Laplacian - entry.Stiffness;

    protected override void WriteBlocks(int row, ref RowWriter writer)
    {
        WriteForm(NodeOf(row), Phi, c, ref writer);
        WriteForm(NodeOf(row), R, row < R.Start ? c : d, ref writer);
    }
}
