using MklTE.Meshing;

namespace MklTE.Storage;

/// <summary>The reference simplex cut into parts^dimension equal simplices, and a basis at their vertices.</summary>
internal sealed class Subdivision
{
    private static readonly int[][] PlanePaths = [[0, 1], [1, 0]];
    private static readonly int[][] SpacePaths = [[0, 1, 2], [0, 2, 1], [1, 0, 2], [1, 2, 0], [2, 0, 1], [2, 1, 0]];

    private readonly int nodes;
    private readonly double[] weights;

    // Freudenthal's subdivision: the simplex is parts ≥ a₁ ≥ … ≥ a_d ≥ 0 with ξⱼ = (aⱼ − aⱼ₊₁) / parts, and each
    // path along the edges of a unit cube that stays inside it is one small simplex.
    public Subdivision(LagrangeBasis basis, int parts)
    {
        int dimension = basis.Dimension;
        var vertices =
        (
            from a in Enumerable.Range(0, parts + 1)
            from b in Enumerable.Range(0, a + 1)
            from c in Enumerable.Range(0, dimension == 3 ? b + 1 : 1)
            select (A: a, B: b, C: c)).ToList();
        var numbers = vertices.Index().ToDictionary(entry => entry.Item, entry => entry.Index);
        Simplices =
        [
            .. from start in vertices
               from path in dimension == 3 ? SpacePaths : PlanePaths
               let corners = Walk(start, path).ToList()
               where corners.All(numbers.ContainsKey)
               from corner in corners
               select numbers[corner],
        ];

        (nodes, VertexCount) = (basis.Count, vertices.Count);
        weights = new double[VertexCount * nodes];
        foreach (var (vertex, (a, b, c)) in vertices.Index())
        {
            basis.Evaluate(
                [(double)(a - b) / parts, (double)(b - c) / parts, (double)c / parts],
                weights.AsSpan(vertex * nodes, nodes), []);
        }
    }

    public int VertexCount { get; }

    /// <summary>[simplices, dimension + 1]</summary>
    public int[] Simplices { get; }

    /// <summary>The value of each basis function at a vertex.</summary>
    public ReadOnlySpan<double> Weights(int vertex) => weights.AsSpan(vertex * nodes, nodes);

    private static IEnumerable<(int A, int B, int C)> Walk((int A, int B, int C) at, int[] path)
    {
        yield return at;
        foreach (int axis in path)
        {
            at = (at.A + (axis == 0 ? 1 : 0), at.B + (axis == 1 ? 1 : 0), at.C + (axis == 2 ? 1 : 0));
            yield return at;
        }
    }
}
