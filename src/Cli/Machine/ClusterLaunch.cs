using System.Runtime.InteropServices;
using MklTE.Eigen.Direct;
using MklTE.Interop;

namespace MklTE.Cli;

/// <summary>
/// Under mpirun, every rank starts with the same command line. If that asks for the cluster solver, rank 0 alone
/// runs it, prints and writes, and the others serve the factor. Any other command runs on each rank by itself.
/// </summary>
internal static class ClusterLaunch
{
    /// <summary>The launcher ends the other ranks well within this time after rank 0 has failed.</summary>
    private static readonly TimeSpan RankZeroFirst = TimeSpan.FromSeconds(5);

    /// <summary>
    /// mpirun passes output through a pseudo-terminal, and .NET would start that with a terminal's control codes.
    /// </summary>
    public static void KeepOutputPlain()
    {
        if (MpiLaunch.Current is not null)
        {
            Environment.SetEnvironmentVariable("TERM", "dumb");
        }
    }

    public static bool IsAskedFor(string[] arguments)
    {
        try
        {
            return MpiLaunch.Current is not null && arguments is [var verb, .. var rest]
                && Arguments.Parse(VerbSyntax.Find(verb), rest) is SearchOptions options
                && options.Stated().Settings.Solver == SolverKind.Cluster;
        }
        catch (InputException)
        {
            // Joining spares the user a copy of this error from each rank.
            return arguments.Any(word => word is "cluster" or "--solver=cluster");
        }
    }

    /// <param name="errors">For a rank that has to speak for itself.</param>
    /// <param name="lead">The program, which only rank 0 runs.</param>
    public static int Run(TextWriter errors, Func<ClusterJob, int> lead)
    {
        int rank = MpiLaunch.Current!.Rank;
        void Abandon(Mpi mpi, PardisoStatus status)
        {
            errors.WriteLine($"error on rank {rank}: {OptionWording.Of(PardisoErrors.Message(status))}");
            mpi.Abort((int)ExitCode.Lacking);
        }

        ClusterJob job;
        try
        {
            job = new(Abandon);
            job.RequireWhole(MpiLaunch.Current);
        }
        catch (ResourceException error)
        {
            Thread.Sleep(rank == 0 ? TimeSpan.Zero : RankZeroFirst);
            errors.WriteLine(Failure.Explain(error).Message);
            return (int)ExitCode.Lacking;
        }

        int code = rank == 0 ? lead(job) : Serve(job);
        job.Leave();
        return code;
    }

    // An interrupt is rank 0's to handle, and it needs the others until it has saved its results.
    private static int Serve(ClusterJob job)
    {
        using var interrupt = PosixSignalRegistration.Create(PosixSignal.SIGINT, signal => signal.Cancel = true);
        using var terminate = PosixSignalRegistration.Create(PosixSignal.SIGTERM, signal => signal.Cancel = true);
        job.Serve();
        return (int)ExitCode.Done;
    }
}
