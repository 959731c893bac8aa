using System.Numerics;
using MklTE.Results;

namespace MklTE.Storage;

/// <summary>
/// A <see cref="SweepRecord"/> as an HDF5 file; docs/file-formats.md has the layout. Its tables have a row for each
/// point, and NaN where that has no entry.
/// </summary>
internal static class SweepFile
{
    public const string Group = "sweep";

    private static readonly Complex None = new(double.NaN, double.NaN);

    public static void Write(string path, SweepRecord sweep) =>
        OutputFile.Write(path, stream => WriteTo(stream, sweep));

    public static void WriteTo(Stream stream, SweepRecord sweep)
    {
        var (file, points) = (Hdf5Format.Begin(sweep.Status, sweep.ProblemText, mesh: null), sweep.Points);
        void AddTable(string name, IEnumerable<IEnumerable<double>> rows)
        {
            double[][] all = [.. rows.Select(row => row.ToArray())];
            int width = all.Max(row => row.Length);
            double[] Padded(double[] row) => [.. row, .. Enumerable.Repeat(double.NaN, width - row.Length)];
            file.AddRows($"{Group}/{name}", Array.ConvertAll(all, Padded), width);
        }

        void AddReal(string name, Func<Eigenvalue, double?> entry) =>
            AddTable(name, points.Select(point => point.Eigenvalues.Select(value => entry(value) ?? double.NaN)));
        void AddComplex(string name, Func<ComplexEigenvalue, double?> entry) =>
            AddTable(name, points.Select(point => point.ComplexEigenvalues.Select(k => entry(k) ?? double.NaN)));

        file.AddTexts($"{Group}/parameters", sweep.Names);
        file.AddTexts($"{Group}/status", points.Select(point => point.Status));
        file.AddTexts($"{Group}/reason", points.Select(point => point.Reason ?? ""));
        AddTable("values", points.Select(point => point.Parameters.Values));
        AddTable("searched", points.Select(point => new[] { point.Searched.From, point.Searched.UpTo }));
        AddReal("k", value => value.K);
        AddReal("residual", value => value.Residual);
        AddReal("mesh_error", value => value.MeshError);
        AddReal("error_estimate", value => value.ErrorEstimate);
        AddComplex("complex_k_real", value => value.K.Real);
        AddComplex("complex_k_imaginary", value => value.K.Imaginary);
        AddComplex("complex_residual", value => value.Residual);
        AddComplex("complex_error_estimate", value => value.ErrorEstimate);
        AddTable("branch_k_real", points.Select((_, i) => sweep.Branches.Select(k => (k[i] ?? None).Real)));
        AddTable("branch_k_imaginary", points.Select((_, i) => sweep.Branches.Select(k => (k[i] ?? None).Imaginary)));
        foreach (string name in sweep.DerivativeNames)
        {
            AddReal($"derivatives/{name}/k", value => value.Derivatives[name]);
            AddComplex($"derivatives/{name}/complex_k_real", value => value.Derivatives[name].Real);
            AddComplex($"derivatives/{name}/complex_k_imaginary", value => value.Derivatives[name].Imaginary);
        }

        file.AddTexts("run/warnings", sweep.Warnings);
        file.Attributes("run/seconds")["total"] = sweep.Seconds;
        if (sweep.Reason is { } reason)
        {
            file.AddText("run/reason", reason);
        }

        file.WriteTo(stream, CancellationToken.None);
    }

    /// <summary>The values of k in a file, for a picture. Null if the file holds no sweep.</summary>
    public static SweepRecord? ReadValues(string path) => Hdf5Format.Read(path, file =>
    {
        if (!file.Has(Group))
        {
            return null;
        }

        var (names, reasons) = (file.Texts($"{Group}/parameters"), file.Texts($"{Group}/reason"));
        Hdf5Reader.Require(names.Length > 0 && reasons.Length > 0, "its sweep is empty");
        double[][] Table(string name, int columns = Hdf5Reader.Any)
        {
            double[] all = file.Array<double>($"{Group}/{name}", reasons.Length, columns);
            int width = all.Length / reasons.Length;
            return [.. reasons.Select((_, row) => all[(row * width)..((row + 1) * width)])];
        }

        Complex[][] Pairs(string name) =>
        [
            .. Table($"{name}_real").Zip(
                Table($"{name}_imaginary"), (re, im) => re.Zip(im, (x, y) => new Complex(x, y)).ToArray()),
        ];

        var (values, real) = (Table("values", names.Length), Table("k"));
        var (complex, branches) = (Pairs("complex_k"), Pairs("branch_k"));
        Hdf5Reader.Require(values.All(row => row.All(double.IsFinite)), "a parameter is not finite");
        SweepPoint Point(int i) => new(new OrderedDictionary<string, double>(names.Zip(values[i], KeyValuePair.Create)))
        {
            Eigenvalues = [.. real[i].Where(double.IsFinite).Select(k => new Eigenvalue(k * k, double.NaN))],
            ComplexEigenvalues = [.. complex[i].Where(Complex.IsFinite).Select(k => new ComplexEigenvalue(k, 0))],
        };
        Complex?[] Branch(int j) => [.. branches.Select(row => Complex.IsFinite(row[j]) ? row[j] : (Complex?)null)];

        return new SweepRecord(
            names, [.. reasons.Select((_, i) => Point(i))], [.. branches[0].Select((_, j) => Branch(j))])
        {
            Reason = file.Has("run/reason") ? file.Text("run/reason") : null,
        };
    });
}
