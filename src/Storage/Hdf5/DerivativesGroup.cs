using System.Numerics;
using MklTE.Results;

namespace MklTE.Storage;

/// <summary>The group /derivatives, which has a column for each parameter.</summary>
internal static class DerivativesGroup
{
    public static void Add(Hdf5Writer file, Result result)
    {
        string[] names = result.DerivativeNames;
        if (names.Length == 0)
        {
            return;
        }

        var complex = result.ComplexEigenvalues.SelectMany(value => value.Derivatives.Values).ToList();
        file.AddTexts("derivatives/parameters", names);
        file.AddTable<double>(
            "derivatives/k", [.. result.Eigenvalues.SelectMany(value => value.Derivatives.Values)], names.Length);
        file.AddTable<double>("derivatives/complex_k_real", [.. complex.Select(slope => slope.Real)], names.Length);
        file.AddTable<double>(
            "derivatives/complex_k_imaginary", [.. complex.Select(slope => slope.Imaginary)], names.Length);
    }

    /// <summary>The result with the derivatives that the file has.</summary>
    public static Result AddTo(Result result, Hdf5Reader file)
    {
        if (!file.Has("derivatives"))
        {
            return result;
        }

        string[] names = file.Texts("derivatives/parameters");
        double[] Table(string name, int rows) => file.Array<double>($"derivatives/{name}", rows, names.Length);
        OrderedDictionary<string, T> Row<T>(T[] table, int row) =>
            new(names.Select((name, i) => KeyValuePair.Create(name, table[(row * names.Length) + i])));

        int count = result.ComplexEigenvalues.Count;
        double[] real = Table("k", result.Eigenvalues.Count);
        Complex[] complex =
            [.. Table("complex_k_real", count).Zip(Table("complex_k_imaginary", count), (a, b) => new Complex(a, b))];
        return result with
        {
            Eigenvalues = [.. result.Eigenvalues.Select((value, i) => value with { Derivatives = Row(real, i) })],
            ComplexEigenvalues =
                [.. result.ComplexEigenvalues.Select((value, i) => value with { Derivatives = Row(complex, i) })],
        };
    }
}
