using System.Globalization;
using System.Text.RegularExpressions;
using static System.FormattableString;

namespace MklTE.Problems;

/// <summary>Measured eigenvalues in the order given, as text, since their last digits say how exact they are.</summary>
internal sealed partial class Measurements
{
    /// <summary>A program that writes so many digits, with zeros after every value, has only padded them.</summary>
    private const int PaddedDigits = 7, PaddingZeros = 2;

    /// <summary>Further digits are those of the binary number, not of the measurement.</summary>
    private const int MostDigits = 15;

    private readonly string[] texts;

    /// <param name="values">Each with a decimal point, and with its place for a message.</param>
    private Measurements(IReadOnlyList<Setting> values)
    {
        texts = [.. values.Select(value => value.Text)];
        K = [.. values.Select(value => value.Number(Limits.Positive))];
    }

    public double[] K { get; }

    /// <summary>Half a unit of the last digit of each, relative to it.</summary>
    public double[] RoundingErrors
    {
        get
        {
            var written = Array.ConvertAll(texts, DigitsOf);
            var needed = Array.ConvertAll(K, k => DigitsOf(Invariant($"{k:G15}")));
            bool isPadded = written.Zip(needed).All(value =>
                value.First.Count >= PaddedDigits && value.First.LastPlace <= value.Second.LastPlace - PaddingZeros);
            int finest = isPadded ? needed.Min(digits => digits.LastPlace) : int.MinValue;
            int Place(int i) => Math.Max(finest, written[i].LastPlace + Math.Max(0, written[i].Count - MostDigits));
            return [.. K.Select((k, i) => Math.Pow(10, Place(i)) / (2 * k))];
        }
    }

    /// <summary>A list of numbers, or else the path of a file.</summary>
    public static Measurements Parse(Setting setting)
    {
        bool isList = Numeric().IsMatch(setting.Text) && !File.Exists(Path.Combine(setting.Folder, setting.Text));
        return isList ? new(MeasurementText.ValuesIn(setting.Text, _ => setting.Place)) : Read(setting.FilePath());
    }

    public static Measurements Read(string path)
    {
        byte[] bytes = InputFile.Read(path, "file of measurements", ProblemFile.MaxBytes);
        string text = TextDecoder.Decode(bytes);
        if (text.Contains('\0') || text.StartsWith("MATLAB 5", StringComparison.Ordinal))
        {
            throw new InputException($"{path} is not a text file. Save the eigenvalues as CSV, or with MATLAB's "
                + "writematrix or save -ascii.");
        }

        return new(MeasurementText.ValuesIn(text, line => line is null ? path : Invariant($"{path}, line {line}")));
    }

    /// <summary>Numbers from the calling program. Each has the digits that it takes to write it.</summary>
    public static Measurements Of(IEnumerable<double> values) =>
        new([.. values.Select(value => Setting.Of("measured", Invariant($"{value}")))]);

    public override string ToString() => string.Join(", ", texts);

    // The number of significant digits, and the power of ten of the last.
    private static (int Count, int LastPlace) DigitsOf(string text)
    {
        string[] parts = text.Split('e', 'E');
        int exponent = parts.Length > 1 ? int.Parse(parts[1], CultureInfo.InvariantCulture) : 0;
        int decimals = parts[0].Split('.') is [_, var fraction] ? fraction.Length : 0;
        return (parts[0].Replace(".", "").TrimStart('+', '0').Length, exponent - decimals);
    }

    // It starts as a number or a list does, and has no extension or folder.
    [GeneratedRegex(@"\A(?!.*(\.[A-Za-z]{2}|/))[\[({\s]*[-−+]?\.?[0-9]")]
    private static partial Regex Numeric();
}
