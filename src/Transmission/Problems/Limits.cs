using System.Numerics;
using MklTE.Meshing;
using static System.FormattableString;

namespace MklTE.Problems;

/// <summary>The whole numbers from one to another.</summary>
internal readonly record struct WholeRange(long Least, long Most)
{
    public string? Complaint(double value) =>
        value < Least ? Invariant($"must be at least {Least}.")
        : value > Most ? Invariant($"must be at most {Most}.")
        : null;
}

/// <summary>
/// The values that settings may have, whether they come as text or from a calling program. A complaint goes on from the
/// name and the value, and is null if there is none.
/// </summary>
internal static class Limits
{
    public static WholeRange Order => new(1, LagrangeBasis.MaxOrder);

    public static WholeRange Count => new(1, int.MaxValue);

    public static WholeRange Refine => new(0, int.MaxValue);

    public static WholeRange Unknowns => new(1, long.MaxValue / 2);

    /// <summary>Far above any machine; more is a slip of the finger that would hang it.</summary>
    public static WholeRange Threads => new(1, 4096);

    public static string? Positive(double value) =>
        !double.IsFinite(value) ? "is not a number." : value > 0 ? null : "must be above 0.";

    public static string? Fraction(double value) =>
        !double.IsFinite(value) ? "is not a number." : value is > 0 and < 1 ? null : "must be between 0 and 1.";

    public static string? Interval((double Low, double High) range) =>
        range.Low >= 0 && range.Low < range.High && double.IsFinite(range.High * range.High)
            ? null
            : "must have 0 ≤ LO < HI.";

    public static string? Finite(double value) => double.IsFinite(value) ? null : "is not a number.";

    public static string? Point(Complex k) => double.IsFinite(Math.Pow(k.Magnitude, 4)) ? null : "is out of range.";

    public static string? Bytes(double bytes) => bytes is >= 1024 and < long.MaxValue ? null : "is out of range.";

    public static string? Choice<T>(T choice)
        where T : struct, Enum => Enum.IsDefined(choice) ? null : "is unknown.";

    /// <summary>A value from the calling program, if there is no complaint about it.</summary>
    public static T Require<T>(string key, T value, Func<T, string?> check) =>
        check(value) is { } complaint ? throw new InputException(Invariant($"{key}: '{value}' {complaint}")) : value;

    public static int Require(string key, long value, WholeRange range) =>
        (int)Require(key, value, number => range.Complaint(number));
}
