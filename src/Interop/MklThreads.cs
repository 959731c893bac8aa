namespace MklTE.Interop;

/// <summary>
/// Until it is disposed, this thread's MKL calls use so many threads. Inside a parallel loop, that is one.
/// </summary>
internal readonly struct MklThreads(int count) : IDisposable
{
    private readonly int outer = Mkl.UseThreads(count);

    public void Dispose() => _ = Mkl.UseThreads(outer);
}
