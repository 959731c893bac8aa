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
        ["verified"] = result.Verified,
        ["warnings"] = JsonOutput.Array(result.Warnings, warning => warning),
        ["seconds"] = Of(result.Seconds),
        ["peakMemoryBytes"] = result.PeakMemoryBytes,
    });

    private static JsonObject Of(Eigenvalue eigenvalue) => WithoutNulls(new()
    {
        ["k"] = eigenvalue.K,
        ["lambda"] = eigenvalue.Lambda,
        ["residual"] = JsonOutput.Number(eigenvalue.Residual),
        ["errorEstimate"] = JsonOutput.Number(eigenvalue.ErrorEstimate),
        ["meshError"] = JsonOutput.Number(eigenvalue.MeshError),
    });

    private static JsonObject Of(ComplexEigenvalue eigenvalue) => new()
    {
        ["kReal"] = eigenvalue.K.Real,
        ["kImaginary"] = eigenvalue.K.Imaginary,
        ["residual"] = JsonOutput.Number(eigenvalue.Residual),
    };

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

    private static JsonObject WithoutNulls(JsonObject json)
    {
        foreach (var (name, _) in json.Where(member => member.Value is null).ToList())
        {
            json.Remove(name);
        }

        return json;
    }
}
