using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace MklTE.Algebra;

/// <summary>Consecutive unknowns of one body.</summary>
internal readonly record struct BodyRun(int Body, Range Rows);

/// <summary>
/// A few vectors for each body, which vanish on all other bodies. Those of one place share an array, and coefficients
/// are listed as [body, place].
/// </summary>
/// <param name="Runs">All unknowns, in order.</param>
/// <param name="Counts">How many places each body uses. Its entries in further arrays are ignored.</param>
/// <param name="Columns">[place][unknown]</param>
internal sealed record BodyVectors(BodyRun[] Runs, int[] Counts, double[][] Columns)
{
    /// <summary>No run is longer, so that a large body is work for many threads.</summary>
    private const int LongestRun = 1 << 16;

    public int Width => Columns.Length;

    public int Rows => Runs.Length == 0 ? 0 : Runs[^1].Rows.End.Value;

    private int RunsPerChunk => (int)((long)Runs.Length * LongestRun / (Rows + LongestRun)) + 1;

    public static BodyVectors Of(int[] bodyOfUnknown, Func<int, int> countOfBody, double[][] columns, Workers workers)
    {
        int[] starts = workers.Where(
            bodyOfUnknown.Length, row => row % LongestRun == 0 || bodyOfUnknown[row] != bodyOfUnknown[row - 1]);
        var ends = starts.Skip(1).Append(bodyOfUnknown.Length);
        BodyRun[] runs = [.. starts.Zip(ends, (start, end) => new BodyRun(bodyOfUnknown[start], start..end))];
        int bodies = runs.Select(run => run.Body + 1).DefaultIfEmpty().Max();
        return new(runs, [.. Enumerable.Range(0, bodies).Select(countOfBody)], columns);
    }

    /// <summary>The products with a matrix that does not couple the bodies.</summary>
    public BodyVectors Times(CsrMatrix matrix, Workers workers)
    {
        double[][] products = Array.ConvertAll(Columns, column => new double[column.Length]);
        workers.For(Rows, [MethodImpl(MethodImplOptions.AggressiveOptimization)] (start, end) =>
        {
            for (int row = start; row < end; row++)
            {
                var neighbours = matrix.ColumnsOf(row);
                var values = matrix.ValuesOf(row);
                for (int place = 0; place < products.Length; place++)
                {
                    var (column, sum) = (Columns[place], 0.0);
                    for (int j = 0; j < neighbours.Length; j++)
                    {
                        sum += values[j] * column[neighbours[j]];
                    }

                    products[place][row] = sum;
                }
            }
        });
        return this with { Columns = products };
    }

    /// <summary>The vectors with each entry replaced by a function of its row and itself.</summary>
    public BodyVectors Select(Func<int, double, double> entry, Workers workers) => this with
    {
        Columns = Array.ConvertAll(Columns, column => workers.Tabulate(Rows, row => entry(row, column[row]))),
    };

    /// <summary>On each body, the combinations of its vectors that the columns of its square matrix give.</summary>
    public BodyVectors Combined(IReadOnlyList<DenseMatrix> byBody)
    {
        double[][] combined = Array.ConvertAll(Columns, column => new double[column.Length]);
        for (int place = 0; place < Width; place++)
        {
            AddTo(combined[place], Coefficients((body, j) => place < Counts[body] ? byBody[body][j, place] : 0));
        }

        return this with { Columns = combined };
    }

    /// <summary>A number for each vector, as [body, place].</summary>
    public double[] Coefficients(Func<int, int, double> ofBodyAndPlace)
    {
        var coefficients = new double[Counts.Length * Width];
        for (int body = 0; body < Counts.Length; body++)
        {
            for (int place = 0; place < Counts[body]; place++)
            {
                coefficients[(body * Width) + place] = ofBodyAndPlace(body, place);
            }
        }

        return coefficients;
    }

    /// <summary>The product of each vector with x.</summary>
    public double[] Dots(ReadOnlySpan<double> x)
    {
        var dots = new double[Counts.Length * Width];
        foreach (var (body, rows) in Runs)
        {
            for (int place = 0; place < Counts[body]; place++)
            {
                dots[(body * Width) + place] += Dot(Columns[place].AsSpan(rows), x[rows]);
            }
        }

        return dots;
    }

    /// <summary>For each body, thisᵀ · other.</summary>
    public DenseMatrix[] Grams(BodyVectors other, Workers workers)
    {
        var grams = Array.ConvertAll(Counts, count => new DenseMatrix(count, count));
        DenseMatrix OfRun(BodyRun run) => DenseMatrix.Of(
            Counts[run.Body], Counts[run.Body],
            (i, j) => Dot(Columns[i].AsSpan(run.Rows), other.Columns[j].AsSpan(run.Rows)));
        var parts = workers.Map(Runs.Length, RunsPerChunk, (start, end) => Runs[start..end]
            .AggregateBy(run => run.Body, body => grams[body], (sum, run) => sum + OfRun(run)).ToList());
        foreach (var (body, part) in parts.SelectMany(chunk => chunk))
        {
            grams[body] += part;
        }

        return grams;
    }

    /// <summary>Adds a multiple of each vector to x.</summary>
    public void AddTo(Span<double> x, double[] coefficients, double factor = 1)
    {
        foreach (var (body, rows) in Runs)
        {
            for (int place = 0; place < Counts[body]; place++)
            {
                BlockAlgebra.AddMultiple(
                    x[rows], factor * coefficients[(body * Width) + place], Columns[place].AsSpan(rows));
            }
        }
    }

    /// <summary>Sets x to zero off one body.</summary>
    public void Confine(Span<double> x, int body)
    {
        foreach (var run in Runs.Where(run => run.Body != body))
        {
            x[run.Rows].Clear();
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double Dot(ReadOnlySpan<double> a, ReadOnlySpan<double> b)
    {
        var (sums, i) = (Vector256<double>.Zero, 0);
        for (; i + Vector256<double>.Count <= a.Length; i += Vector256<double>.Count)
        {
            sums += Vector256.Create(a[i..]) * Vector256.Create(b[i..]);
        }

        double sum = Vector256.Sum(sums);
        for (; i < a.Length; i++)
        {
            sum += a[i] * b[i];
        }

        return sum;
    }
}
