using System.Numerics;
using MklTE.Algebra;

namespace MklTE.Eigen;

/// <summary>A snapshot as a <see cref="ReducedModel"/> keeps it, with coordinates in place of vectors.</summary>
/// <param name="Pairs">Each with one column, or two if it is complex.</param>
/// <param name="Region">Where the wanted ones lie.</param>
/// <param name="Pencil">The pencil that was searched.</param>
internal sealed record Anchor(
    (Complex Value, bool HasConverged, DenseMatrix Coordinates)[] Pairs, WantedRegion Region, PencilCoordinates Pencil)
{
    /// <summary>
    /// The most that a wanted λ may move, relative, between two anchors. One that neither search met would have to
    /// move several times as fast to cross their guards, enter the region and leave it again.
    /// </summary>
    private const double LargestMove = 0.15;

    /// <summary>The share of a mode's square that must lie among those of the other anchor.</summary>
    private const double LeastShare = 0.85;

    /// <summary>Directions that the coordinates hold more weakly than this are their errors.</summary>
    private const double Faint = 0.01;

    /// <summary>The wanted ones. If there are none, the nearest shows how fast the spectrum moves.</summary>
    public IEnumerable<(Complex Value, bool HasConverged, DenseMatrix Coordinates)> Core
    {
        get
        {
            double nearest = Pairs.Min(pair => Region.Distance(pair.Value));
            return Pairs.Where(pair => Region.Distance(pair.Value) <= nearest);
        }
    }

    /// <summary>The share of the square of some columns that lies in the span of orthonormal ones.</summary>
    public static double Share(DenseMatrix columns, DenseMatrix span)
    {
        double[] inside = span.TransposeTimes(columns.Resized(span.Rows, columns.Columns)).Data;
        return inside.Sum(entry => entry * entry) / columns.Data.Sum(entry => entry * entry);
    }

    /// <summary>An orthonormal basis for some of the pairs, with so many rows.</summary>
    public DenseMatrix Span(int rows, Func<Complex, bool, bool> isChosen) => DenseMatrix.SideBySide(
        rows, [.. Pairs.Where(pair => isChosen(pair.Value, pair.HasConverged)).Select(pair => pair.Coordinates)])
        .MainSpan(Faint);

    /// <summary>Whether each anchor has all the wanted modes of the other, with eigenvalues not far off.</summary>
    public bool IsCloseTo(Anchor other, int rows) => Holds(other, rows) && other.Holds(this, rows);

    private bool Holds(Anchor other, int rows) => other.Core.All(pair =>
    {
        var near = Span(rows, (value, _) => (value - pair.Value).Magnitude <= LargestMove * pair.Value.Magnitude);
        return Share(pair.Coordinates, near) >= LeastShare;
    });
}
