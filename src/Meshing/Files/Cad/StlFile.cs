using System.Buffers.Binary;
using System.Globalization;
using System.Text;

namespace MklTE.Meshing.Files.Cad;

/// <summary>STL as text or binary: the three corners of each facet, with nothing to say which are shared.</summary>
internal static class StlFile
{
    private const int HeaderBytes = 80, CountBytes = 4, FacetBytes = 50;

    /// <summary>Some writers end with a line break, or pad the file to a whole block.</summary>
    private const int MostSpareBytes = 1024;

    /// <summary>A binary file has no signature, and may even start with "solid"; its length gives it away.</summary>
    public static bool IsBinary(ReadOnlySpan<byte> bytes, int spareBytes = MostSpareBytes)
    {
        if (bytes.Length < HeaderBytes + CountBytes)
        {
            return false;
        }

        long facets = FacetCount(bytes), spare = bytes.Length - (HeaderBytes + CountBytes + (FacetBytes * facets));

        // Filler is one byte over and over, which tells it from facets that the count leaves out.
        return spare == 0 || (facets > 0 && spare > 0 && spare <= spareBytes
            && (spare < FacetBytes || !bytes[^(int)spare..].ContainsAnyExcept(bytes[^1])));
    }

    public static List<Point3> ReadCorners(string source, byte[] bytes)
    {
        var corners = IsBinary(bytes) ? ReadBinary(source, bytes) : ReadText(new(source, TextDecoder.Narrow(bytes)));
        return corners.Count > 0 && corners.Count % 3 == 0 && corners.TrueForAll(at => double.IsFinite(at.Length))
            ? corners
            : throw new InputException(
                $"{source}: the STL file is cut off, or has a coordinate that is not finite; export it again.");
    }

    public static byte[] Write(IEnumerable<Point3[]> facets)
    {
        var text = new StringBuilder("solid body\n");
        foreach (var facet in facets)
        {
            text.Append("facet normal 0 0 0\nouter loop\n");
            foreach (var point in facet)
            {
                text.Append(CultureInfo.InvariantCulture, $"vertex {point.X:R} {point.Y:R} {point.Z:R}\n");
            }

            text.Append("endloop\nendfacet\n");
        }

        return Encoding.ASCII.GetBytes(text.Append("endsolid body\n").ToString());
    }

    private static uint FacetCount(ReadOnlySpan<byte> bytes) =>
        BinaryPrimitives.ReadUInt32LittleEndian(bytes[HeaderBytes..]);

    private static List<Point3> ReadBinary(string source, byte[] bytes)
    {
        var scanner = new Scanner(source, bytes) { IsBinary = true };
        var corners = new List<Point3>();
        scanner.Take(HeaderBytes + CountBytes);
        for (long left = FacetCount(bytes); left > 0; left--)
        {
            scanner.Skip(3, 4);
            corners.AddRange([ReadPoint(scanner), ReadPoint(scanner), ReadPoint(scanner)]);
            scanner.Take(2);
        }

        return corners;
    }

    private static List<Point3> ReadText(Scanner scanner)
    {
        var corners = new List<Point3>();
        while (scanner.SkipSpace())
        {
            if (scanner.Word().Equals("vertex", StringComparison.OrdinalIgnoreCase))
            {
                corners.Add(ReadPoint(scanner));
            }

            scanner.Line();
        }

        return corners;
    }

    private static Point3 ReadPoint(Scanner scanner) => new(scanner.Real(4), scanner.Real(4), scanner.Real(4));
}
