using System.Numerics;
using MklTE.Assembly;
using MklTE.Problems;
using MklTE.Results;

namespace MklTE.Cli;

/// <summary>The mode that --mode names.</summary>
/// <param name="Number">3, or c3 for a complex one.</param>
/// <param name="K">Its eigenvalue.</param>
/// <param name="Parts">Its fields, or their real and their imaginary parts.</param>
internal sealed record ModeChoice(string Number, Complex K, ModeFields[] Parts)
{
    public static ModeChoice Find(string? option, Result result, string path)
    {
        string text = option ?? (result is { Modes.Count: 0, ComplexModes.Count: > 0 } ? "c1" : "1");
        bool isComplex = text is ['c' or 'C', _, ..];
        var digits = new Setting("mode", isComplex ? text[1..] : text, "--mode");
        long number = digits.Integer(new(int.MinValue, int.MaxValue));
        if (number < 1 || number > (isComplex ? result.ComplexModes.Count : result.Modes.Count))
        {
            throw new InputException(Complaint(text, isComplex, result, path));
        }

        int index = (int)number - 1;
        return isComplex && result.ComplexModes[index] is var (real, imaginary)
            ? new($"c{number}", result.ComplexEigenvalues[index].K, [real, imaginary])
            : new($"{number}", result.Eigenvalues[index].K, [result.Modes[index]]);
    }

    private static string Complaint(string text, bool isComplex, Result result, string path) =>
        (result.Modes.Count, result.ComplexModes.Count) switch
        {
            (_, 0) when isComplex => $"--mode {text}: {path} holds no complex mode. Solve with --complex or --near.",
            (0, 0) => $"{path} holds no real eigenvalue, so there is no mode to draw.",
            (var real, 0) => $"--mode {text}: {path} holds modes 1 to {real}.",
            (0, var complex) => $"--mode {text}: {path} holds modes c1 to c{complex}.",
            var (real, complex) => $"--mode {text}: {path} holds modes 1 to {real}, and c1 to c{complex}.",
        };
}
