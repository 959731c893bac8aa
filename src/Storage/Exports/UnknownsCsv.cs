using System.Globalization;
using System.Text.Unicode;
using MklTE.Assembly;
using MklTE.Results;

namespace MklTE.Storage;

/// <summary>
/// What each unknown is, for the formats that hold matrices only. They hold no mesh either, so each line also has
/// the position of its node or the centroid of its cell.
/// </summary>
internal static class UnknownsCsv
{
    // Two names, two indices and three numbers of at most 24 characters.
    private const int LongestLine = 160;

    public static void Write(Stream stream, ExportContent content, Run run)
    {
        stream.Write("field,carrier,index,component,x,y,z\n"u8);
        foreach (var field in content.Pencil.Fields.OrderBy(field => field.Start))
        {
            string names = $"{field.Name},{field.Carrier.Name()}";
            TextRows.Write(stream, field.Count, run.Workers, (i, text) =>
            {
                int index = field.CarrierOf(i);
                var (x, y, z) = Position(content.Mesh, field.Carrier, index);
                var line = text.GetSpan(LongestLine);
                Utf8.TryWrite(
                    line, CultureInfo.InvariantCulture, $"{names},{index},{i % field.Components},{x},{y},{z}\n",
                    out int length);
                text.Advance(length);
            });
        }
    }

    private static (double X, double Y, double Z) Position(NodalMesh mesh, Carrier carrier, int index)
    {
        if (carrier == Carrier.Body)
        {
            return (double.NaN, double.NaN, double.NaN);
        }

        ReadOnlySpan<int> nodes = carrier == Carrier.Node ? [index] : mesh.Cell(index)[..(mesh.Dimension + 1)];
        Span<double> mean = [0, 0, 0];
        foreach (int node in nodes)
        {
            for (int axis = 0; axis < mesh.Dimension; axis++)
            {
                mean[axis] += mesh.Point(node)[axis] / nodes.Length;
            }
        }

        return (mean[0], mean[1], mean[2]);
    }
}
