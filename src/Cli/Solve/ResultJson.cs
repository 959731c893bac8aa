using System.Numerics;
using System.Text.Json.Nodes;
using MklTE.Results;

namespace MklTE.Cli;

/// <summary>The output of solve --json. Scripts are written against these names.</summary>
internal static class ResultJson
{
    public static JsonObject Of(Result result) => WithoutNulls(new()
    {
        ["status"] = result.Status,
        ["reason"] = result.Reason,
        ["mesh"] = JsonOutput.Of(result.Summary),
        ["pencil"] = result.PencilKind.Name(),
        ["order"] = result.Mesh.Order,
        ["unknowns"] = result.Unknowns,
        ["nonzeros"] = result.Nonzeros,
        ["factorNonzeros"] = result.FactorNonzeros,
        ["solver"] = result.Solver.Name(),
        ["method"] = result.Method.Name(),
        ["eigenvalues"] = JsonOutput.Array(result.Eigenvalues, Of),
        ["complexEigenvalues"] = JsonOutput.Array(result.ComplexEigenvalues, Of),
        ["searchedFrom"] = result.SearchedFrom,
        ["searchedUpTo"] = Math.Min(result.SearchedUpTo, double.MaxValue),
        ["searchedRadius"] = result.SearchedDisc?.Radius,
        ["verified"] = result.Verified,
        ["warnings"] = JsonOutput.Array(result.Warnings, warning => warning),
        ["seconds"] = Of(result.Seconds),
        ["peakMemoryBytes"] = result.PeakMemoryBytes,
    });

    public static JsonObject Of(Eigenvalue eigenvalue) => WithoutNulls(new()
    {
        ["k"] = eigenvalue.K,
        ["lambda"] = eigenvalue.Lambda,
        ["derivatives"] = Derivatives(eigenvalue.Derivatives, slope => JsonOutput.Number(slope)),
        ["residual"] = JsonOutput.Number(eigenvalue.Residual),
        ["errorEstimate"] = JsonOutput.Number(eigenvalue.ErrorEstimate),
        ["meshError"] = JsonOutput.Number(eigenvalue.MeshError),
    });

    public static JsonObject Of(ComplexEigenvalue eigenvalue) => WithoutNulls(new()
    {
        ["kReal"] = eigenvalue.K.Real,
        ["kImaginary"] = eigenvalue.K.Imaginary,
        ["derivatives"] = Derivatives(eigenvalue.Derivatives, Of),
        ["residual"] = JsonOutput.Number(eigenvalue.Residual),
        ["errorEstimate"] = JsonOutput.Number(eigenvalue.ErrorEstimate),
    });

    public static JsonArray Of(Complex value) => new(JsonOutput.Number(value.Real), JsonOutput.Number(value.Imaginary));

    private static JsonObject? Derivatives<T>(IReadOnlyDictionary<string, T> slopes, Func<T, JsonNode?> convert) =>
        slopes.Count == 0 ? null : JsonOutput.Named(slopes, convert);

    private static JsonObject Of(Timings seconds) => new()
    {
        ["mesh"] = seconds.Mesh,
        ["assembly"] = seconds.Assembly,
        ["analysis"] = seconds.Analysis,
        ["factorization"] = seconds.Factorization,
        ["eigensolve"] = seconds.Eigensolve,
        ["output"] = seconds.Output,
        ["total"] = seconds.Total,
    };

    public static JsonObject WithoutNulls(JsonObject json)
    {
        foreach (var (name, _) in json.Where(member => member.Value is null).ToList())
        {
            json.Remove(name);
        }

        return json;
    }
}
