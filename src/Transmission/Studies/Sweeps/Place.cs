using System.Numerics;
using MklTE.Algebra;

namespace MklTE.Studies.Sweeps;

/// <summary>
/// Where a branch is, or can be, at one point. Modes are compared as subspaces of their sketches: copies have no basis
/// of their own, and the real and imaginary parts of a complex mode span the two real modes that it came from.
/// </summary>
/// <param name="K">Of either sign in its imaginary part.</param>
/// <param name="IsListed">Whether it was asked for.</param>
/// <param name="Own">An orthonormal basis for its mode and those of its exact copies.</param>
/// <param name="Around">The same with the modes of eigenvalues so near that the mesh may mix them.</param>
internal sealed record Place(Complex K, bool IsListed, DenseMatrix Own, DenseMatrix Around)
{
    /// <summary>The relative distance in k within which eigenvalues are copies.</summary>
    private const double Copies = 1e-7;

    /// <summary>A mesh couples modes by about its error. Within twice that they mix, between these bounds.</summary>
    private const double LeastMixed = 1e-3, MostMixed = 0.02;

    /// <summary>A sketch has one byte for each entry, and a fainter direction is its rounding.</summary>
    private const double Faint = 0.05;

    /// <summary>One for each mark, and one for the conjugate of a complex one.</summary>
    public static Place[] Of(Mark[] marks, double meshError)
    {
        double mixed = Math.Clamp(2 * meshError, LeastMixed, MostMixed);
        var columns = Array.ConvertAll(marks, mark => mark.Sketches.Select(sketch => sketch.Entries).ToArray());
        DenseMatrix Span(Complex k, double within)
        {
            double[][] near =
                [.. columns.Where((_, j) => (marks[j].K - k).Magnitude <= within * k.Magnitude).SelectMany(all => all)];
            return DenseMatrix.Of(near[0].Length, near.Length, (i, j) => near[j][i]).MainSpan(Faint);
        }

        return [.. marks.SelectMany(mark =>
        {
            var place = new Place(mark.K, mark.IsListed, Span(mark.K, Copies), Span(mark.K, mixed));
            bool hasConjugate = mark.Sketches.Length > 1;
            return hasConjugate ? [place with { K = Complex.Conjugate(mark.K) }, place] : new[] { place };
        })];
    }

    /// <summary>For each two subspaces: 1 if one holds the other, and 0 if they are orthogonal.</summary>
    public static double[,] Likenesses(DenseMatrix[] these, DenseMatrix[] those)
    {
        int rows = these[0].Rows;
        var cosines = DenseMatrix.SideBySide(rows, these).TransposeTimes(DenseMatrix.SideBySide(rows, those));
        int[] Owners(DenseMatrix[] spans) => [.. spans.SelectMany((span, i) => Enumerable.Repeat(i, span.Columns))];
        var (ofRow, ofColumn, likeness) = (Owners(these), Owners(those), new double[these.Length, those.Length]);
        for (int column = 0; column < cosines.Columns; column++)
        {
            for (int row = 0; row < cosines.Rows; row++)
            {
                var (i, j, cosine) = (ofRow[row], ofColumn[column], cosines[row, column]);
                likeness[i, j] += cosine * cosine / Math.Min(these[i].Columns, those[j].Columns);
            }
        }

        return likeness;
    }

    /// <summary>
    /// This place for a branch that comes from another. Where real eigenvalues cross, their modes are any mixture, so
    /// the branch keeps as much of the mode that it came with as lies among them.
    /// </summary>
    public Place ReachedFrom(Place last)
    {
        if (K.Imaginary != 0 || last.Own.Columns >= Around.Columns)
        {
            return this;
        }

        var kept = (Around * Around.TransposeTimes(last.Own)).MainSpan(Faint);
        return kept.Columns > 0 ? this with { Own = kept } : this;
    }
}
