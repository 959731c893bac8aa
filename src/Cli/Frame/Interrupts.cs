using System.Runtime.InteropServices;

namespace MklTE.Cli;

/// <summary>
/// Turns Ctrl-C and SIGTERM into cancellation. Native code may not look up in time, so the process ends after a
/// short wait anyway, or at a second signal. It ends by Environment.Exit, so ProcessExit handlers still clean up.
/// </summary>
internal sealed class Interrupts : IDisposable
{
    // Long enough for a block of solves to return, and well inside the 10 s that container runtimes allow.
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(5);

    // mpirun and timeout send one signal twice, to the process and to its group. People do not press that fast.
    private const int EchoMilliseconds = 300;

    private readonly CancellationTokenSource cancellation;
    private readonly Session session;
    private readonly PosixSignalRegistration[] registrations;
    private long firstSignal;

    public Interrupts(CancellationTokenSource cancellation, Session session)
    {
        (this.cancellation, this.session) = (cancellation, session);
        registrations =
        [
            PosixSignalRegistration.Create(PosixSignal.SIGINT, Handle),
            PosixSignalRegistration.Create(PosixSignal.SIGTERM, Handle),
            PosixSignalRegistration.Create(PosixSignal.SIGHUP, Handle),
        ];
    }

    public void Dispose() => Array.ForEach(registrations, registration => registration.Dispose());

    private void Handle(PosixSignalContext context)
    {
        context.Cancel = true;
        long now = Environment.TickCount64;
        long first = Interlocked.CompareExchange(ref firstSignal, now, 0);
        if (first == 0)
        {
            new Thread(WaitThenExit) { IsBackground = true }.Start();
            cancellation.Cancel();
        }
        else if (now - first > EchoMilliseconds)
        {
            Exit();
        }
    }

    private void WaitThenExit()
    {
        do
        {
            Thread.Sleep(Patience);
        }
        while (session.IsSaving);

        Exit();
    }

    private void Exit()
    {
        session.Fail("interrupted");
        Environment.Exit((int)ExitCode.Interrupted);
    }
}
