using System.Numerics;
using MklTE.Algebra;
using MklTE.Assembly;
using MklTE.Eigen;
using MklTE.Results;

namespace MklTE.Solving;

/// <summary>The derivatives of k by the parameters of the media.</summary>
internal static class Sensitivity
{
    /// <summary>The result with the derivatives that its media ask for.</summary>
    public static Result AddTo(Result result, Formulation formulation, Findings found, Media media, Run run)
    {
        if (media.Variations.Count == 0 || found.Spectrum.WasCutShort)
        {
            return result;
        }

        var (real, complex) = Eigenvalues(formulation, found, media, run);
        return result with { Eigenvalues = real, ComplexEigenvalues = complex };
    }

    /// <summary>The wanted eigenvalues, with the derivatives that the media ask for.</summary>
    /// <param name="formulation">For these media, or any others on the same elements.</param>
    /// <param name="found">The eigenpairs.</param>
    /// <param name="media">The media.</param>
    /// <param name="run">The run.</param>
    public static (Eigenvalue[] Real, ComplexEigenvalue[] Complex) Eigenvalues(
        Formulation formulation, Findings found, Media media, Run run)
    {
        using var phase = run.Enter(Phase.Eigensolve, "derivatives");
        var (real, complex) = (found.Wanted, found.WantedComplex);
        var slopes = Slopes(formulation, [.. real, .. complex], found, media.Variations, run);
        OrderedDictionary<string, T> Named<T>(int pair, Func<Complex, T> convert) => new(
            media.Variations.Select((variation, i) => KeyValuePair.Create(variation.Name, convert(slopes[i][pair]))));

        return (
            [.. real.Select((pair, i) =>
                new Eigenvalue(pair.Value.Real, pair.Residual) { Derivatives = Named(i, slope => slope.Real) })],
            [.. complex.Select((pair, i) =>
                new ComplexEigenvalue(pair.K, pair.Residual) { Derivatives = Named(real.Count + i, slope => slope) })]);
    }

    // dk/dθ as [variation][pair].
    private static Complex[][] Slopes(
        Formulation formulation, Eigenpair[] pairs, Findings found, IReadOnlyList<MediaVariation> variations, Run run)
    {
        // What has converged is kept even after a cancellation, so these workers ignore it.
        var workers = new Workers(run.Workers.Threads);
        var spaces = new Eigenspaces(pairs, found.All);
        SymmetricPencil PencilFor(Media media)
        {
            var pencil = formulation.PencilFor(media, workers);
            return new(pencil.K, pencil.M);
        }

        Complex[] Of(MediaVariation variation) =>
        [
            .. spaces.Derivatives(
                    () => PencilFor(variation.Below), () => PencilFor(variation.Above), variation.Step, workers)
                .Zip(pairs, (ofLambda, pair) => ofLambda / (2 * pair.K)),
        ];

        return [.. variations.Select(variation => pairs.Length == 0 ? [] : Of(variation))];
    }
}
