using MklTE.Meshing;

namespace MklTE.Assembly;

/// <summary>The elements of one order more on the same mesh, and the maps between the two on a cell.</summary>
internal sealed class RicherSpace
{
    /// <summary>[rich node][own node]: the own polynomials at the rich nodes.</summary>
    private readonly double[][] embedding;

    /// <summary>[own node][rich node]: the rich polynomials at the own nodes.</summary>
    private readonly double[][] interpolation;

    public RicherSpace(LagrangeSpace own, Workers workers)
    {
        (Own, Rich) = (own, new(own.Mesh, own.Basis.Order + 1, workers));
        (embedding, interpolation) = (ValuesAt(own.Basis, Rich.Basis), ValuesAt(Rich.Basis, own.Basis));
        Element = new(Rich.Basis);
    }

    public LagrangeSpace Own { get; }

    public LagrangeSpace Rich { get; }

    /// <summary>Of the rich space.</summary>
    public ReferenceElement Element { get; }

    /// <summary>The value at a rich node of the polynomial with the given values at a cell's own nodes.</summary>
    public double Embedded(int richNode, ReadOnlySpan<double> own) => Dot(embedding[richNode], own);

    /// <summary>Turns a functional φ ↦ r(φ) on a cell into φ ↦ r(φ − Iφ), with I the own interpolation.</summary>
    public void RemoveOwnPart(Span<double> load)
    {
        Span<double> onOwn = stackalloc double[interpolation.Length];
        onOwn.Clear();
        for (int node = 0; node < load.Length; node++)
        {
            AddMultiple(load[node], embedding[node], onOwn);
        }

        for (int node = 0; node < onOwn.Length; node++)
        {
            AddMultiple(-onOwn[node], interpolation[node], load);
        }
    }

    private static double[][] ValuesAt(LagrangeBasis polynomials, LagrangeBasis nodes) =>
        [.. Enumerable.Range(0, nodes.Count).Select(node =>
        {
            var values = new double[polynomials.Count];
            polynomials.Evaluate(nodes.ReferencePoint(node), values, []);
            return values;
        })];

    private static double Dot(ReadOnlySpan<double> a, ReadOnlySpan<double> b)
    {
        double sum = 0;
        for (int i = 0; i < a.Length; i++)
        {
            sum += a[i] * b[i];
        }

        return sum;
    }

    private static void AddMultiple(double factor, ReadOnlySpan<double> source, Span<double> target)
    {
        for (int i = 0; i < source.Length; i++)
        {
            target[i] += factor * source[i];
        }
    }
}
