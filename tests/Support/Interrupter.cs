namespace MklTE.Tests.Support;

/// <summary>Cancels a run as soon as its progress mentions a phrase.</summary>
internal sealed class Interrupter(string phrase, CancellationTokenSource cancellation) : IProgress<SolveProgress>
{
    public void Report(SolveProgress value)
    {
        if (value.Detail.Contains(phrase, StringComparison.Ordinal))
        {
            cancellation.Cancel();
        }
    }
}
