namespace MklTE.Cli;

/// <summary>How numbers and other values look in tables.</summary>
internal static class Format
{
    /// <summary>With trailing zeros, so that a column lines up: 5.2036121.</summary>
    public static string Significant(double value, int digits)
    {
        int exponent = value == 0 || !double.IsFinite(value) ? 0 : (int)Math.Floor(Math.Log10(Math.Abs(value)));
        return exponent >= -3 && exponent < digits
            ? value.ToString($"F{digits - 1 - exponent}", null)
            : value.ToString($"0.{new string('0', digits - 1)}e+00", null);
    }

    /// <summary>3.7000+0.90000i, or a real number where there is no imaginary part.</summary>
    public static string Significant(System.Numerics.Complex value, int digits) => Significant(value.Real, digits)
        + (value.Imaginary == 0 ? "" : $"{(value.Imaginary > 0 ? "+" : "")}{Significant(value.Imaginary, digits)}i");

    /// <summary>A residual or an error: 3.1e-09.</summary>
    public static string Small(double value) => $"{value:0.0e+00}";

    public static string Count(long value) => $"{value:N0}";

    public static string Seconds(double value) => value < 100 ? $"{value:F2} s" : $"{value:F0} s";

    public static string Bytes(long value) =>
        value < 1 << 30 ? $"{value / (double)(1 << 20):F0} MiB" : $"{value / (double)(1 << 30):F2} GiB";

    public static string Progress(SolveProgress progress) =>
        Printable(progress.Detail is "" ? progress.Phase : $"{progress.Phase}: {progress.Detail}");

    /// <summary>Text from a file must not steer the terminal.</summary>
    public static string Printable(string text) =>
        new([.. text.Select(letter => char.IsControl(letter) && letter is not ('\n' or '\t') ? '?' : letter)]);
}
