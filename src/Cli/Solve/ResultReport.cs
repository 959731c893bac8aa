using MklTE.Problems;
using MklTE.Results;

namespace MklTE.Cli;

/// <summary>A result for people: the eigenvalues, how far to trust the list, then what the run took.</summary>
internal sealed class ResultReport(Result result, TextWriter writer)
{
    // As many as the default tolerance settles.
    private const int UsualDigits = 8;
    private const int MostDigits = 14;

    public void Write(SolveSettings settings, string? savedAs)
    {
        WriteReal();
        if (settings.ListsComplex)
        {
            writer.WriteLine();
            WriteComplex();
        }

        WriteDerivatives();

        writer.WriteLine();
        WriteCoverage();
        writer.WriteLine();
        WriteRun(savedAs);
    }

    // The last digit shown is the first that the error can change.
    public static int Digits(double value, double? absoluteError) => absoluteError is { } error
        ? (int)Math.Clamp(Decade(Math.Abs(value)) - Decade(error) + 1, 2, MostDigits)
        : UsualDigits;

    private static int Digits(Eigenvalue eigenvalue) => Digits(eigenvalue.K, eigenvalue.ErrorEstimate * eigenvalue.K);

    private static double Decade(double value) => Math.Floor(Math.Log10(value));

    private static string Label(Multiplicity multiplicity) =>
        $"{(multiplicity.IsSplit ? "≈" : "")}{multiplicity.Count}{(multiplicity.MayGoOn ? "+" : " ")}";

    private void WriteReal()
    {
        if (result.Eigenvalues.Count == 0)
        {
            writer.WriteLine(result.Reason is null ? "No real eigenvalue was found." : "No real eigenvalue is listed.");
            return;
        }

        var multiplicities = Multiplicity.Of(result);
        var labels = multiplicities.ToDictionary(multiplicity => multiplicity.First, Label);
        string[] errorHeader = result.Eigenvalues.Any(each => each.ErrorEstimate is not null) ? ["rel. error"]
            : result.Eigenvalues.Any(each => each.MeshError is not null) ? ["mesh error"]
            : [];
        var table = new TextTable(["#", "k", "λ", "residual", .. errorHeader, "multiplicity"]);
        foreach (var (i, eigenvalue) in result.Eigenvalues.Index())
        {
            string error = (eigenvalue.ErrorEstimate ?? eigenvalue.MeshError) is { } known ? Format.Small(known) : "";
            table.Add(
            [
                $"{i + 1}",
                Format.Significant(eigenvalue.K, Digits(eigenvalue)),
                Format.Significant(eigenvalue.Lambda, Digits(eigenvalue)),
                Format.Small(eigenvalue.Residual),
                .. errorHeader.Select(_ => error),
                labels.GetValueOrDefault(i, ""),
            ]);
        }

        table.WriteTo(writer);
        WriteIf(
            multiplicities.Any(multiplicity => multiplicity.IsSplit),
            "≈ close enough to be copies of one eigenvalue, split by the mesh");
        WriteIf(
            multiplicities.Any(multiplicity => multiplicity.MayGoOn),
            result.SearchedDisc is null ? "+ further copies may follow the last one listed"
            : "+ further copies may lie just beyond those listed");
    }

    private void WriteComplex()
    {
        if (result.ComplexEigenvalues.Count == 0)
        {
            writer.WriteLine("No complex eigenvalue was found.");
            return;
        }

        writer.WriteLine("Complex eigenvalues, one of each conjugate pair:");
        bool hasErrors = result.ComplexEigenvalues.Any(eigenvalue => eigenvalue.ErrorEstimate is not null);
        string[] errorHeader = hasErrors ? ["rel. error"] : [];
        var table = new TextTable(["#", "Re k", "Im k", "residual", .. errorHeader]);
        foreach (var (i, eigenvalue) in result.ComplexEigenvalues.Index())
        {
            var (k, error) = (eigenvalue.K, eigenvalue.ErrorEstimate);
            string Part(double part) => Format.Significant(part, Digits(part, error * k.Magnitude));
            table.Add(
            [
                $"{i + 1}", Part(k.Real), Part(k.Imaginary), Format.Small(eigenvalue.Residual),
                .. errorHeader.Select(_ => error is { } known ? Format.Small(known) : ""),
            ]);
        }

        table.WriteTo(writer);
    }

    private void WriteDerivatives()
    {
        if (result.DerivativeNames is not [_, ..] names)
        {
            return;
        }

        // A derivative has the error of the mode, which is larger than that of k.
        const int Shown = 6;
        var table = new TextTable(["#", .. names.Select(name => $"dk/d{name}")]);
        foreach (var (i, eigenvalue) in result.Eigenvalues.Index())
        {
            table.Add([$"{i + 1}", .. eigenvalue.Derivatives.Values.Select(each => Format.Significant(each, Shown))]);
        }

        foreach (var (i, eigenvalue) in result.ComplexEigenvalues.Index())
        {
            table.Add([$"c{i + 1}", .. eigenvalue.Derivatives.Values.Select(each => Format.Significant(each, Shown))]);
        }

        writer.WriteLine();
        table.WriteTo(writer);
    }

    private void WriteCoverage()
    {
        string from = $"{result.SearchedFrom:G8}", upTo = $"{result.SearchedUpTo:G8}";
        string verdict =
            result.Verified is not { } agrees ? ""
            : agrees ? " The inertia agrees."
            : " It is NOT verified.";
        writer.WriteLine(
            result.SearchedDisc is { Radius: > 0 } disc
                ? $"The list is complete for k nearer than {disc.Radius:G8} to {ComplexText.Of(disc.Centre)}.{verdict}"
            : result.SearchedUpTo <= result.SearchedFrom ? "No interval of k has been searched to the end."
            : double.IsInfinity(result.SearchedUpTo)
                ? $"The list has every real k of this pencil from {from} on.{verdict}"
            : result.SearchedFrom > 0 ? $"The list is complete for real k from {from} to {upTo}.{verdict}"
            : $"The list is complete for real k up to {upTo}.{verdict}");
    }

    private void WriteRun(string? savedAs)
    {
        var (mesh, seconds) = (result.Summary, result.Seconds);
        string bodies = mesh.Bodies > 1 ? $", {mesh.Bodies} bodies" : "";
        var table = new TextTable { LeftColumns = 2 };
        string cells = mesh.Dimension == 2 ? "triangles" : "tetrahedra";
        table.Add("mesh", $"{Format.Count(mesh.Vertices)} vertices, {Format.Count(mesh.Cells)} {cells}{bodies}");
        table.Add("pencil", $"{result.PencilKind.Name()}, order {result.Mesh.Order}, " +
            $"{Format.Count(result.Unknowns)} unknowns, {Format.Count(result.Nonzeros)} nonzeros");
        table.Add("solver", $"{result.Solver.Name()}, {result.Method.Name()}");
        table.Add(
            "time",
            $"{Format.Seconds(seconds.Total)}: mesh {seconds.Mesh:F2}, assembly {seconds.Assembly:F2}, "
            + $"factorization {seconds.Factorization:F2}, eigensolve {seconds.Eigensolve:F2}, "
            + $"output {seconds.Output:F2}");
        table.Add("memory", $"{Format.Bytes(result.PeakMemoryBytes)} at the peak");
        if (savedAs is not null)
        {
            table.Add("saved", savedAs);
        }

        table.WriteTo(writer);
    }

    private void WriteIf(bool applies, string note)
    {
        if (applies)
        {
            writer.WriteLine(note);
        }
    }
}
