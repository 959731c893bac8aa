using MklTE.Meshing;
using MklTE.Problems;

namespace MklTE.Cli.Worker;

/// <summary>Tells the forms of a coefficient apart: a text or a constant, a value for each cell, a function.</summary>
internal static class SuppliedMedium
{
    private const string FunctionMark = "#function";

    /// <summary>A longer axis of a tensor's array is that of the cells.</summary>
    private const int MostDimensions = 3;

    public static bool IsFunction(Table value) => value.Find(FunctionMark) is string;

    public static Setting SettingOf(string key, string place, object? value, Dialect dialect, Func<Table, Table>? ask)
    {
        var kind = ProblemKey.CoefficientOf(key) switch
        {
            "tensor" => ValueKind.Tensor,
            "lame" => ValueKind.Pair,
            _ => ValueKind.Number,
        };
        if (value is Table function && IsFunction(function) && ask is not null)
        {
            var remote = new RemoteFunction(Evaluator(function[FunctionMark], place, kind, ask));
            return new(key, "(a function of the calling program)", place) { Supplied = remote };
        }

        if (value is Numbers { Values.Length: > 1, Squeezed: var array })
        {
            bool isOneValue = kind == ValueKind.Pair
                ? array.Shape.Length == 1
                : kind == ValueKind.Tensor && array.Shape.Length <= 2 && array.Shape.Max() <= MostDimensions;
            if (!isOneValue)
            {
                var values = new CellValues(ByCell(array, place, kind, firstCell: dialect.IsMatlab ? 1 : 0));
                return new(key, "(a value for each cell)", place) { Supplied = values };
            }

            value = WithoutRounding(array);
        }

        return new(key, ValueText.Of(value, ", ", place), place);
    }

    private static SuppliedValues ByCell(Numbers array, string place, ValueKind kind, int firstCell)
    {
        bool cellsComeLast = array.Shape[0] <= MostDimensions && array.Shape[^1] > MostDimensions;
        var (shape, entries, _) = cellsComeLast ? array.LastAxisFirst() : array;
        return SuppliedValues.Of(place, entries, shape[1..], kind, cell => $"of cell {firstCell + cell}");
    }

    // A matrix that was computed is symmetric only to rounding. One that is far from it is refused as text is.
    private static Numbers WithoutRounding(Numbers matrix) =>
        matrix.Shape is [var size, var columns] && size == columns
        && SuppliedValues.Symmetric(matrix.Values, size) is { } symmetric
            ? matrix with { Values = [.. matrix.Values.Select((_, entry) => symmetric[entry / size, entry % size])] }
            : matrix;

    private static BatchFunction Evaluator(object? function, string place, ValueKind kind, Func<Table, Table> ask) =>
        (points, dimension) =>
        {
            var coordinates = Payload.OfRows(
                [.. Enumerable.Range(0, dimension)],
                [points.Length],
                (int axis) => Array.ConvertAll(points, (Point3 point) => point[axis]));
            var question = new Table { ["kind"] = "evaluate", ["function"] = function, ["coordinates"] = coordinates };
            var (shape, entries, _) = (Numbers)ask(question)["values"]!;
            return SuppliedValues.Of(place, entries, shape[1..], kind, i => $"at {points[i].Format(dimension)}");
        };
}
