using MklTE.Interop;
using MklTE.Storage;

namespace MklTE.Cli.Worker;

/// <summary>The program as the clients start it. It is no verb, since users have no call for it.</summary>
internal static class WorkerProcess
{
    public const string Flag = "--worker";

    /// <summary>After a call that allocated more, the memory goes back to the system while the worker waits.</summary>
    private const long LargeCall = 256L << 20;

    /// <summary>For Python: answers one request after another, until the client goes.</summary>
    public static int Serve()
    {
        using var culture = new InvariantCultureScope();

        // It lasts as long as the process, since its thread may still be reading.
        var connection = new Connection();
        try
        {
            while (true)
            {
                long before = GC.GetTotalAllocatedBytes();
                AnswerNext(connection);
                if (GC.GetTotalAllocatedBytes() - before > LargeCall && !connection.Closed.IsCancellationRequested)
                {
                    GC.Collect(GC.MaxGeneration, GCCollectionMode.Aggressive, blocking: true, compacting: true);
                    _ = Libc.TrimHeap(0);
                }
            }
        }
        catch (OperationCanceledException)
        {
            return (int)ExitCode.Done;
        }
    }

    /// <summary>For MATLAB, which has no sockets of its own: answers the request in one file with another.</summary>
    public static void AnswerFile(string requestPath, string replyPath, Session session)
    {
        using var input = InputFile.Open(requestPath, "request");
        var request = Messages.Read(input);
        session.Quiet = ((Table)request["settings"]!).Find("quiet") is "true";
        using var call = new ClientCall(request, new LateProgress(session), ask: null, session.Cancellation);
        var reply = call.Answer();
        session.Finish();
        OutputFile.Write(replyPath, stream => Messages.Write(new BinaryOutput(stream, session.Cancellation), reply));
    }

    private static void AnswerNext(Connection connection)
    {
        var request = connection.Receive();
        connection.Accept();
        using var call = new ClientCall(request, connection, connection.Ask, connection.Closed);
        connection.Send(call.Answer());
    }

    /// <summary>A short call shows no progress, so that a loop of them stays quiet.</summary>
    private sealed class LateProgress(Session session) : IProgress<SolveProgress>
    {
        private const int SilentMilliseconds = 2000;

        private readonly long start = Environment.TickCount64;

        public void Report(SolveProgress value)
        {
            if (Environment.TickCount64 - start > SilentMilliseconds)
            {
                session.Report(value);
            }
        }
    }
}
