using MklTE.Results;
using MklTE.Storage;

namespace MklTE.Studies;

/// <summary>
/// The means of a mode's fields w and v over a coarse grid of boxes, at one byte each. That is enough to know the mode
/// again on another mesh, where eigenvalues with different errors may have changed places.
/// </summary>
internal sealed record ModeSketch(byte[] Means)
{
    private const byte Zero = 128;

    // Copies of a multiple eigenvalue agree to this, and their modes are any basis of its space.
    private const double SameEigenvalue = 1e-7;

    // A squared cosine that unrelated modes do not reach.
    private const double LeastLikeness = 0.35;

    public static ModeSketch[] Of(Result result)
    {
        var (boxOfNode, boxes) = Boxes(result.Mesh);
        var nodes = new int[boxes];
        Array.ForEach(boxOfNode, box => nodes[box]++);
        return [.. result.Modes.Select(mode =>
        {
            var means = new double[2 * boxes];
            foreach (var (node, box) in boxOfNode.Index())
            {
                means[box] += mode.W[node] / nodes[box];
                means[boxes + box] += mode.V[node] / nodes[box];
            }

            double scale = (Zero - 1) / means.Max(Math.Abs);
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

    // An odd number of boxes a side keeps their walls off the planes of symmetry.
    private static (int[] BoxOfNode, int Boxes) Boxes(NodalMesh mesh)
    {
        int dimension = mesh.Dimension, side = dimension == 2 ? 19 : 9, boxes = 1;
        var boxOfNode = new int[mesh.NodeCount];
        var extents = Extent.Of(mesh);
        for (int axis = 0; axis < dimension; axis++, boxes *= side)
        {
            double low = extents[axis].Low, width = extents[axis].Length / side;
            for (int node = 0; node < boxOfNode.Length; node++)
            {
                boxOfNode[node] += boxes * Math.Min(side - 1, (int)((mesh.Point(node)[axis] - low) / width));
            }
        }

        return (boxOfNode, boxes);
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
