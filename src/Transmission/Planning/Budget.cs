using MklTE.Interop;
using MklTE.Problems;

namespace MklTE.Planning;

/// <summary>What one process may use.</summary>
/// <param name="MemoryBytes">Its peak resident size.</param>
/// <param name="Source">What sets that, for messages, such as "`memory`" or "the machine".</param>
/// <param name="MachineBytes">What it could have without a stated limit.</param>
/// <param name="Scratch">Looked at only if a factor may go there.</param>
internal sealed record Budget(double MemoryBytes, string Source, double MachineBytes, Lazy<ScratchSpace> Scratch)
{
    /// <summary>The rest is for page tables and for other programs' small needs.</summary>
    private const double MachineShare = 0.97;

    public static Budget For(SolveSettings settings)
    {
        var machine = MachineMemory.Read();
        int sharers = settings.Solver == SolverKind.Cluster ? MpiLaunch.Current?.LocalRanks ?? 1 : 1;
        double share = MachineShare * machine.Bytes / sharers;
        Lazy<ScratchSpace> scratch = settings.ScratchFolder is { } chosen
            ? new(ScratchSpace.Find(chosen))
            : new(() => ScratchSpace.Find(null));
        return settings.MemoryBytes is { } bytes
            ? new(bytes, "`memory`", share, scratch)
            : new(share, machine.Source, share, scratch);
    }

    public bool HasMemoryFor(Forecast forecast) => forecast.MemoryBytes <= MemoryBytes;

    public bool Allows(Forecast forecast) =>
        HasMemoryFor(forecast) && (forecast.ScratchBytes == 0 || forecast.ScratchBytes <= Scratch.Value.FreeBytes);

    public override string ToString() => $"{Source} allows {Amounts.Bytes(MemoryBytes)}";
}
