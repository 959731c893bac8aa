using MklTE.Assembly;
using MklTE.Results;

namespace MklTE.Storage;

/// <summary>A pencil, with what is needed to understand it.</summary>
internal sealed record ExportContent(string ProblemText, NodalMesh Mesh, Pencil Pencil, PaperBlocks? Blocks = null);

/// <summary>Writes a pencil for other programs. The extension picks the format.</summary>
internal static class ExportFile
{
    /// <summary>
    /// The files that an export to the path makes. Refuses a format that is unknown or cannot hold it.
    /// </summary>
    public static string[] Paths(string path, bool blocks) => blocks && Extension(path) is ".mtx" or ".petsc"
        ? throw new InputException($"{path} can hold K and M only. With `blocks`, write .h5 or .mat.")
        : [.. Files(path).Select(file => file.Path)];

    public static void Write(string path, ExportContent content, Run run)
    {
        using var phase = run.Enter(Phase.Output, path);
        OutputFile.WriteAll(
            [.. Files(path).Select(file => (file.Path, (Action<Stream>)(stream => file.Write(stream, content, run))))]);
    }

    private static (string Path, Action<Stream, ExportContent, Run> Write)[] Files(string path) =>
        Extension(path) switch
        {
            ".h5" or ".hdf5" => [(path, WriteHdf5)],
            ".mat" => [(path, MatlabExport.Write)],
            ".mtx" =>
            [
                (
                    Path.ChangeExtension(path, "K.mtx"),
                    (stream, content, run) => MatrixMarket.Write(stream, content.Pencil.K, run.Workers)),
                (
                    Path.ChangeExtension(path, "M.mtx"),
                    (stream, content, run) => MatrixMarket.Write(stream, content.Pencil.M, run.Workers)),
                (Path.ChangeExtension(path, "unknowns.csv"), UnknownsCsv.Write),
            ],
            ".petsc" => [(path, PetscExport.Write), ($"{path}.unknowns.csv", UnknownsCsv.Write)],
            _ => throw new InputException(
                $"Cannot tell the format of {path}. End its name in .h5, .mat, .mtx or .petsc."),
        };

    private static string Extension(string path) => Path.GetExtension(path).ToLowerInvariant();

    private static void WriteHdf5(Stream stream, ExportContent content, Run run)
    {
        var file = Hdf5Format.Begin("exported", content.ProblemText, content.Mesh);
        PencilGroup.Add(file, content.Pencil);
        if (content.Blocks is { } blocks)
        {
            PencilGroup.AddBlocks(file, blocks);
        }

        file.WriteTo(stream, run.Cancellation);
    }
}
