namespace MklTE.Interop;

/// <summary>
/// A symmetric matrix as PARDISO takes it: the upper triangle by rows, from 0, with ascending columns and every
/// diagonal entry stored. It lies in native memory because PARDISO reads it again in each phase.
/// </summary>
internal sealed unsafe class UpperTriangle : IDisposable
{
    private readonly NativeBuffer rowStart;
    private readonly NativeBuffer columns;
    private readonly NativeBuffer values;

    /// <summary>Makes room for rows of the given lengths; their contents are left to the caller.</summary>
    public UpperTriangle(ReadOnlySpan<int> rowLengths)
    {
        Size = rowLengths.Length;
        rowStart = new(sizeof(long) * (Size + 1L));
        long* start = RowStart;
        start[0] = 0;
        for (int row = 0; row < Size; row++)
        {
            start[row + 1] = start[row] + rowLengths[row];
        }

        columns = new(sizeof(long) * start[Size]);
        values = new(sizeof(double) * start[Size]);
    }

    public int Size { get; }

    public long Entries => RowStart[Size];

    public long* RowStart => (long*)rowStart.Address;

    public long* Columns => (long*)columns.Address;

    public double* Values => (double*)values.Address;

    public Span<long> ColumnsOf(int row) => new(Columns + RowStart[row], LengthOf(row));

    public Span<double> ValuesOf(int row) => new(Values + RowStart[row], LengthOf(row));

    public void Dispose()
    {
        rowStart.Dispose();
        columns.Dispose();
        values.Dispose();
    }

    private int LengthOf(int row) => (int)(RowStart[row + 1] - RowStart[row]);
}
