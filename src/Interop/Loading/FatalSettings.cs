namespace MklTE.Interop;

/// <summary>Finds the settings under which MKL would end the process at its first call, with no word of why.</summary>
internal static class FatalSettings
{
    private static readonly string[] KernelChoices = ["MKL_CBWR", "MKL_ENABLE_INSTRUCTIONS"];

    /// <summary>The part of MKL that holds the kernels of each older instruction set.</summary>
    private static readonly Dictionary<string, string> Parts = new(StringComparer.OrdinalIgnoreCase)
    {
        ["SSSE3"] = "mc",
        ["SSE4_1"] = "mc",
        ["SSE4_2"] = "mc3",
        ["AVX"] = "avx",
    };

    /// <exception cref="ResourceException">There is one.</exception>
    public static void Refuse(string library, Func<string, string?> variable)
    {
        // The parts of MKL refer to each other in a circle, and are opened one by one.
        if (variable("LD_BIND_NOW") is { Length: > 0 })
        {
            throw new ResourceException("MKL cannot be loaded while LD_BIND_NOW is set. Unset it for this program.");
        }

        foreach (string name in Path.IsPathRooted(library) ? KernelChoices : [])
        {
            string choice = (variable(name) ?? "").Split(',')[0].Trim();
            if (Parts.TryGetValue(choice, out string? part) && !File.Exists(MklLocator.Sibling(library, part)))
            {
                throw new ResourceException(
                    $"{name} asks for the {choice} kernels, which the MKL at {library} lacks. Set it to AVX2 or unset "
                    + $"it, or set {MklLocator.Setting} to the folder of a full MKL.");
            }
        }
    }
}
