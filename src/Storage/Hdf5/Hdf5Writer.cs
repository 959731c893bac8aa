using System.Runtime.CompilerServices;
using PureHDF;
using PureHDF.Selections;

namespace MklTE.Storage;

/// <summary>Collects the layout of an HDF5 file, then streams its arrays into it without copying them.</summary>
internal sealed class Hdf5Writer
{
    private readonly H5File root = [];
    private readonly List<Action<H5NativeWriter, BinaryOutput>> arrays = [];

    /// <summary>The attributes of a group; "" is the root.</summary>
    public IDictionary<string, object> Attributes(string group) => Group(group).Attributes;

    public void AddText(string path, string text) => Link(path, new H5Dataset(text));

    public void AddTexts(string path, IEnumerable<string> texts)
    {
        string[] all = [.. texts];
        Link(path, all.Length > 0 ? new H5Dataset(all) : new H5Dataset<string[]>([0UL]));
    }

    public void Add<T>(string path, T[] values)
        where T : unmanaged => Add<T>(path, [values.Length], output => output.Write<T>(values));

    public void AddTable<T>(string path, T[] values, int columns)
        where T : unmanaged => Add<T>(path, [values.Length / columns, columns], output => output.Write<T>(values));

    public void AddRows(string path, IReadOnlyList<double[]> rows, params int[] shapeOfRow) =>
        Add<double>(path, [rows.Count, .. shapeOfRow], output =>
        {
            foreach (double[] row in rows)
            {
                output.Write<double>(row);
            }
        });

    /// <summary>An array whose entries, by rows, come from <paramref name="fill"/> when the file is written.</summary>
    public void Add<T>(string path, long[] shape, Action<BinaryOutput> fill)
        where T : unmanaged
    {
        var dataset = new H5Dataset<T[]>([.. shape.Select(length => (ulong)length)]);
        Link(path, dataset);
        long bytes = shape.Aggregate((long)Unsafe.SizeOf<T>(), (product, length) => product * length);
        if (bytes == 0)
        {
            return;
        }

        arrays.Add((writer, output) =>
        {
            // PureHDF would write a table row by row. A contiguous dataset is one run of bytes, so writing its
            // first entry shows where the whole of it goes.
            var first = new HyperslabSelection(shape.Length, new ulong[shape.Length], [.. shape.Select(_ => 1UL)]);
            writer.Write(dataset, new T[1], fileSelection: first);
            long start = output.Position -= Unsafe.SizeOf<T>();
            fill(output);
            output.Flush();
            if (output.Position != start + bytes)
            {
                throw new InvalidOperationException($"The data of {path} do not have its shape.");
            }
        });
    }

    public void WriteTo(Stream stream, CancellationToken cancellation)
    {
        // Disposing of the writer completes the file; after a failure there is nothing worth completing.
        var writer = root.BeginWrite(stream, new H5WriteOptions(PreferCompactDatasetLayout: false));
        var output = new BinaryOutput(stream, cancellation);
        arrays.ForEach(write => write(writer, output));
        writer.Dispose();
    }

    private void Link(string path, H5Dataset dataset)
    {
        int slash = path.LastIndexOf('/');
        Group(path[..Math.Max(slash, 0)])[path[(slash + 1)..]] = dataset;
    }

    private H5Group Group(string path)
    {
        H5Group group = root;
        foreach (string name in path.Split('/', StringSplitOptions.RemoveEmptyEntries))
        {
            group = (H5Group)(group.TryGetValue(name, out object? child) ? child : group[name] = new H5Group());
        }

        return group;
    }
}
