using System.Collections.Concurrent;
using Microsoft.Win32.SafeHandles;
using MklTE.Storage;

namespace MklTE.Cli.Worker;

/// <summary>
/// The socket to a client, which is this process's standard input. Native code may print on standard output, so that
/// is left alone. When the client closes the socket or dies, the work is cancelled and the process ends.
/// </summary>
internal sealed class Connection : IProgress<SolveProgress>, IDisposable
{
    private const int MillisecondsBetweenReports = 100;

    /// <summary>Time to stop gmsh and remove files. Native code may not look up for much longer.</summary>
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(2);

    private readonly FileStream input = new(new SafeFileHandle(0, ownsHandle: false), FileAccess.Read);
    private readonly FileStream outgoing = new(new SafeFileHandle(0, ownsHandle: false), FileAccess.Write, 0);
    private readonly BinaryOutput output;
    private readonly BlockingCollection<Table> inbox = [];
    private readonly CancellationTokenSource closed = new();
    private readonly Lock gate = new();
    private (string? Phase, long Time) reported;

    public Connection()
    {
        output = new(outgoing, CancellationToken.None);
        new Thread(Listen) { IsBackground = true }.Start();
    }

    public CancellationToken Closed => closed.Token;

    /// <exception cref="OperationCanceledException">The client has gone.</exception>
    public Table Receive() => inbox.Take(Closed);

    public void Send(Table message)
    {
        lock (gate)
        {
            try
            {
                Messages.Write(output, message);
            }
            catch (IOException)
            {
                // MKL reports progress from native code, which no exception may cross.
                closed.Cancel();
            }
        }
    }

    /// <summary>Has the client do something in the middle of a call. Any thread may ask.</summary>
    public Table Ask(Table question)
    {
        lock (gate)
        {
            Send(question);
            return Receive();
        }
    }

    /// <summary>Tells the client that its request has arrived.</summary>
    public void Accept()
    {
        reported = default;
        Send(new() { ["kind"] = "accepted" });
    }

    public void Report(SolveProgress value)
    {
        lock (gate)
        {
            long now = Environment.TickCount64;
            if (value.Phase != reported.Phase || now - reported.Time >= MillisecondsBetweenReports)
            {
                reported = (value.Phase, now);
                Send(new()
                {
                    ["kind"] = "progress",
                    ["phase"] = value.Phase,
                    ["detail"] = Format.Printable(value.Detail),
                    ["fraction"] = value.Fraction,
                });
            }
        }
    }

    public void Dispose()
    {
        input.Dispose();
        outgoing.Dispose();
        inbox.Dispose();
        closed.Dispose();
    }

    private void Listen()
    {
        try
        {
            while (true)
            {
                inbox.Add(Messages.Read(input));
            }
        }
        catch (IOException)
        {
            closed.Cancel();
            Thread.Sleep(Patience);
            Environment.Exit((int)ExitCode.Interrupted);
        }
    }
}
