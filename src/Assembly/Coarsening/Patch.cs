using MklTE.Meshing;

namespace MklTE.Assembly;

/// <summary>
/// A connected set of nodes that no large jump of A divides. A function that is constant on a stiff patch has little
/// energy however fast it falls outside, so every coarse level must hold it.
/// </summary>
/// <param name="Number">The same for all nodes of the patch.</param>
/// <param name="Stiffness">The largest mean of A's diagonal in the cells at the node.</param>
internal readonly record struct Patch(int Number, float Stiffness)
{
    /// <summary>Smaller jumps hardly slow the cycles.</summary>
    private const double Jump = 10;

    /// <summary>Whether a node here may be interpolated from one there: soft parts follow stiff ones.</summary>
    public bool Follows(Patch other) => other.Number == Number || other.Stiffness >= Jump * Stiffness;

    /// <summary>For each cell, if A has so wide a range that there may be patches.</summary>
    public static float[]? StiffnessOfCells(Mesh mesh, Media media, Workers workers)
    {
        float[] stiffness =
            workers.Tabulate(mesh.CellCount, cell => (float)media.AtCentroid(mesh, cell).Tensor.Mean(mesh.Dimension));
        return stiffness.Max() > Jump * stiffness.Min() ? stiffness : null;
    }

    /// <summary>The patch of each node, or null if each body is one patch.</summary>
    public static Patch[]? Of(LagrangeSpace space, float[] ofCells, Workers workers)
    {
        var (mesh, nodeCells) = (space.Mesh, space.NodeCells);
        float[] ofNodes = workers.Tabulate(space.NodeCount, node =>
        {
            float largest = 0;
            foreach (int cell in nodeCells.CellsOf(node))
            {
                largest = Math.Max(largest, ofCells[cell]);
            }

            return largest;
        });

        // A cell joins those of its nodes for which it is not soft. A thin one ties its two sides the more firmly.
        var patches = new DisjointSets(space.NodeCount, workers);
        workers.For(mesh.CellCount, (start, end) =>
        {
            for (int cell = start, first = -1; cell < end; cell++, first = -1)
            {
                double reach = Jump * ofCells[cell];
                foreach (int node in space.NodesOf(cell))
                {
                    if (ofNodes[node] <= reach || ofNodes[node] <= reach * Thinness(mesh, cell))
                    {
                        first = first < 0 ? node : first;
                        patches.Join(first, node);
                    }
                }
            }
        });

        var (numbers, count) = patches.Number();
        return count > space.Topology.BodyCount
            ? workers.Tabulate(space.NodeCount, node => new Patch(numbers[node], ofNodes[node]))
            : null;
    }

    // About a cell's length over its height, and 1 for the usual ones.
    private static double Thinness(Mesh mesh, int cell)
    {
        const double Usual = 4.5;
        double inverseHeight = Math.Sqrt(CellFrame.Straight(mesh, cell).Stiffness(SymmetricTensor.Identity));
        return Simplex.LongestEdge(mesh, cell) * inverseHeight / Usual;
    }
}
