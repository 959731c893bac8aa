using System.Text;

namespace MklTE.Storage;

/// <summary>
/// A data element of a MAT-file of level 5: a type, a length and the data, padded to eight bytes. Its length is
/// known before its data are made, so it can be checked first and streamed later.
/// </summary>
internal sealed class MatElement
{
    private const int TagBytes = 8;

    private readonly DataType type;
    private readonly long dataBytes;
    private readonly Action<BinaryOutput> writeData;

    private MatElement(DataType type, long dataBytes, Action<BinaryOutput> writeData) =>
        (this.type, this.dataBytes, this.writeData) = (type, dataBytes, writeData);

    private enum DataType
    {
        Int8 = 1,
        Int32 = 5,
        UInt32 = 6,
        Double = 9,
        Matrix = 14,
        Utf16 = 17,
    }

    private enum ArrayClass
    {
        Cell = 1,
        Char = 4,
        Sparse = 5,
        Double = 6,
    }

    public string Name { get; private init; } = "";

    public long Bytes => TagBytes + ((dataBytes + 7) & ~7L);

    /// <summary>MATLAB stores by columns, and the rows of the transpose are those columns.</summary>
    public static MatElement Sparse(MatrixBlock block)
    {
        var columns = block.Transposed;

        // A larger count makes the variable too large, and it is refused before it is written.
        int count = (int)Math.Min(columns.CountNonzeros(), int.MaxValue);
        return Variable(block.Name, [(int)ArrayClass.Sparse, Math.Max(count, 1)], [block.RowCount, block.ColumnCount],
        [
            new(DataType.Int32, 4L * count, columns.WriteColumns),
            new(DataType.Int32, 4L * (block.ColumnCount + 1), output => output.PutAs<int>(columns.RowStarts())),
            new(DataType.Double, 8L * count, columns.WriteValues),
        ]);
    }

    public static MatElement Reals(string name, int rows, int columns, Action<BinaryOutput> byColumns) =>
        Variable(
            name, [(int)ArrayClass.Double, 0], [rows, columns], [new(DataType.Double, 8L * rows * columns, byColumns)]);

    /// <summary>Stored as integers, loaded as doubles.</summary>
    public static MatElement Integers(string name, int rows, int columns, Action<BinaryOutput> byColumns) =>
        Variable(
            name, [(int)ArrayClass.Double, 0], [rows, columns], [new(DataType.Int32, 4L * rows * columns, byColumns)]);

    public static MatElement Text(string name, string text)
    {
        // Readers disagree on the length of a surrogate pair, and some then refuse the whole file.
        char[] units = [.. text.Select(unit => char.IsSurrogate(unit) ? '?' : unit)];
        return Variable(name, [(int)ArrayClass.Char, 0], [1, units.Length], [Of(DataType.Utf16, units, sizeof(char))]);
    }

    public static MatElement Texts(string name, IReadOnlyList<string> texts) =>
        Variable(name, [(int)ArrayClass.Cell, 0], [1, texts.Count], [.. texts.Select(text => Text("", text))]);

    public void WriteTo(BinaryOutput output)
    {
        output.Write([(int)type, checked((int)dataBytes)]);
        writeData(output);
        output.Write<byte>(new byte[Bytes - TagBytes - dataBytes]);
    }

    private static MatElement Variable(string name, int[] flags, int[] shape, MatElement[] contents)
    {
        MatElement[] parts =
        [
            Of(DataType.UInt32, flags, sizeof(int)),
            Of(DataType.Int32, shape, sizeof(int)),
            Of(DataType.Int8, Encoding.ASCII.GetBytes(name), sizeof(byte)),
            .. contents,
        ];
        return new(
            DataType.Matrix,
            parts.Sum(part => part.Bytes),
            output => Array.ForEach(parts, part => part.WriteTo(output)))
        {
            Name = name,
        };
    }

    private static MatElement Of<T>(DataType type, T[] values, int size)
        where T : unmanaged => new(type, (long)values.Length * size, output => output.Write<T>(values));
}
