namespace MklTE.Formulas;

/// <summary>
/// Conditions as numbers: 1 if they hold and 0 if not. One about a value that is no number is none either, so that a
/// fault such as sqrt(-1) is not hidden by a comparison.
/// </summary>
internal static class Conditions
{
    public static double Below(double a, double b) => Truth(a < b, a, b);

    public static double Above(double a, double b) => Truth(a > b, a, b);

    public static double NotAbove(double a, double b) => Truth(a <= b, a, b);

    public static double NotBelow(double a, double b) => Truth(a >= b, a, b);

    public static double Same(double a, double b) => Truth(a == b, a, b);

    public static double Different(double a, double b) => Truth(a != b, a, b);

    public static double Both(double a, double b) => a == 0 || b == 0 ? 0 : Truth(true, a, b);

    public static double Either(double a, double b) => Math.Abs(a) > 0 || Math.Abs(b) > 0 ? 1 : Truth(false, a, b);

    /// <summary>The value that is not chosen need not be a number.</summary>
    public static double Choose(double condition, double then, double otherwise) =>
        double.IsNaN(condition) ? condition : condition != 0 ? then : otherwise;

    public static double Sign(double value) => double.IsNaN(value) ? value : Math.Sign(value);

    private static double Truth(bool holds, double a, double b) =>
        double.IsNaN(a) || double.IsNaN(b) ? double.NaN : holds ? 1 : 0;
}
