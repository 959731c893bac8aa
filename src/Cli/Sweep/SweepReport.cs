using System.Numerics;
using MklTE.Results;

namespace MklTE.Cli;

/// <summary>A sweep for people: tables with a row for each point.</summary>
internal sealed class SweepReport(SweepRecord sweep, TextWriter writer)
{
    private const int UsualDigits = 8, DerivativeDigits = 6;

    public void Write()
    {
        WriteEigenvalues();
        foreach (string name in sweep.DerivativeNames)
        {
            writer.WriteLine();
            writer.WriteLine(Format.Printable($"dk/d{name}:"));
            WriteTable(
                value => Format.Significant(value.Derivatives[name], DerivativeDigits),
                value => Format.Significant(value.Derivatives[name], DerivativeDigits),
                [], _ => []);
        }

        WriteBranches();
        writer.WriteLine();
        WriteEffort();
    }

    private static string Text(Complex k, double? error) =>
        Format.Significant(k, ResultReport.Digits(k.Magnitude, error * k.Magnitude));

    private static IEnumerable<string> Values(SweepPoint point) =>
        point.Parameters.Values.Select(value => $"{value:G8}");

    private static IEnumerable<string> Padded(IEnumerable<string> cells, int count) =>
        cells.Concat(Enumerable.Repeat("", count)).Take(count);

    private void WriteEigenvalues()
    {
        bool hasEstimates = sweep.Points.Any(point => point.Eigenvalues.Any(value => value.ErrorEstimate is not null));
        string[] Remarks(SweepPoint point)
        {
            var errors = point.Eigenvalues.Select(value => value.ErrorEstimate ?? value.MeshError)
                .Concat(point.ComplexEigenvalues.Select(value => value.ErrorEstimate));
            return [errors.Max() is { } worst ? Format.Small(worst) : "", point.Reason is null ? "" : point.Status];
        }

        WriteTable(
            value => Text(value.K, value.ErrorEstimate), value => Text(value.K, value.ErrorEstimate),
            [hasEstimates ? "rel. error" : "mesh error"], Remarks);
    }

    private void WriteTable(
        Func<Eigenvalue, string> ofReal, Func<ComplexEigenvalue, string> ofComplex, string[] lastHeaders,
        Func<SweepPoint, string[]> lastCells)
    {
        int real = sweep.Points.Max(point => point.Eigenvalues.Count);
        int complex = sweep.Points.Max(point => point.ComplexEigenvalues.Count);
        var table = new TextTable(
        [
            .. sweep.Names, .. Enumerable.Range(1, real).Select(i => $"k{i}"),
            .. Enumerable.Range(1, complex).Select(i => $"c{i}"), .. lastHeaders,
        ]);
        foreach (var point in sweep.Points)
        {
            table.Add(
            [
                .. Values(point), .. Padded(point.Eigenvalues.Select(ofReal), real),
                .. Padded(point.ComplexEigenvalues.Select(ofComplex), complex), .. lastCells(point),
            ]);
        }

        table.WriteTo(writer);
    }

    // Those from the first point, unless they only repeat the columns of the real eigenvalues.
    private void WriteBranches()
    {
        int start = Array.FindIndex(sweep.Points, point => !point.IsSkipped);
        var followed = sweep.Branches.Where(branch => start >= 0 && branch[start] is not null).ToList();
        string Cell(Complex? k) => k is { } known ? Format.Significant(known, UsualDigits) : "";
        bool RepeatsColumn(Complex?[] branch, int j) => sweep.Points.Select((point, i) =>
            Cell(point.Eigenvalues.ElementAtOrDefault(j)?.K) == Cell(branch[i])).All(same => same);
        if (followed.Select(RepeatsColumn).All(same => same))
        {
            return;
        }

        writer.WriteLine();
        writer.WriteLine("The branches from the first point, followed by their modes:");
        var table = new TextTable([.. sweep.Names, .. followed.Select((_, j) => $"b{j + 1}")]);
        foreach (var (i, point) in sweep.Points.Index())
        {
            table.Add([.. Values(point), .. followed.Select(branch => Cell(branch[i]))]);
        }

        table.WriteTo(writer);
    }

    private void WriteEffort()
    {
        var effort = sweep.Effort;
        (int Count, string What)[] parts =
        [
            (effort.Searched, "searched"), (effort.Interpolated, "solved from the modes of those"),
            (effort.Reused, "reused"), (sweep.Points.Count(point => point.IsSkipped), "skipped"),
            (effort.Added, "more between them for the branches"),
        ];
        var table = new TextTable { LeftColumns = 2 };
        var counts = parts.Where(part => part.Count > 0).Select(part => $"{Format.Count(part.Count)} {part.What}");
        table.Add("points", string.Join(", ", counts));
        table.Add("time", Format.Seconds(sweep.Seconds));
        table.WriteTo(writer);
    }
}
