using System.Runtime.CompilerServices;
using MklTE.Assembly;
using MklTE.Meshing;

namespace MklTE.Results;

/// <summary>
/// Puts what goes into a file in the order of a <see cref="CallerMesh"/>. A file has only the nodes of the elements.
/// </summary>
internal sealed class Renumbered
{
    private readonly int[] oldNodes, newNodes, oldCells;

    public Renumbered(CallerMesh caller)
    {
        var solved = caller.Solved;
        (oldNodes, oldCells) = (OrderOf(caller.RowOfNode, caller.NodeCount), caller.CellOrder);
        newNodes = Inverse(oldNodes);
        Mesh = solved with
        {
            Points = Rows(solved.Points, solved.Dimension, oldNodes),
            Cells = Rows(newNodes, 1, Rows(solved.Cells, solved.NodesPerCell, oldCells)),
            Regions = caller.Regions,
            Geometry = null,
        };
    }

    public NodalMesh Mesh { get; }

    /// <summary>The places of keys from [0, limit), in ascending order of key; equal keys keep their order.</summary>
    public static int[] OrderOf(int[] keys, int limit) => new Incidence(keys, 1, limit, new(threads: 1)).Cells;

    /// <summary>Some rows of a table, in the order given.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static T[] Rows<T>(T[] table, int width, int[] rows)
    {
        var picked = new T[rows.Length * width];
        for (int row = 0, entry = 0; row < rows.Length; row++)
        {
            for (int column = 0; column < width; column++)
            {
                picked[entry++] = table[(rows[row] * width) + column];
            }
        }

        return picked;
    }

    /// <summary>The same matrices, with new numbers for the nodes and cells to which their unknowns belong.</summary>
    public static Pencil Of(Pencil pencil, int[] newNodes, int[] oldCells)
    {
        UnknownField Moved(UnknownField field)
        {
            int[] numbers = field.Carrier == Carrier.Node ? newNodes : Inverse(oldCells);
            return field with { Members = field.Members is null ? numbers : Rows(numbers, 1, field.Members) };
        }

        var fields = pencil.Fields.Select(field => field.Carrier == Carrier.Body ? field : Moved(field));
        return pencil with { Fields = [.. fields] };
    }

    public Pencil Of(Pencil pencil) => Of(pencil, newNodes, oldCells);

    public Result Of(Result result) => result with
    {
        Mesh = Mesh,
        Modes = [.. result.Modes.Select(mode => Of(mode))],
        ComplexModes =
            [.. result.ComplexModes.Select(mode => new ComplexModeFields(Of(mode.Real), Of(mode.Imaginary)))],
        Pencil = result.Pencil is { } pencil ? Of(pencil) : null,
    };

    private static int[] Inverse(int[] order) => OrderOf(order, order.Length);

    private ModeFields Of(ModeFields mode) =>
        mode with { W = Rows(mode.W, mode.Components, oldNodes), V = Rows(mode.V, mode.Components, oldNodes) };
}
