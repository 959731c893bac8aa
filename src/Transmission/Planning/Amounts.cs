using System.Globalization;

namespace MklTE.Planning;

/// <summary>Predicted amounts in words, with no more digits than they deserve.</summary>
internal static class Amounts
{
    public const double Mebibyte = 1 << 20, Gibibyte = 1 << 30;

    public static string Bytes(double bytes) => bytes switch
    {
        < 1000 * Mebibyte => $"{Figure(bytes / Mebibyte)} MiB",
        < 1000 * Gibibyte => $"{Figure(bytes / Gibibyte)} GiB",
        _ => $"{Figure(bytes / (1024 * Gibibyte))} TiB",
    };

    public static string Duration(double seconds) => seconds switch
    {
        < 120 => $"{Figure(RoundDown(seconds))} s",
        < 7200 => $"{Figure(RoundDown(seconds / 60))} min",
        _ => $"{Figure(RoundDown(seconds / 3600))} h",
    };

    public static string Count(double count) =>
        count.ToString(count < 1e15 ? "N0" : "0.0e0", CultureInfo.InvariantCulture);

    /// <summary>A value for the memory setting that is enough for so many bytes.</summary>
    public static string MemoryOption(double bytes) => bytes < 10 * Gibibyte
        ? FormattableString.Invariant($"{10 * Math.Ceiling(bytes / (10 * Mebibyte)):F0}M")
        : FormattableString.Invariant($"{Math.Ceiling(bytes / Gibibyte):F0}G");

    /// <summary>To two significant digits.</summary>
    public static double RoundDown(double value)
    {
        double unit = Math.Pow(10, Math.Floor(Math.Log10(value)) - 1);
        return value > 0 ? unit * Math.Floor(value / unit) : 0;
    }

    private static string Figure(double value) =>
        value.ToString(
            value < 10 ? "0.##" : value < 100 ? "0.#" : value < 1e6 ? "N0" : "0.0e0", CultureInfo.InvariantCulture);
}
