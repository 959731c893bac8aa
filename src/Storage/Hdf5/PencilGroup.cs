using MklTE.Algebra;
using MklTE.Assembly;

namespace MklTE.Storage;

/// <summary>The groups /pencil and /blocks.</summary>
internal static class PencilGroup
{
    public static void Add(Hdf5Writer file, Pencil pencil)
    {
        file.Attributes("pencil")["kind"] = pencil.Kind.Name();
        file.Attributes("pencil")["length_scale"] = pencil.LengthScale;
        AddMatrix(file, "pencil/K", pencil.K);
        AddMatrix(file, "pencil/M", pencil.M);

        file.AddTexts("pencil/fields/name", pencil.Fields.Select(field => field.Name));
        file.AddTexts("pencil/fields/carrier", pencil.Fields.Select(field => field.Carrier.Name()));
        file.Add("pencil/fields/start", pencil.Fields.Select(field => field.Start).ToArray());
        file.Add("pencil/fields/count", pencil.Fields.Select(field => field.Count).ToArray());
        file.Add("pencil/fields/components", pencil.Fields.Select(field => field.Components).ToArray());

        long[] shape = [pencil.Size];
        file.Add<byte>("pencil/unknowns/field", shape, UnknownTable.Column(pencil, unknown => (byte)unknown.Field));
        file.Add<int>("pencil/unknowns/index", shape, UnknownTable.Column(pencil, unknown => unknown.Carrier));
        file.Add<byte>(
            "pencil/unknowns/component", shape, UnknownTable.Column(pencil, unknown => (byte)unknown.Component));
    }

    public static void AddBlocks(Hdf5Writer file, PaperBlocks blocks)
    {
        file.Add("blocks/interior_nodes", blocks.InteriorNodes);
        foreach (var block in blocks.Matrices)
        {
            string path = $"blocks/{block.Name}";
            long[] entries = [block.CountNonzeros()];
            file.Attributes(path)["shape"] = new long[] { block.RowCount, block.ColumnCount };
            file.Add<double>($"{path}/data", entries, block.WriteValues);
            file.Add<int>($"{path}/indices", entries, block.WriteColumns);
            AddRowStarts(file, path, block.RowCount, block.RowStarts(), end: entries[0]);
        }
    }

    public static Pencil Read(Hdf5Reader file, int size) =>
        new(
            file.Choice<PencilKind>("pencil", "kind"),
            ReadMatrix(file, "pencil/K", size), ReadMatrix(file, "pencil/M", size),
            ReadFields(file, size))
        {
            LengthScale = file.Attribute<double>("pencil", "length_scale"),
        };

    private static void AddMatrix(Hdf5Writer file, string path, CsrMatrix matrix)
    {
        var starts = matrix.RowStart;
        file.Attributes(path)["shape"] = new long[] { matrix.RowCount, matrix.ColumnCount };
        file.Add<double>($"{path}/data", [matrix.Nonzeros], output => output.Write(matrix.Values));
        file.Add<int>($"{path}/indices", [matrix.Nonzeros], output => output.Write(matrix.Columns));
        AddRowStarts(file, path, matrix.RowCount, starts.Select(start => start - starts[0]), end: starts[^1]);
    }

    // In 32 bits wherever they fit.
    private static void AddRowStarts(Hdf5Writer file, string path, int rows, IEnumerable<long> starts, long end)
    {
        if (end <= int.MaxValue)
        {
            file.Add<int>($"{path}/indptr", [rows + 1], output => output.PutAs<int>(starts));
        }
        else
        {
            file.Add<long>($"{path}/indptr", [rows + 1], output => output.PutAs<long>(starts));
        }
    }

    private static CsrMatrix ReadMatrix(Hdf5Reader file, string path, int size)
    {
        long[] rowStart = file.Integers($"{path}/indptr", size + 1);
        bool Ascends(int row) =>
            rowStart[row] <= rowStart[row + 1] && rowStart[row + 1] - rowStart[row] <= int.MaxValue;
        Hdf5Reader.Require(
            rowStart[0] == 0 && Enumerable.Range(0, size).All(Ascends), $"/{path}/indptr does not ascend");
        var columns = file.List<int>($"{path}/indices", rowStart[size]);
        bool Strays((long Start, int Length) piece) =>
            columns.Slice(piece.Start, piece.Length).ContainsAnyExceptInRange(0, size - 1);
        Hdf5Reader.Require(!columns.Pieces.Any(Strays), $"/{path}/indices is out of range");
        return new(size, rowStart, columns, file.List<double>($"{path}/data", columns.Length));
    }

    private static UnknownField[] ReadFields(Hdf5Reader file, int size)
    {
        string[] names = file.Texts("pencil/fields/name");
        string[] carriers = file.Texts("pencil/fields/carrier", names.Length);
        int[] starts = file.Array<int>("pencil/fields/start", names.Length);
        int[] counts = file.Array<int>("pencil/fields/count", names.Length);
        int[] components = file.Array<int>("pencil/fields/components", names.Length);
        int[] index = file.Array<int>("pencil/unknowns/index", size);
        Hdf5Reader.Require(
            counts.All(count => count >= 0) && counts.Sum() == size && components.All(count => count > 0),
            "/pencil/fields does not match the matrices");

        UnknownField Field(string name, int i)
        {
            int[] members =
            [
                .. Enumerable.Range(0, counts[i] / components[i]).Select(m => index[starts[i] + (m * components[i])]),
            ];
            var carrier =
                ChoiceNames.Find<Carrier>(carriers[i]) ?? throw new InvalidDataException("a field has no carrier");
            return new(name, carrier, starts[i], counts[i], members, components[i]);
        }

        return [.. names.Select(Field)];
    }
}
