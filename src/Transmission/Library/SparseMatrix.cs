using MklTE.Algebra;

namespace MklTE;

/// <summary>A square matrix in compressed rows: both triangles, counted from 0, with ascending columns.</summary>
public sealed class SparseMatrix
{
    private readonly CsrMatrix matrix;

    internal SparseMatrix(CsrMatrix matrix) => this.matrix = matrix;

    /// <summary>The number of rows.</summary>
    public int Size => matrix.RowCount;

    /// <summary>Row i has the entries from RowStart[i] up to RowStart[i + 1].</summary>
    public ReadOnlyMemory<int> RowStart => matrix.RowStart;

    /// <summary>The column of each entry.</summary>
    public ReadOnlyMemory<int> Columns => matrix.Columns.AsMemory(0, matrix.Nonzeros);

    /// <summary>The value of each entry.</summary>
    public ReadOnlyMemory<double> Values => matrix.Values.AsMemory(0, matrix.Nonzeros);
}
