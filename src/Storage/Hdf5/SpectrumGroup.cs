using System.Numerics;
using MklTE.Results;

namespace MklTE.Storage;

/// <summary>The group /spectrum.</summary>
internal static class SpectrumGroup
{
    public static void Add(Hdf5Writer file, Result result)
    {
        var (real, complex) = (result.Eigenvalues, result.ComplexEigenvalues);
        file.Add("spectrum/k", real.Select(value => value.K).ToArray());
        file.Add("spectrum/lambda", real.Select(value => value.Lambda).ToArray());
        file.Add("spectrum/residual", real.Select(value => value.Residual).ToArray());
        AddIfKnown(file, "spectrum/error_estimate", [.. real.Select(value => value.ErrorEstimate)]);
        AddIfKnown(file, "spectrum/mesh_error", [.. real.Select(value => value.MeshError)]);
        file.AddTable(
            "spectrum/complex_k", complex.SelectMany(value => new[] { value.K.Real, value.K.Imaginary }).ToArray(), 2);
        file.Add("spectrum/complex_residual", complex.Select(value => value.Residual).ToArray());
        AddIfKnown(file, "spectrum/complex_error_estimate", [.. complex.Select(value => value.ErrorEstimate)]);
        file.Attributes("spectrum")["searched_from"] = result.SearchedFrom;
        file.Attributes("spectrum")["searched_up_to"] = result.SearchedUpTo;
        if (result.SearchedDisc is var (centre, radius))
        {
            file.Add("spectrum/searched_disc", new[] { centre.Real, centre.Imaginary, radius });
        }

        if (result.Verified is { } verified)
        {
            file.Attributes("spectrum")["verified"] = verified ? 1 : 0;
        }
    }

    public static Eigenvalue[] ReadReal(Hdf5Reader file)
    {
        double[] lambda = file.Array<double>("spectrum/lambda", Hdf5Reader.Any);
        Hdf5Reader.Require(lambda.All(value => value > 0 && double.IsFinite(value)), "an eigenvalue is not positive");
        double[] residual = file.Array<double>("spectrum/residual", lambda.Length);
        double?[] estimate = ReadIfKnown(file, "spectrum/error_estimate", lambda.Length);
        double?[] meshError = ReadIfKnown(file, "spectrum/mesh_error", lambda.Length);
        return [.. lambda.Select(
            (value, i) => new Eigenvalue(value, residual[i], estimate[i]) { MeshError = meshError[i] })];
    }

    public static ComplexEigenvalue[] ReadComplex(Hdf5Reader file)
    {
        double[] residual = file.Array<double>("spectrum/complex_residual", Hdf5Reader.Any);
        double[] k = file.Array<double>("spectrum/complex_k", residual.Length, 2);
        Hdf5Reader.Require(k.All(double.IsFinite), "a complex eigenvalue is not finite");
        double?[] estimate = ReadIfKnown(file, "spectrum/complex_error_estimate", residual.Length);
        return [.. residual.Select((value, i) =>
            new ComplexEigenvalue(new Complex(k[2 * i], k[(2 * i) + 1]), value) { ErrorEstimate = estimate[i] })];
    }

    public static SearchedDisc? ReadSearchedDisc(Hdf5Reader file) =>
        file.Has("spectrum/searched_disc") && file.Array<double>("spectrum/searched_disc", 3) is [var x, var y, var r]
            ? new(new(x, y), r)
            : null;

    public static double ReadSearchedFrom(Hdf5Reader file) =>
        file.HasAttribute("spectrum", "searched_from") ? file.Attribute<double>("spectrum", "searched_from") : 0;

    public static bool? ReadVerified(Hdf5Reader file) =>
        file.HasAttribute("spectrum", "verified") ? file.Attribute<int>("spectrum", "verified") != 0 : null;

    private static void AddIfKnown(Hdf5Writer file, string name, double?[] errors)
    {
        if (errors.Any(error => error is not null))
        {
            file.Add(name, Array.ConvertAll(errors, error => error ?? double.NaN));
        }
    }

    private static double?[] ReadIfKnown(Hdf5Reader file, string name, int count) => file.Has(name)
        ? Array.ConvertAll(file.Array<double>(name, count), error => error >= 0 ? error : (double?)null)
        : new double?[count];
}
