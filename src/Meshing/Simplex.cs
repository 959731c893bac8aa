using System.Runtime.CompilerServices;

namespace MklTE.Meshing;

/// <summary>The geometry of one straight cell. Matrices are dimension × dimension, by rows.</summary>
internal static class Simplex
{
    /// <summary>
    /// The Jacobian of the affine map from the reference simplex: its columns are the edges from vertex 0.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Jacobian(Mesh mesh, int cell, Span<double> jacobian)
    {
        int dimension = mesh.Dimension;
        var corners = mesh.Cell(cell);
        var origin = mesh.Point(corners[0]);
        for (int j = 0; j < dimension; j++)
        {
            var point = mesh.Point(corners[j + 1]);
            for (int i = 0; i < point.Length; i++)
            {
                jacobian[(i * dimension) + j] = point[i] - origin[i];
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Determinant(int dimension, ReadOnlySpan<double> m) => dimension == 2
        ? (m[0] * m[3]) - (m[1] * m[2])
        : (m[0] * ((m[4] * m[8]) - (m[5] * m[7]))) - (m[1] * ((m[3] * m[8]) - (m[5] * m[6])))
            + (m[2] * ((m[3] * m[7]) - (m[4] * m[6])));

    public static double LongestEdge(Mesh mesh, int cell)
    {
        var corners = mesh.Cell(cell);
        double longest = 0;
        for (int i = 1; i < corners.Length; i++)
        {
            foreach (int other in corners[..i])
            {
                longest = Math.Max(longest, (Point3.At(mesh, corners[i]) - Point3.At(mesh, other)).Length);
            }
        }

        return longest;
    }

    /// <summary>Area or volume; negative for the left-handed orientation.</summary>
    public static double SignedMeasure(Mesh mesh, int cell)
    {
        Span<double> jacobian = stackalloc double[9];
        Jacobian(mesh, cell, jacobian);
        return Determinant(mesh.Dimension, jacobian) / (mesh.Dimension == 2 ? 2 : 6);
    }
}
