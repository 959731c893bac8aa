using System.Numerics;
using MklTE.Assembly;
using MklTE.Eigen;
using MklTE.Results;

namespace MklTE.Solving;

/// <summary>The eigenvalues nearest to a point, and the disc around it in which the list is complete.</summary>
/// <param name="Disc">In the plane of k.</param>
/// <param name="Real">Ascending.</param>
/// <param name="Complex">By modulus.</param>
/// <param name="Missing">How many fewer they are than were asked for.</param>
internal sealed record Neighbourhood(SearchedDisc Disc, Eigenpair[] Real, Eigenpair[] Complex, int Missing);

/// <summary>
/// Finds the eigenvalues whose k are nearest to a point, by complete searches of ever larger discs around it. A search
/// meets more than it is asked for, so the first mostly tells how large the second must be.
/// </summary>
/// <param name="point">Of the four values ±k, ±k̄ of an eigenvalue, the nearest counts.</param>
/// <param name="request">Gives the count, and how to search.</param>
/// <param name="waves">For the first guess at the radius.</param>
internal sealed class NearestSearch(Complex point, SpectrumRequest request, WaveCensus waves)
{
    /// <summary>The growth of a disc that met too few, and the room around the last of those that are known.</summary>
    private const double Growth = 1.6, Room = 1.02;

    /// <summary>So many growths reach far beyond every eigenvalue of a mesh.</summary>
    private const int MostSearches = 16;

    private readonly Complex centre = new(Math.Abs(point.Real), Math.Abs(point.Imaginary));

    /// <param name="search">Meets one request.</param>
    /// <param name="alsoAround">Values of k that the disc is to hold in any case.</param>
    public Findings Search(Func<SpectrumRequest, Findings> search, IEnumerable<Complex>? alsoAround = null)
    {
        double radius = (alsoAround ?? []).Select(k => (k - centre).Magnitude).Append(FirstRadius()).Max();
        for (int searches = 1; ; searches++)
        {
            var found = search(RequestFor(radius));
            var nearest = Choose(found, radius);
            if (nearest.Missing == 0 || found.Spectrum.End != SearchEnd.Complete || searches == MostSearches)
            {
                return found with { Nearest = nearest };
            }

            double lastKnown = found.All.Select(Distance).Order().Skip(request.Count - 1).FirstOrDefault();
            double grown = (Growth * radius) + (searches == 1 ? centre.Imaginary : 0);
            radius = lastKnown > 0 ? Room * Math.Clamp(lastKnown, radius, grown) : grown;
        }
    }

    private double Distance(Eigenpair pair) => (pair.K - centre).Magnitude;

    // By Weyl's law, the ring of moduli that the disc spans holds twice the count, since a pair counts once.
    private double FirstRadius()
    {
        const int Spare = 4;
        const double Step = 1.1;
        double unit = Math.Sqrt(waves.WeylLambda(1, 1).All), radius = unit / 100;
        double Below(double k) => Math.Pow(Math.Max(k, 0) / unit, waves.Dimension);
        while (Below(centre.Magnitude + radius) - Below(centre.Magnitude - radius) < (2.0 * request.Count) + Spare)
        {
            radius *= Step;
        }

        return radius;
    }

    private SpectrumRequest RequestFor(double radius)
    {
        var ring = request with
        {
            Count = int.MaxValue,
            Complex = true,
            Low = Math.Pow(Math.Max(0, centre.Magnitude - radius), 2),
            High = Math.Pow(centre.Magnitude + radius, 2),
        };

        // λ = K² + 2Kd + d² with |d| ≤ radius.
        var middle = centre * centre;
        double spread = radius * ((2 * centre.Magnitude) + radius), height = middle.Imaginary + spread;
        var box = ring with
        {
            IsBox = true,
            Low = middle.Real - spread,
            High = middle.Real + spread,
            HeightFor = _ => height,
            FirstShift = 2 * spread,
        };
        bool keepsClearOfZero = double.Hypot(spread, height) < middle.Real;
        return ring with { Box = keepsClearOfZero ? box : null };
    }

    private Neighbourhood Choose(Findings found, double radius)
    {
        var (spectrum, ring) = (found.Spectrum, found.Request);
        var converged = spectrum.Real.Concat(spectrum.Other.Where(pair => !pair.IsPositive && ring.Accepts(pair)));
        var inside = converged.Where(pair => Distance(pair) <= radius).OrderBy(Distance).ToList();
        var chosen = inside.Take(request.Count).OrderBy(pair => pair.Value.Magnitude).ToLookup(pair => pair.IsPositive);

        // A search that fell short vouches for no disc.
        double complete = spectrum.End != SearchEnd.Complete ? 0
            : inside.Count > request.Count ? Distance(inside[request.Count])
            : radius;
        int missing = Math.Max(0, request.Count - inside.Count);
        return new(new(centre, complete), [.. chosen[true]], [.. chosen[false]], missing);
    }
}
