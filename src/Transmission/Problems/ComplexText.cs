using System.Numerics;
using System.Text.RegularExpressions;
using MklTE.Formulas;
using static System.FormattableString;

namespace MklTE.Problems;

/// <summary>A complex number as we, MATLAB, Python and Julia write it: 3, 0.9i, 3.7+0.9i, (3.7+0.9j).</summary>
internal static partial class ComplexText
{
    public static Complex Parse(Setting setting)
    {
        string text = string.Concat(setting.Text.Replace('−', '-').Where(unit => !char.IsWhiteSpace(unit)));
        text = text is ['(', .. var inner, ')'] ? inner : text;
        var parts = WithImaginaryPart().Match(text);
        string real = !parts.Success ? text : parts.Groups["real"].Success ? parts.Groups["real"].Value : "0";
        string imaginary = !parts.Success ? "0" : parts.Groups["imaginary"].Value;
        imaginary += imaginary is "" or "+" or "-" ? "1" : "";
        if (Formula.PlainNumber(real) is not { } re || Formula.PlainNumber(imaginary) is not { } im
            || SpacedDigits().IsMatch(setting.Text))
        {
            throw setting.NumberError("is not a real or complex number, such as 3 or 3.7+0.9i.");
        }

        return Limits.Point(new(re, im)) is { } complaint ? throw setting.Error(complaint) : new(re, im);
    }

    public static string Of(Complex value) => value.Imaginary == 0
        ? Invariant($"{value.Real}")
        : Invariant($"{value.Real}{(value.Imaginary < 0 ? '-' : '+')}{Math.Abs(value.Imaginary)}i");

    // The sign of an exponent does not start the imaginary part.
    [GeneratedRegex(@"\A(?:(?<real>.*[0-9.])(?=[-+]))?"
        + @"(?<imaginary>[-+]?(?:[0-9.]+(?:[eE][-+]?[0-9]+)?)?)\*?(?:im|[ijIJ])\z")]
    private static partial Regex WithImaginaryPart();

    [GeneratedRegex(@"[0-9.]\s+[0-9.]")]
    private static partial Regex SpacedDigits();
}
