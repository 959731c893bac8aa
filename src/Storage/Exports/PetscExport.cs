using System.Buffers.Binary;
using MklTE.Algebra;

namespace MklTE.Storage;

/// <summary>K, then M, as PETSc's MatLoad reads them: big-endian, with 32-bit indices and real doubles.</summary>
internal static class PetscExport
{
    private const int MatrixClass = 1211216;

    public static void Write(Stream stream, ExportContent content, Run run)
    {
        var output = new BinaryOutput(stream, run.Cancellation);
        Write(output, content.Pencil.K);
        Write(output, content.Pencil.M);
        output.Flush();
    }

    private static void Write(BinaryOutput output, CsrMatrix matrix)
    {
        PutBigEndian(output, [MatrixClass, matrix.RowCount, matrix.ColumnCount, matrix.Columns.RequireShort()]);
        for (int row = 0; row < matrix.RowCount; row++)
        {
            PutBigEndian(output, [matrix.ColumnsOf(row).Length]);
        }

        PutBigEndian(output, matrix.Columns.AsSpan());
        foreach (double value in matrix.Values.AsSpan())
        {
            output.Put(BinaryPrimitives.ReverseEndianness(BitConverter.DoubleToInt64Bits(value)));
        }
    }

    private static void PutBigEndian(BinaryOutput output, ReadOnlySpan<int> values)
    {
        foreach (int value in values)
        {
            output.Put(BinaryPrimitives.ReverseEndianness(value));
        }
    }
}
