using System.Runtime.InteropServices;

namespace MklTE.Assembly;

/// <summary>The ways in which the medium of a body differs from the background, anywhere in it.</summary>
[Flags]
internal enum BodyContrast
{
    None = 0,
    IndexAbove = 1,
    IndexBelow = 2,
    IndexOfBothSigns = IndexAbove | IndexBelow,
    Tensor = 4,

    /// <summary>A = A_b on some of its boundary.</summary>
    ClassicalBoundary = 8,

    /// <summary>A is equal or close to A_b on some of its boundary.</summary>
    WeakBoundary = 16,
}

/// <summary>What the diagonals of the assembled forms say of the medium. Unlike a sample, they miss no cell.</summary>
/// <param name="Bodies">The contrast of each body.</param>
/// <param name="LargestIndex">The largest mean of n / n_b around a node, or 1.</param>
/// <param name="IndexExcess">The mean of n / n_b − 1 around each node.</param>
internal sealed record ContrastSurvey(BodyContrast[] Bodies, double LargestIndex, float[] IndexExcess)
{
    /// <summary>A smaller relative difference from the background is rounding.</summary>
    private const double Negligible = 1e-12;

    /// <summary>
    /// Under this |A − I|, S[A] − S[I] has lost two digits, and the difference basis is worth its fill.
    /// </summary>
    private const double Weak = 0.01;

    private const int NodesPerChunk = 16384;

    /// <summary>The forms are those of the medium, or of the medium less the background.</summary>
    public static ContrastSurvey Of(
        LagrangeSpace space, Func<int, Forms> diagonal, bool lessBackground, Workers workers)
    {
        var (ofNode, excess) = (new BodyContrast[space.NodeCount], new float[space.NodeCount]);
        var largest = new double[Workers.ChunkCount(space.NodeCount, NodesPerChunk)];
        double background = lessBackground ? 0 : 1;
        workers.For(space.NodeCount, NodesPerChunk, (start, end) =>
        {
            double index = 1;
            for (int node = start; node < end; node++)
            {
                var own = diagonal(node);
                double tensorExcess = (own.Stiffness / own.Laplacian) - background;
                double indexExcess = (own.WeightedMass / own.Mass) - background;
                ofNode[node] = Classify(Math.Abs(tensorExcess), indexExcess, space.IsBoundary[node]);
                (index, excess[node]) = (Math.Max(index, 1 + indexExcess), (float)indexExcess);
            }

            largest[start / NodesPerChunk] = index;
        });

        var bodies = new BodyContrast[space.Topology.BodyCount];
        workers.For(ofNode.Length, (start, end) =>
        {
            var flags = MemoryMarshal.Cast<BodyContrast, int>(bodies.AsSpan());
            for (int node = start; node < end; node++)
            {
                if ((ofNode[node] & ~bodies[space.BodyOfNode[node]]) != 0)
                {
                    Interlocked.Or(ref flags[space.BodyOfNode[node]], (int)ofNode[node]);
                }
            }
        });
        return new(bodies, largest.Max(), excess);
    }

    public bool AnyBodyHas(BodyContrast all) => Array.Exists(Bodies, body => body.HasFlag(all));

    private static BodyContrast Classify(double tensorGap, double indexExcess, bool isBoundary)
    {
        static BodyContrast If(bool condition, BodyContrast contrast) => condition ? contrast : BodyContrast.None;

        return If(indexExcess > Negligible, BodyContrast.IndexAbove)
            | If(indexExcess < -Negligible, BodyContrast.IndexBelow)
            | If(tensorGap > Negligible, BodyContrast.Tensor)
            | If(isBoundary && tensorGap <= Negligible, BodyContrast.ClassicalBoundary)
            | If(isBoundary && tensorGap < Weak, BodyContrast.WeakBoundary);
    }
}
