using MklTE.Assembly;
using MklTE.Results;
using MklTE.Storage;

namespace MklTE.Cli.Worker;

/// <summary>The matrices for a client, in compressed rows, and what each unknown is.</summary>
internal static class PencilReply
{
    public static Table Of(Pencil solved, PaperBlocks? blocks, CallerMesh mesh)
    {
        var pencil = Renumbered.Of(solved, mesh.RowOfNode, mesh.CellOrder);
        Payload PerUnknown(Func<Unknown, int> entry) => new("i4", [pencil.Size], UnknownTable.Column(pencil, entry));

        var whole = MatrixBlock.Of(pencil);
        return ResultReply.WithMesh(mesh, new()
        {
            ["K"] = Of(whole[0]),
            ["M"] = Of(whole[1]),
            ["blocks"] = Table.Of(blocks?.Matrices ?? [], block => block.Name, block => Of(block)),
            ["interior_nodes"] = Payload.Of(blocks?.InteriorNodes ?? Array.Empty<int>()),
            ["pencil"] = pencil.Kind.Name(),
            ["length_scale"] = pencil.LengthScale,
            ["field_names"] = pencil.Fields.Select(field => field.Name).ToArray(),
            ["field_carriers"] = pencil.Fields.Select(field => field.Carrier.Name()).ToArray(),
            ["unknown_field"] = PerUnknown(unknown => unknown.Field),
            ["unknown_index"] = PerUnknown(unknown => unknown.Carrier),
            ["unknown_component"] = PerUnknown(unknown => unknown.Component),
        });
    }

    private static Table Of(MatrixBlock matrix)
    {
        long[] entries = [matrix.CountNonzeros()];
        return new()
        {
            ["data"] = new Payload("f8", entries, matrix.WriteValues),
            ["indices"] = new Payload("i4", entries, matrix.WriteColumns),
            ["indptr"] = new Payload("i8", [matrix.RowCount + 1], output => output.PutAs<long>(matrix.RowStarts())),
            ["columns"] = matrix.ColumnCount,
        };
    }
}
