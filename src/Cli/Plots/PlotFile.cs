using MklTE.Problems;

namespace MklTE.Cli;

/// <summary>The names that a picture may have. Checking one does not load the drawing libraries.</summary>
internal static class PlotFile
{
    public static bool IsSvg(string path) => path.EndsWith(".svg", StringComparison.OrdinalIgnoreCase);

    public static bool IsPicture(string path) =>
        IsSvg(path) || path.EndsWith(".png", StringComparison.OrdinalIgnoreCase);

    /// <summary>Refuses a --plot of another format, or one that cannot be written. Call it before the work.</summary>
    public static void Check(string? path, ProblemDescription problem)
    {
        if (path is not null)
        {
            problem.CheckOutput(
                IsPicture(path)
                    ? path
                    : throw new InputException(
                        $"Cannot tell the format of the picture {path}. End its name in .png or .svg."));
        }
    }
}
