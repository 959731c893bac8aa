namespace MklTE.Planning;

/// <summary>
/// How a step gains from threads. The shares were measured on two cores, so beyond those this is a model: one part of
/// the step stays serial, one waits for memory, and the rest divides evenly.
/// </summary>
/// <param name="Serial">The share of its time on one thread that no other thread can take over.</param>
/// <param name="Streaming">The share in which that thread reads memory as fast as it can.</param>
internal readonly record struct Scaling(double Serial, double Streaming)
{
    public const int MeasuredThreads = 2;

    /// <summary>In bytes per second: what one core streams in a sweep, and what all of a workstation's can.</summary>
    private const double CoreBandwidth = 16e9, MachineBandwidth = 300e9;

    /// <summary>Meshing, assembly and multigrid, as scripts/bench serial measures them.</summary>
    public static Scaling OfOwnLoops { get; } = new(0.02, 0.5);

    public static Scaling OfFactorization { get; } = new(0.04, 0.1);

    /// <summary>PARDISO shares a solve among no more threads than it has columns.</summary>
    public static Scaling OfSolves { get; } = new(0.3, 0.7);

    public double Seconds(double onOneThread, double threads) => onOneThread * (Serial
        + (Streaming / Math.Min(threads, MachineBandwidth / CoreBandwidth))
        + ((1 - Serial - Streaming) / threads));
}
