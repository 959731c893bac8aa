using System.Numerics;
using System.Text.Json.Nodes;
using MklTE.Results;

namespace MklTE.Cli;

/// <summary>The output of sweep --json and --csv. Scripts are written against these names.</summary>
internal static class SweepData
{
    public static JsonObject Json(SweepRecord sweep) => ResultJson.WithoutNulls(new()
    {
        ["status"] = sweep.Status,
        ["reason"] = Worded(sweep.Reason),
        ["points"] = JsonOutput.Array(sweep.Points, Json),
        ["branches"] = sweep.Names.Length > 1 ? null : JsonOutput.Array(sweep.Branches, branch => new JsonObject
        {
            ["k"] = JsonOutput.Array(branch, k => k is { } known ? ResultJson.Of(known) : null),
        }),
        ["warnings"] = JsonOutput.Array(sweep.Warnings, warning => Worded(warning)),
        ["seconds"] = new JsonObject { ["total"] = sweep.Seconds },
    });

    /// <summary>A row for each eigenvalue that is listed, and one for a point that has none.</summary>
    public static void WriteCsv(SweepRecord sweep, TextWriter writer)
    {
        string[] names = sweep.DerivativeNames;
        string[] columns =
        [
            "index", "branch", "k", "kImaginary", "residual", "meshError", "errorEstimate",
            .. names.SelectMany(name => new[] { $"dk/d{name}", $"dkImaginary/d{name}" }),
        ];
        CsvOutput.WriteRow(writer, [.. sweep.Names, "status", .. columns]);
        foreach (var (i, point) in sweep.Points.Index())
        {
            var free = Enumerable.Range(0, sweep.Branches.Length).Where(j => sweep.Branches[j][i] is not null).ToList();
            int index = 0;
            void Write(Complex k, double?[] errors, Func<string, Complex> derivative)
            {
                int branch = free.Count > 0 ? free.MinBy(j => (sweep.Branches[j][i]!.Value - k).Magnitude) : -1;
                object?[] slopes = [.. names.Select(derivative).SelectMany(slope => Parts(slope))];
                WriteRow([++index, free.Remove(branch) ? branch + 1 : null, .. Parts(k), .. errors, .. slopes]);
            }

            void WriteRow(IEnumerable<object?> cells) =>
                CsvOutput.WriteRow(writer, [.. point.Parameters.Values, point.Status, .. cells]);

            foreach (var value in point.Eigenvalues)
            {
                Write(value.K, [value.Residual, value.MeshError, value.ErrorEstimate], name => value.Derivatives[name]);
            }

            foreach (var value in point.ComplexEigenvalues)
            {
                Write(value.K, [value.Residual, null, value.ErrorEstimate], name => value.Derivatives[name]);
            }

            if (index == 0)
            {
                WriteRow(new object?[columns.Length]);
            }
        }
    }

    private static object?[] Parts(Complex value) => [value.Real, value.Imaginary];

    private static string? Worded(string? message) => message is null ? null : OptionWording.Of(message);

    private static JsonObject Json(SweepPoint point) => ResultJson.WithoutNulls(new()
    {
        ["parameters"] = JsonOutput.Named(point.Parameters, value => value),
        ["status"] = point.Status,
        ["reason"] = Worded(point.Reason),
        ["eigenvalues"] = JsonOutput.Array(point.Eigenvalues, ResultJson.Of),
        ["complexEigenvalues"] = JsonOutput.Array(point.ComplexEigenvalues, ResultJson.Of),
        ["searchedFrom"] = point.IsSkipped ? null : point.Searched.From,
        ["searchedUpTo"] = point.IsSkipped ? null : Math.Min(point.Searched.UpTo, double.MaxValue),
    });
}
