namespace MklTE.Meshing;

/// <summary>
/// The simplices that fill the unit square or cube around its main diagonal, one for each order in which the axes can
/// be walked. A corner is a mask with one bit for each axis. All are positively oriented.
/// </summary>
internal static class KuhnSplit
{
    public static ReadOnlySpan<byte> Corners(int dimension) => dimension == 2
        ? [0, 1, 3, 0, 3, 2]
        : [0, 1, 3, 7, 0, 5, 1, 7, 0, 3, 2, 7, 0, 2, 6, 7, 0, 4, 5, 7, 0, 6, 4, 7];
}
