using System.Numerics;
using MklTE.Storage;

namespace MklTE.Cli.Worker;

/// <summary>A message, or a part of one, with named entries.</summary>
internal sealed class Table : OrderedDictionary<string, object?>
{
    public static Table Of<T>(IEnumerable<T> items, Func<T, string> name, Func<T, object?> value)
    {
        var table = new Table();
        foreach (var item in items)
        {
            table[name(item)] = value(item);
        }

        return table;
    }

    public object? Find(string name) => TryGetValue(name, out object? value) ? value : null;

    /// <summary>Gives an entry, if there is one, and removes it.</summary>
    public object? Take(string name) => Remove(name, out object? value) ? value : null;
}

/// <summary>An array that a client has sent, by rows.</summary>
/// <param name="Shape">Empty for a single number.</param>
/// <param name="Values">Doubles hold any index exactly.</param>
/// <param name="IsInteger">Whether it had an integer type.</param>
internal sealed record Numbers(int[] Shape, double[] Values, bool IsInteger = false)
{
    /// <summary>Without the axes of length 1. MATLAB gives those to every number and vector.</summary>
    public Numbers Squeezed => this with { Shape = Array.FindAll(Shape, length => length != 1) };

    public string ShapeText => Shape is [] ? "a single number" : $"of shape {string.Join(" × ", Shape)}";

    /// <summary>With the last axis as the first. For a matrix that is the transpose.</summary>
    public Numbers LastAxisFirst()
    {
        var (moved, last) = (new double[Values.Length], Shape[^1]);
        for (int entry = 0, others = Values.Length / last; entry < moved.Length; entry++)
        {
            moved[(entry % last * others) + (entry / last)] = Values[entry];
        }

        return this with { Shape = [last, .. Shape[..^1]], Values = moved };
    }
}

/// <summary>An array for a client. Its entries come, by rows, when the message is written.</summary>
/// <param name="Type">As NumPy spells it: f8, c16, i4, i8 or u1.</param>
/// <param name="Shape">Empty for a single number.</param>
/// <param name="Fill">Writes the entries.</param>
internal sealed record Payload(string Type, long[] Shape, Action<BinaryOutput> Fill)
{
    public static Payload Of(double[] values, params long[] shape) => Of("f8", values, shape);

    public static Payload Of(int[] values, params long[] shape) => Of("i4", values, shape);

    public static Payload Of(Complex[] values, params long[] shape) => Of("c16", values, shape);

    /// <summary>A table whose rows are made one at a time.</summary>
    public static Payload OfRows<TItem, T>(IReadOnlyList<TItem> items, long[] rowShape, Func<TItem, T[]> row)
        where T : unmanaged => new(typeof(T) == typeof(Complex) ? "c16" : "f8", [items.Count, .. rowShape], output =>
        {
            foreach (var item in items)
            {
                output.Write<T>(row(item));
            }
        });

    private static Payload Of<T>(string type, T[] values, long[] shape)
        where T : unmanaged => new(type, shape is [] ? [values.Length] : shape, output => output.Write<T>(values));
}
