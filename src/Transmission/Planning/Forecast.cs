namespace MklTE.Planning;

/// <summary>
/// What a run is predicted to need. For the cluster solver, the memory is that of rank 0, which needs most.
/// </summary>
internal sealed record Forecast(
    double Unknowns, SolverKind Solver, double MemoryBytes, double Seconds, double ScratchBytes = 0);
