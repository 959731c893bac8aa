using System.IO.Hashing;
using System.Runtime.InteropServices;
using System.Text;

namespace MklTE.Meshing;

internal static class MeshFingerprint
{
    /// <summary>A digest of the content of a mesh, which the name of its file does not fix.</summary>
    public static string Of(Mesh mesh)
    {
        // The cryptographic hashes of .NET need OpenSSL, which a bare system lacks.
        var hash = new XxHash128();
        Append(hash, mesh.Points);
        Append(hash, mesh.Cells);
        Append(hash, mesh.Regions);
        hash.Append(Encoding.UTF8.GetBytes(string.Concat(mesh.RegionNames.OrderBy(name => name.Key))));

        // Every node of a curved cell has a say in the image of a point in general position.
        double[] reference = [0.13, 0.19, 0.31], point = new double[mesh.Dimension],
            jacobian = new double[point.Length * point.Length];
        for (int cell = 0; mesh.Curved is not null && cell < mesh.CellCount; cell++)
        {
            mesh.Curved.Map(cell, reference.AsSpan(0, point.Length), point, jacobian);
            Append(hash, point);
        }

        return Convert.ToHexStringLower(hash.GetHashAndReset());
    }

    // In pieces, as a span of bytes ends at 2 GiB.
    private static void Append<T>(XxHash128 hash, T[] values)
        where T : struct
    {
        const int Piece = 1 << 20;
        for (var rest = values.AsSpan(); !rest.IsEmpty; rest = rest[Math.Min(Piece, rest.Length)..])
        {
            hash.Append(MemoryMarshal.AsBytes(rest[..Math.Min(Piece, rest.Length)]));
        }
    }
}
