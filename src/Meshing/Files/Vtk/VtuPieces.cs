using System.Net;
using System.Text.RegularExpressions;

namespace MklTE.Meshing.Files.Vtk;

/// <summary>
/// A parallel program writes a .vtu file for each partition. Only the .pvtu file beside them says so.
/// </summary>
internal static partial class VtuPieces
{
    private const int MostListBytes = 1 << 22;

    public static void WarnIfOneOfSeveral(string path, Run run)
    {
        try
        {
            // ParaView puts the pieces into a folder of their own.
            var piece = new FileInfo(path);
            var lists = new[] { piece.Directory, piece.Directory?.Parent }
                .SelectMany(folder => folder?.EnumerateFiles("*.pvtu") ?? [])
                .Where(list => list.Length is > 0 and < MostListBytes);
            foreach (var list in lists)
            {
                if (PiecesIn(list) is { Length: > 1 } pieces && pieces.Contains(piece.FullName))
                {
                    run.Warn($"{path} is only one of the {pieces.Length} partitions that {list.Name} lists. For the "
                        + "whole body, open that in ParaView, apply Clean to Grid and save one .vtu file.");
                    return;
                }
            }
        }
        catch (Exception error) when (InputFile.IsReadFailure(error))
        {
            // The neighbours of a file need not be readable.
        }
    }

    private static string[] PiecesIn(FileInfo list) =>
    [
        .. Source().Matches(File.ReadAllText(list.FullName))
            .Select(source => Path.GetFullPath(WebUtility.HtmlDecode(source.Groups[1].Value), list.DirectoryName!)),
    ];

    [GeneratedRegex("""\bSource\s*=\s*["']([^"']+)""")]
    private static partial Regex Source();
}
