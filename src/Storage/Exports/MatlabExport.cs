using System.Text;

namespace MklTE.Storage;

/// <summary>A MAT-file of level 5, which every MATLAB and Octave loads. Its indices count from 1.</summary>
internal static class MatlabExport
{
    /// <summary>MATLAB loads no larger variable from a file of this level.</summary>
    private const long LargestVariable = int.MaxValue;

    public static void Write(Stream stream, ExportContent content, Run run) =>
        Write(stream, content, LargestVariable, run.Cancellation);

    public static void Write(Stream stream, ExportContent content, long largestVariable, CancellationToken cancellation)
    {
        var variables = Variables(content).ToList();
        if (variables.Find(variable => variable.Bytes > largestVariable) is { } large)
        {
            throw new InputException(
                FormattableString.Invariant($"{large.Name} takes {large.Bytes / (double)(1 << 30):0.0} GiB, ")
                + "and a variable of a .mat file holds 2 GiB. "
                + "Export to HDF5 (`out = NAME.h5`), which MATLAB reads with h5read.");
        }

        var output = new BinaryOutput(stream, cancellation);
        output.Write<byte>(
            Encoding.ASCII.GetBytes($"MATLAB 5.0 MAT-file, written by MklTE {Hdf5Format.ProgramVersion}".PadRight(124))
        );

        // The version, 0x0100, and the mark of the byte order.
        output.Write<byte>([0, 1, (byte)'I', (byte)'M']);
        variables.ForEach(variable => variable.WriteTo(output));
        output.Flush();
    }

    private static IEnumerable<MatElement> Variables(ExportContent content)
    {
        var (problem, mesh, pencil, blocks) = content;
        MatElement PerUnknown(string name, Func<Unknown, int> entry) =>
            MatElement.Integers(name, pencil.Size, 1, UnknownTable.Column(pencil, unknown => entry(unknown) + 1));

        IEnumerable<MatElement> always =
        [
            .. MatrixBlock.Of(pencil).Select(MatElement.Sparse),
            MatElement.Text("problem", problem),
            MatElement.Text("pencil", pencil.Kind.Name()),
            MatElement.Reals("length_scale", 1, 1, output => output.Put(pencil.LengthScale)),
            MatElement.Texts("field_names", [.. pencil.Fields.Select(field => field.Name)]),
            MatElement.Texts("field_carriers", [.. pencil.Fields.Select(field => field.Carrier.Name())]),
            PerUnknown("unknown_field", unknown => unknown.Field),
            PerUnknown("unknown_index", unknown => unknown.Carrier),
            PerUnknown("unknown_component", unknown => unknown.Component),
            MatElement.Reals("points", mesh.NodeCount, mesh.Dimension, ByColumns(mesh.Points, mesh.Dimension, x => x)),
            Indices("cells", mesh.Cells, mesh.NodesPerCell),
            MatElement.Integers("regions", mesh.CellCount, 1, output => output.Write<int>(mesh.Regions)),
        ];
        return blocks is null
            ? always
            :
            [
                .. always,
                .. blocks.Matrices.Select(MatElement.Sparse),
                Indices("interior_nodes", blocks.InteriorNodes, 1),
            ];
    }

    private static MatElement Indices(string name, int[] table, int columns) =>
        MatElement.Integers(name, table.Length / columns, columns, ByColumns(table, columns, index => index + 1));

    private static Action<BinaryOutput> ByColumns<T>(T[] table, int columns, Func<T, T> convert)
        where T : unmanaged => output =>
        {
            for (int column = 0; column < columns; column++)
            {
                for (int at = column; at < table.Length; at += columns)
                {
                    output.Put(convert(table[at]));
                }
            }
        };
}
