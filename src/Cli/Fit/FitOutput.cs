using System.Text.Json.Nodes;

namespace MklTE.Cli;

/// <summary>A fit as text and as JSON. Scripts are written against the names in that.</summary>
internal sealed class FitOutput(FitResult fit, double[] measured)
{
    private const int DigitsOfK = 8, FewestDigits = 3;

    public JsonObject Json() => ResultJson.WithoutNulls(new()
    {
        ["status"] = fit.IsComplete ? "converged" : "incomplete",
        ["reason"] = fit.Reason is { } reason ? OptionWording.Of(reason) : null,
        ["solutions"] = JsonOutput.Array(fit.Solutions, Json),
        ["closest"] = fit.Closest is { } closest ? Json(closest) : null,
        ["measured"] = JsonOutput.Array(measured, k => k),
        ["noise"] = JsonOutput.Array(fit.Noise, noise => noise),
        ["warnings"] = JsonOutput.Array(fit.Warnings, warning => OptionWording.Of(warning)),
        ["seconds"] = new JsonObject { ["total"] = fit.Seconds },
    });

    public void WriteText(TextWriter writer)
    {
        foreach (var (i, solution) in fit.Solutions.Index())
        {
            Write($"Solution {i + 1} of {fit.Solutions.Count}", solution, writer);
        }

        if (fit.Closest is { } closest)
        {
            Write("Nothing fits. The closest", closest, writer);
        }
        else if (fit.Solutions.Count == 0)
        {
            writer.WriteLine("Nothing fits.");
        }

        var table = new TextTable { LeftColumns = 2 };
        string[] noise = [Format.Small(fit.Noise.Min()), Format.Small(fit.Noise.Max())];
        table.Add("noise", string.Join(" to ", noise.Distinct()));
        table.Add("time", Format.Seconds(fit.Seconds));
        table.WriteTo(writer);
    }

    private static JsonObject Json(FitSolution solution) => new()
    {
        ["parameters"] = JsonOutput.Named(solution.Parameters, value => value),
        ["uncertainty"] = JsonOutput.Named(solution.Uncertainty, value => JsonOutput.Number(value)),
        ["meshUncertainty"] = JsonOutput.Named(solution.MeshUncertainty, value => JsonOutput.Number(value)),
        ["undetermined"] = JsonOutput.Array(solution.Undetermined, name => name),
        ["misfit"] = solution.Misfit,
        ["k"] = JsonOutput.Array(solution.K, k => k),
        ["differences"] = JsonOutput.Array(solution.Differences, difference => difference),
        ["meshError"] = JsonOutput.Number(solution.MeshError),
    };

    private void Write(string title, FitSolution solution, TextWriter writer)
    {
        writer.WriteLine(
            $"{title}: misfit {Format.Small(solution.Misfit)}, mesh error {Format.Small(solution.MeshError)}");
        var values = new TextTable("parameter", "value", "uncertainty", "from the mesh") { LeftColumns = 1 };
        foreach (var (name, value) in solution.Parameters)
        {
            // One digit more than the first that is in doubt.
            var (own, ofMesh) = (solution.Uncertainty[name], solution.MeshUncertainty[name]);
            int digits = Math.Max(FewestDigits, ResultReport.Digits(value, Math.Max(own, ofMesh) / 10));
            string[] doubts =
                solution.Undetermined.Contains(name) ? ["not determined"] : [Format.Small(own), Format.Small(ofMesh)];
            values.Add([name, Format.Significant(value, digits), .. doubts]);
        }

        values.WriteTo(writer);
        writer.WriteLine();
        var data = new TextTable("measured", "k", "rel. difference");
        foreach (var (datum, k, difference) in measured.Zip(solution.K, solution.Differences))
        {
            data.Add($"{datum}", Format.Significant(k, DigitsOfK), Format.Small(difference));
        }

        data.WriteTo(writer);
        writer.WriteLine();
    }
}
