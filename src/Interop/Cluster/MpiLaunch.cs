using System.Globalization;

namespace MklTE.Interop;

/// <summary>This process's place among those that mpirun or srun started, known without loading MPI.</summary>
/// <param name="Rank">From 0.</param>
/// <param name="Ranks">On all machines.</param>
/// <param name="LocalRanks">On this machine.</param>
internal sealed record MpiLaunch(int Rank, int Ranks, int LocalRanks)
{
    /// <summary>Null if no launcher started this process.</summary>
    public static MpiLaunch? Current { get; } = Read(Environment.GetEnvironmentVariable);

    public static MpiLaunch? Read(Func<string, string?> variable)
    {
        int? Number(string name) => int.TryParse(variable(name), CultureInfo.InvariantCulture, out int value)
            ? value
            : null;

        if (Number("OMPI_COMM_WORLD_RANK") is { } rank)
        {
            return new(rank, Number("OMPI_COMM_WORLD_SIZE") ?? 1, Number("OMPI_COMM_WORLD_LOCAL_SIZE") ?? 1);
        }

        return Number("SLURM_STEP_NUM_TASKS") is { } tasks && Number("SLURM_PROCID") is { } task
            ? new(task, tasks, (int)Math.Ceiling(tasks / (double)(Number("SLURM_STEP_NUM_NODES") ?? 1)))
            : null;
    }
}
