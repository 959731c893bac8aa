using MklTE.Algebra;
using MklTE.Eigen;
using MklTE.Eigen.Direct;

namespace MklTE.Tests.Eigen;

/// <summary>The seven-point Laplacian on a cube with the identity: a pencil whose eigenvalues are known.</summary>
internal static class GridPencil
{
    public static (CsrMatrix K, CsrMatrix M) Laplacian(int side)
    {
        IEnumerable<(int, double)> Row(int row) =>
            (from stride in new[] { 1, side, side * side }
             from step in new[] { -1, 1 }
             where (uint)((row / stride % side) + step) < side
             select (row + (step * stride), -1.0)).Append((row, 6));

        int size = side * side * side;
        return (FromRows(size, Row), FromRows(size, row => [(row, 1.0)]));
    }

    /// <summary>Analyses for memory, and then factors in the given place.</summary>
    public static IShiftedSolver Factor(CsrMatrix k, CsrMatrix m, double shift, Run run, FactorPlace? place = null)
    {
        using var analysis = new PardisoAnalysis(new(k, m), shift, new FactorPlace.InMemory(), new(), run);
        return analysis.TryFactor(place ?? new FactorPlace.InMemory())
            ?? throw new AssertionException("The pencil is singular.");
    }

    public static IEnumerable<double> Eigenvalues(int side)
    {
        double[] line = [.. Enumerable.Range(1, side).Select(j => 2 - (2 * Math.Cos(j * Math.PI / (side + 1))))];
        return from x in line from y in line from z in line select x + y + z;
    }

    public static CsrMatrix FromRows(int size, Func<int, IEnumerable<(int Column, double Value)>> entriesOf)
    {
        var rowStart = new long[size + 1];
        var entries = new List<(int Column, double Value)>();
        for (int row = 0; row < size; row++)
        {
            entries.AddRange(entriesOf(row).Order());
            rowStart[row + 1] = entries.Count;
        }

        return new(
            size, rowStart, [.. entries.Select(entry => entry.Column)], [.. entries.Select(entry => entry.Value)]);
    }

    /// <summary>The largest error in solving for known random solutions, each entry measured in its own unit.</summary>
    public static double ForwardError(
        IShiftedSolver solver, CsrMatrix k, CsrMatrix m, int columns = 1, Func<int, double>? unit = null)
    {
        unit ??= _ => 1;
        var random = new Random(7);
        int[] rows = [.. Enumerable.Range(0, k.RowCount)];
        double[][] known =
        [
            .. Enumerable.Range(0, columns).Select(_ => rows.Select(row => unit(row) * random.NextDouble()).ToArray()),
        ];
        using BlockBuffer b = new(rows.Length, columns), x = new(rows.Length, columns);
        foreach (var (column, solution) in known.Index())
        {
            rows.Select(row => Product(k, row, solution) - (solver.Shift * Product(m, row, solution))).ToArray().CopyTo(
                b.Block[column]);
        }

        solver.Solve(b.Block, x.Block);
        return known.Index()
            .SelectMany(pair => rows.Select(row => Math.Abs(x.Block[pair.Index][row] - pair.Item[row]) / unit(row)))
            .Aggregate(Math.Max);
    }

    private static double Product(CsrMatrix matrix, int row, double[] x) =>
        matrix.ColumnsOf(row).ToArray().Sum(column => matrix[row, column] * x[column]);
}
