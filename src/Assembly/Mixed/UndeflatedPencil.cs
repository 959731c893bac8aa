using MklTE.Algebra;
using MklTE.Meshing;

namespace MklTE.Assembly;

/// <summary>
/// The full mixed pencil. The tensors of its (φ,φ), (φ,y) and (y,y) blocks are P, P, I + P in case I and I + Q, Q, Q
/// in case II, with P = (A⁻¹ − I)⁻¹ and Q = (A − I)⁻¹; the (y,r) block is −(∇r, y).
/// </summary>
/// <param name="space">Linear elements.</param>
/// <param name="forms">Assembled from <paramref name="coupling"/>.</param>
/// <param name="lengthScale">See <see cref="Pencil.LengthScale"/>.</param>
/// <param name="contrast">Case I or II.</param>
/// <param name="coupling">Media whose tensor is P or Q.</param>
internal sealed class UndeflatedPencil(
    LagrangeSpace space,
    NodeForms forms,
    double lengthScale,
    Contrast contrast,
    Media coupling) : MixedPencil(space, forms, lengthScale, checked(space.Mesh.CellCount * space.Mesh.Dimension))
{
    private readonly double basisOfY = 1 / lengthScale;

    private readonly Func<Forms, double> phiPhi = contrast == Contrast.TensorBelow
        ? entry => entry.Stiffness
        : entry => entry.Stiffness + entry.Laplacian;

    private int Dimension => Space.Mesh.Dimension;

    /// <summary>Replaces A by P or Q.</summary>
    public static Media Coupling(Media media, Contrast contrast, int dimension) =>
        media.WithTensor(tensor =>
            (
                (contrast == Contrast.TensorBelow ? tensor.Inverse(dimension) : tensor) - SymmetricTensor.Identity
            ).Inverse(dimension));

    protected override void WriteBlocks(int row, ref RowWriter writer)
    {
        if (row >= Y.Start && row < R.Start)
        {
            WriteCellRow((row - Y.Start) / Dimension, (row - Y.Start) % Dimension, ref writer);
            return;
        }

        int node = NodeOf(row);
        if (row < Y.Start)
        {
            WriteForm(node, Phi, phiPhi, ref writer);
        }

        foreach (int cell in Space.NodeCells.CellsOf(node))
        {
            int corner = Space.NodesOf(cell).IndexOf(node);
            var entries =
                writer.IsCounting ? default
                : row < Y.Start ? Blocks(cell).PhiY(corner)
                : Blocks(cell).RY(corner);
            for (int axis = 0; axis < Dimension; axis++)
            {
                writer.Add(Y.Start + (cell * Dimension) + axis, entries[axis]);
            }
        }
    }

    private void WriteCellRow(int cell, int axis, ref RowWriter writer)
    {
        var blocks = writer.IsCounting ? default : Blocks(cell);
        var nodes = Space.NodesOf(cell);
        Span<int> ascending = stackalloc int[nodes.Length];
        nodes.CopyTo(ascending);
        ascending.Sort();
        foreach (int node in ascending)
        {
            if (!Space.IsBoundary[node])
            {
                writer.Add(Space.InteriorIndex[node], blocks.PhiY(nodes.IndexOf(node))[axis]);
            }
        }

        var yy = contrast == Contrast.TensorBelow ? blocks.Tensor + SymmetricTensor.Identity : blocks.Tensor;
        for (int other = 0; other < Dimension; other++)
        {
            writer.Add(Y.Start + (cell * Dimension) + other, blocks.Weight * basisOfY * yy[axis, other]);
        }

        foreach (int node in ascending)
        {
            writer.Add(R.Start + node, blocks.RY(nodes.IndexOf(node))[axis]);
        }
    }

    private CellBlocks Blocks(int cell)
    {
        var frame = CellFrame.Straight(Space.Mesh, cell);
        return new(
            frame, coupling.AtCentroid(Space.Mesh, cell).Tensor, basisOfY * frame.Stretch / (Dimension == 2 ? 2 : 6));
    }

    /// <summary>A cell's couplings to y. The weight is the integral of a basis function of y.</summary>
    private readonly record struct CellBlocks(CellFrame Frame, SymmetricTensor Tensor, double Weight)
    {
        public Point3 PhiY(int corner) => Weight * (Tensor * Frame.CornerGradient(corner));

        public Point3 RY(int corner) => -Weight * Frame.CornerGradient(corner);
    }
}
