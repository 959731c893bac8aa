using System.Runtime.CompilerServices;
using MklTE.Assembly;
using MklTE.Meshing;

namespace MklTE.Results;

/// <summary>
/// The mesh of a result as a client sees it. If the client gave the mesh, its nodes come first and keep their order,
/// the nodes that were added follow, and the cells are in the order of their origins.
/// </summary>
internal sealed class CallerMesh
{
    private readonly NodalMesh solved;
    private readonly GivenNodes? given;

    /// <summary>The given nodes that have a row, and after them the nodes of the elements that match none.</summary>
    private readonly int[] givenRows = [], addedRows;

    /// <summary>For each place in a cell, the node of the basis that stands there.</summary>
    private readonly int[] columns;

    /// <param name="solved">In the solver's numbering.</param>
    /// <param name="keepsUnused">Whether given nodes that no cell uses have their rows too.</param>
    public CallerMesh(NodalMesh solved, bool keepsUnused)
    {
        this.solved = solved;
        RowOfNode = [.. Enumerable.Repeat(GivenNodes.None, solved.NodeCount)];
        CellOrder = [.. Enumerable.Range(0, solved.CellCount)];
        columns = [.. Enumerable.Range(0, solved.NodesPerCell)];
        if (solved.Geometry is { Origins: { } origins } mesh)
        {
            var nodes = given = new(solved, mesh, origins);
            givenRows = [.. Enumerable.Range(0, nodes.Matches.Length).Where(node => keepsUnused || nodes.IsUsed(node))];
            foreach (var (row, node) in givenRows.Index().Where(row => nodes.Matches[row.Item] != GivenNodes.None))
            {
                RowOfNode[nodes.Matches[node]] = row;
            }

            CellOrder = Renumbered.OrderOf(origins.Places, origins.GivenCells.Count);
            var shape = origins.GivenCells.Shape;
            columns = shape.Order == solved.Order ? shape.BasisNodes ?? columns : columns;
        }

        addedRows = [.. Enumerable.Range(0, solved.NodeCount).Where(node => RowOfNode[node] == GivenNodes.None)];
        foreach (var (added, node) in addedRows.Index())
        {
            RowOfNode[node] = givenRows.Length + added;
        }
    }

    /// <summary>False if the numbering is the solver's own.</summary>
    public bool FollowsCaller => given is not null;

    public NodalMesh Solved => solved;

    public int NodeCount => givenRows.Length + addedRows.Length;

    /// <summary>For each node of the solver, its number here.</summary>
    public int[] RowOfNode { get; }

    /// <summary>For each cell here, its number in the solver.</summary>
    public int[] CellOrder { get; }

    public double[] Points =>
    [
        .. Renumbered.Rows(solved.Geometry?.Origins?.GivenPoints ?? [], solved.Dimension, givenRows),
        .. Renumbered.Rows(solved.Points, solved.Dimension, addedRows),
    ];

    public int[] Regions => Renumbered.Rows(solved.Regions, 1, CellOrder);

    /// <summary>Where each node of a cell lies on the reference simplex.</summary>
    public double[] ReferenceNodes =>
        Renumbered.Rows(new LagrangeBasis(solved.Dimension, solved.Order).ReferencePoints, solved.Dimension, columns);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public int[] Cells()
    {
        var (cells, entry) = (new int[solved.Cells.Length], 0);
        foreach (int cell in CellOrder)
        {
            var nodes = solved.Cell(cell);
            foreach (int column in columns)
            {
                cells[entry++] = RowOfNode[nodes[column]];
            }
        }

        return cells;
    }

    /// <summary>A field of the solver at the nodes here.</summary>
    public double[] Values(double[] field, int components) => given is null ? field :
    [
        .. Renumbered.Rows(Components.Map(field, components, given.Values), components, givenRows),
        .. Renumbered.Rows(field, components, addedRows),
    ];
}
