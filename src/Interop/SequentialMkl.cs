namespace MklTE.Interop;

/// <summary>Until it is disposed, this thread's MKL calls start no threads. For use inside parallel loops.</summary>
internal readonly struct SequentialMkl() : IDisposable
{
    private readonly int outer = Mkl.UseThreads(1);

    public void Dispose() => _ = Mkl.UseThreads(outer);
}
