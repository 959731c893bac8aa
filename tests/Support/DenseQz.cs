using System.Numerics;
using System.Runtime.InteropServices;
using MklTE.Algebra;
using MklTE.Interop;

namespace MklTE.Tests.Support;

/// <summary>LAPACK's QZ algorithm, which shares nothing with the product's search.</summary>
internal static class DenseQz
{
    /// <summary>All eigenvalues of K x = λ M x. The infinite ones come out huge or not finite.</summary>
    public static unsafe Complex[] Eigenvalues(CsrMatrix k, CsrMatrix m)
    {
        const int ColumnMajor = 102;
        var dggev = (delegate* unmanaged<
            int,
            byte,
            byte,
            int,
            double*,
            int,
            double*,
            int,
            double*,
            double*,
            double*,
            double*,
            int,
            double*,
            int,
            int>)
            NativeLibrary.GetExport(Mkl.Loaded.Handle, "LAPACKE_dggev");
        int n = k.RowCount;
        double[] real = new double[n], imaginary = new double[n], beta = new double[n];
        fixed (double* a = Dense(k).Data, b = Dense(m).Data, re = real, im = imaginary, scale = beta)
        {
            Assert.That(
                dggev(ColumnMajor, (byte)'N', (byte)'N', n, a, n, b, n, re, im, scale, null, 1, null, 1), Is.Zero);
        }

        return [.. Enumerable.Range(0, n).Select(i => new Complex(real[i] / beta[i], imaginary[i] / beta[i]))];
    }

    private static DenseMatrix Dense(CsrMatrix matrix) =>
        DenseMatrix.Of(matrix.RowCount, matrix.ColumnCount, (i, j) => matrix[i, j]);
}
