using MklTE.Algebra;

namespace MklTE;

/// <summary>A square matrix in compressed rows: both triangles, counted from 0, with ascending columns.</summary>
/// <remarks>Beyond 2³¹ entries its arrays throw a <see cref="ResourceException"/>; export to HDF5 then.</remarks>
public sealed class SparseMatrix
{
    private readonly CsrMatrix matrix;
    private int[]? rowStart;

    internal SparseMatrix(CsrMatrix matrix) => this.matrix = matrix;

    /// <summary>The number of rows.</summary>
    public int Size => matrix.RowCount;

    /// <summary>Row i has the entries from RowStart[i] up to RowStart[i + 1].</summary>
    public ReadOnlyMemory<int> RowStart => rowStart ??= NarrowStarts();

    /// <summary>The column of each entry.</summary>
    public ReadOnlyMemory<int> Columns => matrix.Columns.AsMemory();

    /// <summary>The value of each entry.</summary>
    public ReadOnlyMemory<double> Values => matrix.Values.AsMemory();

    private int[] NarrowStarts()
    {
        matrix.Columns.RequireShort();
        return Array.ConvertAll(matrix.RowStart, start => (int)(start - matrix.RowStart[0]));
    }
}
