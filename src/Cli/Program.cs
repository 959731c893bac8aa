using System.Text;
using MklTE.Cli.Worker;
using MklTE.Interop;

namespace MklTE.Cli;

internal static class Program
{
    /// <summary>Every verb, in the order of the help page.</summary>
    public static readonly Type[] Verbs =
    [
        typeof(SolveCommand),
        typeof(SweepCommand),
        typeof(FitCommand),
        typeof(ConvergeCommand),
        typeof(CompareCommand),
        typeof(ExportCommand),
        typeof(ReproduceCommand),
        typeof(MeshCommand),
        typeof(PlotCommand),
        typeof(DoctorCommand),
    ];

    /// <summary>Runs one command line and gives its exit code. Failures end here, as one message.</summary>
    public static int Run(IReadOnlyList<string> arguments, Session session)
    {
        using var culture = new InvariantCultureScope();
        try
        {
            return (int)Dispatch(arguments, session);
        }
        catch (Exception error)
        {
            var (code, message) = Failure.Explain(error);
            session.Fail(message);
            return (int)code;
        }
    }

    private static int Main(string[] arguments)
    {
        if (arguments is [WorkerProcess.Flag])
        {
            // It is never disposed of, so it uses a record and keeps none: Python is to leave no file behind.
            _ = new EarlyCompilation();
            return WorkerProcess.Serve();
        }

        using var compilation = arguments is ["solve" or WorkerProcess.Flag, ..] ? new EarlyCompilation() : null;
        ClusterLaunch.KeepOutputPlain();

        // Console.Out would follow the locale's encoding, and in the C locale print λ as a question mark.
        var utf8 = new UTF8Encoding(encoderShouldEmitUTF8Identifier: false);
        var output = new StreamWriter(Console.OpenStandardOutput(), utf8) { AutoFlush = true };
        var errors = new ErrorWriter(Console.OpenStandardError(), utf8);
        bool isTerminal = !Console.IsErrorRedirected && Environment.GetEnvironmentVariable("TERM") != "dumb";

        int Lead(ClusterJob? cluster)
        {
            using var cancellation = new CancellationTokenSource();
            var session = new Session(output, errors, isTerminal, cancellation.Token) { Cluster = cluster };
            using var interrupts = new Interrupts(cancellation, session);
            return Run(arguments, session);
        }

        return ClusterLaunch.IsAskedFor(arguments) ? ClusterLaunch.Run(errors, Lead) : Lead(null);
    }

    private static ExitCode Dispatch(IReadOnlyList<string> arguments, Session session)
    {
        switch (arguments)
        {
            case [] or ["--help" or "-h" or "help"]:
                session.Out.Write(Help.Overview());
                return ExitCode.Done;
            case [WorkerProcess.Flag, var request, var reply]:
                WorkerProcess.AnswerFile(request, reply, session);
                return ExitCode.Done;
            case ["--version"]:
                session.Out.WriteLine(Help.Version);
                return ExitCode.Done;
        }

        var verb = VerbSyntax.Find(arguments[0] is "help" or "--help" ? arguments[1] : arguments[0]);
        if (arguments[0] == "help" || arguments.TakeWhile(word => word != "--").Any(word => word is "--help" or "-h"))
        {
            session.Out.Write(Help.Of(verb));
            return ExitCode.Done;
        }

        var command = Arguments.Parse(verb, arguments.Skip(1));
        session.Quiet = command.Quiet;
        var code = command.Execute(session);
        session.Finish();
        return code;
    }
}
