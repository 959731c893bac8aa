using System.Runtime.CompilerServices;
using MklTE.Algebra;
using PureHDF;
using PureHDF.Selections;

namespace MklTE.Storage;

/// <summary>
/// Reads arrays of known type and shape from an HDF5 file. Whatever does not fit is an
/// <see cref="InvalidDataException"/>, raised before memory is set aside for it.
/// </summary>
internal sealed class Hdf5Reader(IH5Group root, long fileBytes)
{
    /// <summary>Stands for a length that may be anything.</summary>
    public const int Any = -1;

    // PureHDF counts the bytes of one read in 32 bits.
    private const int EntriesPerRead = 1 << 26;

    // Another program may have repacked the file, and deflate shrinks data by this factor at most.
    private const int BestCompression = 1032;

    public static void Require(bool condition, string fault)
    {
        if (!condition)
        {
            throw new InvalidDataException(fault);
        }
    }

    public bool Has(string path) => root.LinkExists(path);

    /// <summary>What a group holds; nothing if there is no such group.</summary>
    public string[] Names(string group) => Has(group) ? [.. Group(group).Children().Select(child => child.Name)] : [];

    public bool HasAttribute(string group, string name) => Group(group).AttributeExists(name);

    public T Attribute<T>(string group, string name)
    {
        Require(HasAttribute(group, name), $"/{group} has no attribute {name}");
        return Group(group).Attribute(name).Read<T>();
    }

    public T Choice<T>(string group, string name)
        where T : struct, Enum =>
        ChoiceNames.Find<T>(Attribute<string>(group, name)) ?? throw new InvalidDataException($"its {name} is unknown");

    public string Text(string path) => Dataset(path).Read<string>() ?? "";

    public string[] Texts(string path, int count = Any)
    {
        var dataset = Dataset(path);
        return Shape(dataset, path, [count])[0] == 0 ? [] : [.. dataset.Read<string?[]>().Select(text => text ?? "")];
    }

    /// <summary>All entries of a list or table, by rows.</summary>
    public T[] Array<T>(string path, params int[] expected)
        where T : unmanaged
    {
        var dataset = Numbers<T>(path);
        int[] shape = Shape(dataset, path, expected);
        int width = shape.Length == 2 ? shape[1] : 1;
        var values = new T[checked(shape[0] * width)];
        if (values.Length is > 0 and <= EntriesPerRead)
        {
            dataset.Read(values);
            return values;
        }

        for (
            long row = 0, step = Math.Max(1, EntriesPerRead / Math.Max(width, 1));
            row * width < values.Length;
            row += step)
        {
            int rows = (int)Math.Min(step, shape[0] - row);
            ReadRows(dataset, (int)row, rows, values.AsMemory((int)row * width, rows * width));
        }

        return values;
    }

    /// <summary>A list of whole numbers with 32 or 64 bits.</summary>
    public long[] Integers(string path, int count) => Dataset(path).Type.Size == sizeof(long)
        ? Array<long>(path, count)
        : [.. Array<int>(path, count).Select(value => (long)value)];

    /// <summary>A list of any length.</summary>
    public LongArray<T> List<T>(string path, long count)
        where T : unmanaged
    {
        var dataset = Numbers<T>(path);
        Require(dataset.Space.Dimensions is [var length] && length == (ulong)count, $"/{path} has the wrong shape");
        RequireRoom(dataset, path);
        var values = new LongArray<T>(0, count);
        T[] buffer = [];
        foreach (var (start, size) in values.Pieces)
        {
            buffer = buffer.Length == size ? buffer : new T[size];
            ReadRows(dataset, start, size, buffer.AsMemory());
            buffer.CopyTo(values.Slice(start, size));
        }

        return values;
    }

    /// <summary>One row of a table.</summary>
    public double[] Row(string path, int row, int rows, params int[] shapeOfRow)
    {
        var dataset = Numbers<double>(path);
        Shape(dataset, path, [rows, .. shapeOfRow]);
        var values = new double[shapeOfRow.Aggregate((size, length) => checked(size * length))];
        ReadRows(dataset, row, 1, values.AsMemory());
        return values;
    }

    private static void ReadRows<T>(IH5Dataset dataset, long first, int count, Memory<T> target)
    {
        ulong[] block = [(ulong)count, .. dataset.Space.Dimensions[1..]];
        var start = new ulong[block.Length];
        start[0] = (ulong)first;
        dataset.Read(target, new HyperslabSelection(block.Length, start, block));
    }

    private int[] Shape(IH5Dataset dataset, string path, int[] expected)
    {
        ulong[] shape = dataset.Space.Dimensions;
        Require(
            shape.Length == expected.Length
                && shape
                    .Zip(expected)
                    .All(pair => pair.Second == Any ? pair.First <= int.MaxValue : pair.First == (ulong)pair.Second),
            $"/{path} has the wrong shape");
        RequireRoom(dataset, path);
        return [.. shape.Select(length => (int)length)];
    }

    private void RequireRoom(IH5Dataset dataset, string path)
    {
        double bytes = dataset.Space.Dimensions.Aggregate((double)dataset.Type.Size, (all, length) => all * length);
        int compression = dataset.Layout.Class == H5DataLayoutClass.Chunked ? BestCompression : 1;
        Require(bytes <= (double)fileBytes * compression, $"/{path} claims more than the file holds");
    }

    private IH5Dataset Numbers<T>(string path)
    {
        var dataset = Dataset(path);
        var kind = typeof(T) == typeof(double) ? H5DataTypeClass.FloatingPoint : H5DataTypeClass.FixedPoint;
        Require(dataset.Type.Class == kind && dataset.Type.Size == Unsafe.SizeOf<T>(), $"/{path} has the wrong type");
        return dataset;
    }

    private IH5Dataset Dataset(string path)
    {
        Require(Has(path), $"/{path} is missing");
        return root.Dataset(path);
    }

    private IH5Group Group(string path)
    {
        Require(path == "" || Has(path), $"/{path} is missing");
        return path == "" ? root : root.Group(path);
    }
}
