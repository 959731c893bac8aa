using MklTE.Assembly;
using static System.FormattableString;

namespace MklTE.Problems;

/// <summary>What one value of a coefficient is.</summary>
internal enum ValueKind
{
    Number,
    Pair,
    Tensor,
}

/// <summary>The values of a coefficient at several places, each a number, a diagonal or a matrix.</summary>
/// <param name="Place">What messages call the coefficient.</param>
/// <param name="Size">2 or 3; 1 for numbers and pairs, which fit both dimensions.</param>
/// <param name="Tensors">One for each place.</param>
internal sealed record SuppliedValues(string Place, int Size, SymmetricTensor[] Tensors)
{
    /// <summary>A matrix that was computed in single precision is symmetric to about a tenth of this.</summary>
    private const double SymmetryTolerance = 1e-6;

    /// <param name="place">What messages call the coefficient.</param>
    /// <param name="entries">By rows: [places, each].</param>
    /// <param name="each">The shape of one value.</param>
    /// <param name="kind">The shapes that will do.</param>
    /// <param name="where">Names a place, as in "in cell 4".</param>
    public static SuppliedValues Of(string place, double[] entries, int[] each, ValueKind kind, Func<int, string> where)
    {
        var (size, width) = (kind, each) switch
        {
            (ValueKind.Number or ValueKind.Tensor, [] or [1]) => (1, 1),
            (ValueKind.Pair, [2]) => (2, 2),
            (ValueKind.Tensor, [2 or 3]) => (each[0], each[0]),
            (ValueKind.Tensor, [2, 2] or [4]) => (2, 4),
            (ValueKind.Tensor, [3, 3] or [9]) => (3, 9),
            _ => throw new InputException($"{place}: each value has the shape {Shape(each)}. Give {Wanted(kind)}."),
        };

        var tensors = new SymmetricTensor[entries.Length / width];
        for (int i = 0; i < tensors.Length; i++)
        {
            var value = entries.AsSpan(i * width, width);
            tensors[i] = width == 1 ? SymmetricTensor.Isotropic(value[0])
                : width == size ? new(value[0], value[1], size == 3 ? value[2] : 1)
                : Symmetric(value, size) ?? throw new InputException(
                    $"{place}: the matrix {where(i)} is not symmetric. Media are real and symmetric.");
        }

        return new(place, kind == ValueKind.Pair ? 1 : size, tensors);
    }

    /// <summary>The symmetric part of a matrix; null if the rest is more than rounding.</summary>
    public static SymmetricTensor? Symmetric(ReadOnlySpan<double> rows, int size)
    {
        SymmetricTensor upper = size == 2
            ? new(rows[0], rows[3], 1, rows[1])
            : new(rows[0], rows[4], rows[8], rows[1], rows[2], rows[5]);
        var lower = size == 2 ? upper with { Xy = rows[2] } : upper with { Xy = rows[3], Xz = rows[6], Yz = rows[7] };
        var (gap, sum) = (upper - lower, upper + lower);
        double asymmetry = Math.Abs(gap.Xy) + Math.Abs(gap.Xz) + Math.Abs(gap.Yz);
        return asymmetry > SymmetryTolerance * (Math.Abs(upper.Xx) + Math.Abs(upper.Yy))
            ? null
            : upper with { Xy = sum.Xy / 2, Xz = sum.Xz / 2, Yz = sum.Yz / 2 };
    }

    public void RequireDimension(int dimension)
    {
        if (Size > 1 && Size != dimension)
        {
            throw new InputException(Invariant(
                $"{Place}: the values are {Size} × {Size}, but the domain is {dimension}D and needs ")
                + Invariant($"{dimension} × {dimension}."));
        }
    }

    private static string Shape(int[] each) => string.Join(" × ", each.DefaultIfEmpty(1));

    private static string Wanted(ValueKind kind) => kind switch
    {
        ValueKind.Number => "a number",
        ValueKind.Pair => "the pair λ, μ",
        _ => "a number, a diagonal or a square matrix, for 2 or 3 dimensions",
    };
}
