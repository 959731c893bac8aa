using System.Diagnostics;
using System.Globalization;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Text.Json;
using MklTE.Algebra;
using MklTE.Assembly;
using MklTE.Eigen.Direct;
using MklTE.Interop;
using MklTE.Meshing;

namespace MklTE.Probe;

/// <summary>
/// "factor N" or "kernel N": the rate of one inner loop on a ball of N unknowns, beside the machine's own.
/// "serial OPTIONS": what a solve on one thread spends outside its parallel loops.
/// "wide": a sparse product with more than 2³¹ entries.
/// </summary>
internal static class Program
{
    private static void Main(string[] arguments) => Console.WriteLine(
        JsonSerializer.Serialize(arguments[0] switch
        {
            "serial" => SerialShare.Of(arguments[1..]),
            "wide" => WideProduct.Check(),
            _ => Rates(arguments),
        }));

    private static object Rates(string[] arguments)
    {
        var run = new Run();
        var mesh = BuiltInDomain
            .Find("ball")
            .MeshWithUnknowns(int.Parse(arguments[1], CultureInfo.InvariantCulture), 1, run.Workers);
        var media = new Media(new Material(SymmetricTensor.Isotropic(11)));
        var pencil = Formulation.Assemble(PencilKind.TwoField, new(mesh, 1, run.Workers), media, run.Workers).Pencil;
        return arguments[0] == "factor"
            ? new { factor = FactorRate(pencil, run), dgemm = DgemmRate() }
            : new { sweep = SweepRate(pencil, run.Workers), triad = TriadRate(run.Workers) };
    }

    /// <summary>GFLOP/s, by PARDISO's own count of operations.</summary>
    private static double FactorRate(Pencil pencil, Run run)
    {
        // The product does not ask for that count, which slows the analysis.
        const Iparm Megaflops = (Iparm)19;
        using var matrix = new ShiftedMatrix(new(pencil.K, pencil.M), 20, run.Workers);
        using var handle = new PardisoHandle(matrix.Upper, run.Workers.Threads);
        PardisoFactor.Configure(handle, matrix.Size, careful: false);
        handle[Megaflops] = -1;
        MklAllocator.PreferHugePages();
        handle.Analyse().ThrowIfFailed();
        long start = Stopwatch.GetTimestamp();
        handle.Factor().ThrowIfFailed();
        return handle[Megaflops] / Stopwatch.GetElapsedTime(start).TotalSeconds / 1e3;
    }

    private static double DgemmRate()
    {
        const int Size = 4000;
        var a = DenseMatrix.Of(Size, Size, (i, j) => i - j);
        using var buffer = new BlockBuffer(Size, 2 * Size);
        var (left, product) = (buffer.Block.Slice(0, Size), buffer.Block.Slice(Size, Size));
        left.Clear();
        left.AddNoise(new(1), 1);
        return 2 * Math.Pow(Size, 3) / Fastest(() => product.SetProduct(left, a)) / 1e9;
    }

    /// <summary>GB/s of a Jacobi sweep, counting each byte of the matrix and of the three blocks once.</summary>
    private static double SweepRate(Pencil pencil, Workers workers)
    {
        using var matrix = new LaneMatrix(1, pencil.K, 0, pencil.M, workers);
        using LaneBlock x = new(pencil.Size, workers), b = new(pencil.Size, workers), next = new(pencil.Size, workers);
        x.FillWithNoise();
        b.FillWithNoise();
        float[] diagonal = [.. Enumerable.Repeat(1f, pencil.Size)];
        double bytes = (8.0 * pencil.K.Nonzeros) + (((3 * 64.0) + 12) * pencil.Size);
        return bytes / Fastest(() => matrix.Relax(x, b, 0.5f, diagonal, next)) / 1e9;
    }

    /// <summary>GB/s of STREAM's triad, counted the same way.</summary>
    private static unsafe double TriadRate(Workers workers)
    {
        const int Rows = 1 << 23;
        using LaneBlock a = new(Rows, workers), b = new(Rows, workers), c = new(Rows, workers);
        b.FillWithNoise();
        c.FillWithNoise();

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        void Triad(int start, int end)
        {
            Vector512<float>* target = a.Data, first = b.Data, second = c.Data;
            for (nint row = start; row < end; row++)
            {
                target[row] = first[row] + (3 * second[row]);
            }
        }

        return 3 * 64.0 * Rows / Fastest(() => workers.For(Rows, 1 << 14, Triad)) / 1e9;
    }

    private static double Fastest(Action action) => Enumerable.Range(0, 5).Min(_ =>
    {
        long start = Stopwatch.GetTimestamp();
        action();
        return Stopwatch.GetElapsedTime(start).TotalSeconds;
    });
}
