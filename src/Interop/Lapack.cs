using System.Runtime.InteropServices;

namespace MklTE.Interop;

/// <summary>MKL's LAPACK, on matrices stored by columns and overwritten as LAPACK does.</summary>
/// <remarks>A failure, which takes a singular matrix or one that is not finite, is an ArithmeticException.</remarks>
internal static partial class Lapack
{
    private const int ColumnMajor = 102;

    public static void SymmetricEigen(int n, double[] matrix, double[] values) =>
        Check(Dsyevd(ColumnMajor, (byte)'V', (byte)'U', n, matrix, Stride(n), values), "dsyevd");

    public static void Solve(int n, int columns, Span<double> matrix, Span<double> rightHandSides) =>
        Check(Dgesv(ColumnMajor, n, columns, matrix, Stride(n), new int[n], rightHandSides, Stride(n)), "dgesv");

    public static bool TryCholesky(int n, double[] upper) => Dpotrf(ColumnMajor, (byte)'U', n, upper, Stride(n)) == 0;

    public static void Orthonormalize(int rows, int columns, double[] matrix)
    {
        var reflectors = new double[columns];
        Check(Dgeqrf(ColumnMajor, rows, columns, matrix, Stride(rows), reflectors), "dgeqrf");
        Check(Dorgqr(ColumnMajor, rows, columns, columns, matrix, Stride(rows), reflectors), "dorgqr");
    }

    public static void Schur(int n, double[] matrix, double[] vectors, double[] real, double[] imaginary) =>
        Check(
            Dgees(
                ColumnMajor, (byte)'V', (byte)'N', 0, n, matrix, Stride(n), out _, real, imaginary, vectors, Stride(n)),
            "dgees");

    /// <summary>Turns Schur vectors into eigenvectors.</summary>
    public static void Eigenvectors(int n, double[] triangle, double[] vectors) =>
        Check(
            Dtrevc(
                ColumnMajor, (byte)'R', (byte)'B', 0, n, triangle, Stride(n), 0, Stride(n), vectors, Stride(n), n,
                out _),
            "dtrevc");

    /// <summary>Reorders a Schur form so that the selected values lead, and returns how many they are.</summary>
    public static int MoveToFront(int[] selected, double[] triangle, double[] vectors)
    {
        int n = selected.Length;
        Check(
            Dtrsen(
                ColumnMajor, (byte)'N', (byte)'V', selected, n, triangle, Stride(n), vectors, Stride(n),
                new double[n], new double[n], out int count, out _, out _, new double[n + 1], n + 1, new int[1], 1),
            "dtrsen");
        return count;
    }

    private static int Stride(int rows) => Math.Max(1, rows);

    private static void Check(int info, string routine)
    {
        if (info != 0)
        {
            throw new ArithmeticException(FormattableString.Invariant($"LAPACK's {routine} failed with code {info}"));
        }
    }

    [LibraryImport(Mkl.Library, EntryPoint = "LAPACKE_dsyevd")]
    private static partial int Dsyevd(
        int layout, byte job, byte triangle, int n, Span<double> a, int lda, Span<double> values);

    [LibraryImport(Mkl.Library, EntryPoint = "LAPACKE_dgesv")]
    private static partial int Dgesv(
        int layout, int n, int columns, Span<double> a, int lda, Span<int> pivots, Span<double> b, int ldb);

    [LibraryImport(Mkl.Library, EntryPoint = "LAPACKE_dpotrf")]
    private static partial int Dpotrf(int layout, byte triangle, int n, Span<double> a, int lda);

    [LibraryImport(Mkl.Library, EntryPoint = "LAPACKE_dgeqrf")]
    private static partial int Dgeqrf(int layout, int m, int n, Span<double> a, int lda, Span<double> tau);

    [LibraryImport(Mkl.Library, EntryPoint = "LAPACKE_dorgqr")]
    private static partial int Dorgqr(int layout, int m, int n, int k, Span<double> a, int lda, Span<double> tau);

    [LibraryImport(Mkl.Library, EntryPoint = "LAPACKE_dgees")]
    private static partial int Dgees(
        int layout, byte job, byte sort, nint select, int n, Span<double> a, int lda, out int sorted,
        Span<double> real, Span<double> imaginary, Span<double> vectors, int ldv);

    [LibraryImport(Mkl.Library, EntryPoint = "LAPACKE_dtrevc")]
    private static partial int Dtrevc(
        int layout, byte side, byte howMany, nint select, int n, Span<double> t, int ldt, nint left, int ldl,
        Span<double> right, int ldr, int room, out int used);

    [LibraryImport(Mkl.Library, EntryPoint = "LAPACKE_dtrsen_work")]
    private static partial int Dtrsen(
        int layout, byte job, byte update, Span<int> select, int n, Span<double> t, int ldt, Span<double> q, int ldq,
        Span<double> real, Span<double> imaginary, out int count, out double condition, out double separation,
        Span<double> work, int workLength, Span<int> integerWork, int integerWorkLength);
}
