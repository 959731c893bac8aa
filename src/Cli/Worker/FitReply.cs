namespace MklTE.Cli.Worker;

/// <summary>A fit for a client.</summary>
internal static class FitReply
{
    public static Table Of(FitResult fit, double[] measured, Dialect dialect) => new()
    {
        ["solutions"] = fit.Solutions.Select(solution => Of(solution)).ToArray(),
        ["closest"] = fit.Closest is { } closest ? Of(closest) : null,
        ["measured"] = Payload.Of(measured),
        ["noise"] = Payload.Of(fit.Noise.ToArray()),
        ["complete"] = fit.IsComplete,
        ["reason"] = dialect.Reword(fit.Reason),
        ["warnings"] = dialect.Reword(fit.Warnings),
        ["seconds"] = fit.Seconds,
    };

    private static Table Of(FitSolution solution) => new()
    {
        ["parameters"] = Named(solution.Parameters),
        ["uncertainty"] = Named(solution.Uncertainty),
        ["mesh_uncertainty"] = Named(solution.MeshUncertainty),
        ["undetermined"] = solution.Undetermined,
        ["k"] = Payload.Of(solution.K.ToArray()),
        ["differences"] = Payload.Of(solution.Differences.ToArray()),
        ["misfit"] = solution.Misfit,
        ["mesh_error"] = solution.MeshError,
    };

    private static Table Named(IReadOnlyDictionary<string, double> values) =>
        Table.Of(values, entry => entry.Key, entry => entry.Value);
}
