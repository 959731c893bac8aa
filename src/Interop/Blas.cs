using System.Runtime.InteropServices;

namespace MklTE.Interop;

/// <summary>MKL's BLAS, on matrices stored by columns.</summary>
internal static unsafe partial class Blas
{
    private const int ColumnMajor = 102;
    private const int Plain = 111;
    private const int Transposed = 112;

    /// <summary>C = α op(A) op(B) + β C, with C m × n and k terms in each sum.</summary>
    public static void Gemm(
        bool transposeA, bool transposeB, int m, int n, int k, double alpha, double* a, int lda, double* b, int ldb,
        double beta, double* c, int ldc) =>
        Dgemm(
            ColumnMajor, transposeA ? Transposed : Plain, transposeB ? Transposed : Plain, m, n, k, alpha, a,
            Math.Max(1, lda), b, Math.Max(1, ldb), beta, c, Math.Max(1, ldc));

    /// <summary>C = α A op(B) + β C in single precision, where every matrix has a stride of m.</summary>
    public static void Gemm(
        bool transposeB,
        int m,
        int n,
        int k,
        float alpha,
        float* a,
        float* b,
        float beta,
        float* c) => Sgemm(ColumnMajor, Plain, transposeB ? Transposed : Plain, m, n, k, alpha, a, m, b, m, beta, c, m);

    public static double Dot(ReadOnlySpan<double> a, ReadOnlySpan<double> b) => Ddot(a.Length, a, 1, b[..a.Length], 1);

    [LibraryImport(Mkl.Library, EntryPoint = "cblas_dgemm")]
    private static partial void Dgemm(
        int layout, int opA, int opB, int m, int n, int k, double alpha, double* a, int lda, double* b, int ldb,
        double beta, double* c, int ldc);

    [LibraryImport(Mkl.Library, EntryPoint = "cblas_sgemm")]
    private static partial void Sgemm(
        int layout, int opA, int opB, int m, int n, int k, float alpha, float* a, int lda, float* b, int ldb,
        float beta, float* c, int ldc);

    [LibraryImport(Mkl.Library, EntryPoint = "cblas_ddot")]
    private static partial double Ddot(int n, ReadOnlySpan<double> x, int strideX, ReadOnlySpan<double> y, int strideY);
}
