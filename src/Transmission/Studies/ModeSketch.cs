using MklTE.Assembly;
using MklTE.Results;

namespace MklTE.Studies;

/// <summary>
/// The means of a mode's fields w and v around the points of a coarse grid, at one byte each. That is enough to know
/// the mode again on another mesh or in another medium, where eigenvalues may have changed places.
/// </summary>
internal sealed record ModeSketch(byte[] Means)
{
    private const byte Zero = 128;

    // Copies of a multiple eigenvalue agree to this, and their modes are any basis of its space.
    private const double SameEigenvalue = 1e-7;

    // A squared cosine that unrelated modes do not reach.
    private const double LeastLikeness = 0.35;

    /// <summary>The means, up to a factor.</summary>
    public double[] Entries => Array.ConvertAll(Means, mean => (double)(mean - Zero));

    public static ModeSketch[] Of(Result result) => Of(result.Mesh, result.Modes);

    public static ModeSketch[] Of(NodalMesh mesh, IEnumerable<ModeFields> modes)
    {
        var grid = new SketchGrid(mesh);
        return [.. modes.Select(mode =>
        {
            double[][] fields =
                [.. Components.Split(mode.W, mode.Components), .. Components.Split(mode.V, mode.Components)];
            double[] means = [.. fields.SelectMany(grid.Means)];
            double scale = (Zero - 1) / Math.Max(means.Max(Math.Abs), 1e-300);
            return new ModeSketch(Array.ConvertAll(means, mean => (byte)(Zero + Math.Round(scale * mean))));
        })];
    }

    /// <summary>
    /// For each mode of the finer step, its place in the coarser one, or −1. The most alike pair off first; those like
    /// none pair off in order.
    /// </summary>
    public static int[] Match(StudyStep fine, StudyStep coarse)
    {
        int[] places = [.. Enumerable.Repeat(-1, fine.K.Length)];
        var free = new SortedSet<int>(Enumerable.Range(0, coarse.K.Length));
        foreach (var (mode, place, _) in Likenesses(fine, coarse).Where(pair => pair.Likeness > LeastLikeness)
            .OrderByDescending(pair => pair.Likeness))
        {
            places[mode] = places[mode] < 0 && free.Remove(place) ? place : places[mode];
        }

        using var rest = free.GetEnumerator();
        for (int mode = 0; mode < places.Length; mode++)
        {
            places[mode] = places[mode] < 0 && rest.MoveNext() ? rest.Current : places[mode];
        }

        return places;
    }

    // The squared cosine with the space of the coarser copies, averaged over the finer ones, depends on neither basis.
    private static IEnumerable<(int Mode, int Place, double Likeness)> Likenesses(StudyStep fine, StudyStep coarse)
    {
        static IEnumerable<int> Copies(StudyStep step, int of) =>
            Enumerable.Range(0, step.K.Length)
                .Where(copy => Math.Abs((step.K[copy] / step.K[of]) - 1) < SameEigenvalue);
        double[][] squaredCosines = Array.ConvertAll(fine.Sketches, one => Array.ConvertAll(
            coarse.Sketches, other => Math.Pow(one.Dot(other), 2) / (one.Dot(one) * other.Dot(other))));
        return
            from mode in Enumerable.Range(0, fine.K.Length)
            from place in Enumerable.Range(0, coarse.K.Length)
            select (mode, place,
                Copies(fine, mode).Average(row => Copies(coarse, place).Sum(column => squaredCosines[row][column])));
    }

    private double Dot(ModeSketch other)
    {
        int sum = 0;
        for (int i = 0; i < Means.Length; i++)
        {
            sum += (Means[i] - Zero) * (other.Means[i] - Zero);
        }

        return sum;
    }
}
