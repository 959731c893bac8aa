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

        using var phase = run.Enter(Phase.Eigensolve, "derivatives");
        Eigenpair[] pairs = [.. found.Wanted, .. found.WantedComplex];
        var slopes = Of(formulation, pairs, found.Spectrum, media.Variations, alongModes: false, run);
        OrderedDictionary<string, T> Named<T>(int pair, Func<Complex, T> convert) => new(
            media.Variations.Select((variation, i) => KeyValuePair.Create(variation.Name, convert(slopes[i][pair]))));

        return result with
        {
            Eigenvalues = [.. result.Eigenvalues.Select(
                (value, i) => value with { Derivatives = Named(i, slope => slope.Real) })],
            ComplexEigenvalues = [.. result.ComplexEigenvalues.Select(
                (value, i) => value with { Derivatives = Named(result.Eigenvalues.Count + i, slope => slope) })],
        };
    }

    /// <summary>dk/dθ as [variation][pair]. See <see cref="Eigenspaces.Derivatives"/>.</summary>
    public static Complex[][] Of(
        Formulation formulation, IReadOnlyList<Eigenpair> pairs, Spectrum spectrum,
        IReadOnlyList<MediaVariation> variations, bool alongModes, Run run)
    {
        // What has converged is kept even after a cancellation, so these workers ignore it.
        var workers = new Workers(run.Workers.Threads);
        var spaces = new Eigenspaces(pairs, spectrum.Real.Concat(spectrum.Other));
        SymmetricPencil PencilFor(Media media)
        {
            var pencil = formulation.PencilFor(media, workers);
            return new(pencil.K, pencil.M);
        }

        Complex[] Slopes(MediaVariation variation) =>
        [
            .. spaces.Derivatives(
                    () => PencilFor(variation.Below), () => PencilFor(variation.Above), variation.Step, alongModes,
                    workers)
                .Zip(pairs, (ofLambda, pair) => ofLambda / (2 * pair.K)),
        ];

        return [.. variations.Select(variation => pairs.Count == 0 ? [] : Slopes(variation))];
    }
}
