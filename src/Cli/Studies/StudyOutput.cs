using System.Text.Json.Nodes;
using MklTE.Studies;

namespace MklTE.Cli;

/// <summary>
/// A convergence study as a table, as JSON and as CSV. The paper's values are shown where there are some.
/// </summary>
internal sealed class StudyOutput(Convergence study, IReadOnlyList<EigenvalueTrack> tracks, double[]? paper = null)
{
    public static readonly string[] CsvHeader =
        ["index", "level", "unknowns", "size", "k", "trueError", "rate", "limit", "errorEstimate", "exact"];

    private const int FewestDigits = 7;
    private const int MostDigits = 14;

    public void WriteTable(TextWriter writer)
    {
        // Enough digits to see the last change, and no limit with more than one digit in doubt.
        int digits = tracks.Select(track => Digits(track.Extrapolation?.ErrorEstimate ?? 1)).Append(FewestDigits).Max();
        string K(double? k) => k is { } value ? Format.Significant(value, digits) : "-";
        string Small(double? error) => error is { } value ? Format.Small(value) : "-";
        string[] IfExact(params string[] cells) => study.Exact.Count > 0 ? cells : [];
        string[] IfPaper(string cell) => paper is null ? [] : [cell];

        var table = new TextTable(
        [
            "unknowns", .. study.Steps.Select(step => Format.Count(step.Unknowns)), "rate", "limit", "estimate",
            .. IfPaper("paper"), .. IfExact("exact", "finest off", "limit off"),
        ])
        { LeftColumns = 1 };
        foreach (var (i, track) in tracks.Index())
        {
            var fit = track.Extrapolation;
            table.Add(
            [
                $"k{i + 1}", .. track.K.Select(K),
                fit?.Rate is { } rate ? $"{rate:F2}" : "-", K(fit?.Limit), Small(fit?.ErrorEstimate),
                .. IfPaper(Paper(i) is { } printed ? $"{printed:F4}" : "-"),
                .. IfExact(K(track.Exact), Small(track.TrueError(track.K[^1])), Small(track.TrueError(fit?.Limit))),
            ]);
        }

        table.Add(["seconds", .. study.Steps.Select(step => $"{step.Seconds:F2}")]);
        table.WriteTo(writer);
    }

    /// <summary>What the columns mean.</summary>
    public static void WriteLegend(TextWriter writer, bool hasExact)
    {
        writer.WriteLine("rate: the power of the edge length by which the error fell on the three finest meshes");
        writer.WriteLine(
            "limit, estimate: k extrapolated at that rate (at most twice the order), and its estimated relative error");
        if (hasExact)
        {
            writer.WriteLine("exact, off: the root of the Bessel determinant, and the true relative errors");
        }
    }

    public JsonObject AddTo(JsonObject json)
    {
        json["status"] = study.Status;
        if (study.Reason is not null)
        {
            json["reason"] = OptionWording.Of(study.Reason);
        }

        json["order"] = study.Order;
        json["levels"] = JsonOutput.Array(study.Steps, step => new JsonObject
        {
            ["unknowns"] = step.Unknowns,
            ["size"] = step.Size,
            ["seconds"] = step.Seconds,
            ["reused"] = step.IsReused,
        });
        json["eigenvalues"] = JsonOutput.Array(tracks.Index(), entry => Json(entry.Item, entry.Index));
        return json;
    }

    /// <summary>One row for each eigenvalue and mesh, under <see cref="CsvHeader"/>.</summary>
    public IEnumerable<object?[]> CsvRows() =>
        from entry in tracks.Index()
        from level in Enumerable.Range(0, study.Steps.Count)
        let track = entry.Item
        select (object?[])
        [
            entry.Index + 1, level + 1, study.Steps[level].Unknowns, study.Steps[level].Size, track.K[level],
            track.TrueError(track.K[level]),
            track.Extrapolation?.Rate, track.Extrapolation?.Limit, track.Extrapolation?.ErrorEstimate, track.Exact,
            .. paper is null ? [] : new object?[] { Paper(entry.Index) },
        ];

    private static int Digits(double error) => (int)Math.Min(MostDigits, Math.Ceiling(1 - Math.Log10(error)));

    private double? Paper(int index) => index < paper?.Length ? paper[index] : null;

    private JsonObject Json(EigenvalueTrack track, int index)
    {
        var json = new JsonObject
        {
            ["k"] = JsonOutput.Array(track.K, JsonOutput.Number),
            ["rate"] = track.Extrapolation?.Rate,
            ["limit"] = track.Extrapolation?.Limit,
            ["errorEstimate"] = track.Extrapolation?.ErrorEstimate,
        };
        if (track.Exact is not null)
        {
            json["exact"] = track.Exact;
            json["trueErrors"] = JsonOutput.Array(track.K, k => track.TrueError(k));
            json["limitTrueError"] = track.TrueError(track.Extrapolation?.Limit);
        }

        if (Paper(index) is { } printed)
        {
            json["paper"] = printed;
        }

        return json;
    }
}
