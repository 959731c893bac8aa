namespace MklTE.Meshing;

/// <summary>
/// A disk or ball: the simplices from the centre of a polytope to its faces, each cut into levelᵈ by Freudenthal's
/// rule and then rounded. In the simplex over the face ABC, the lattice point level ≥ a ≥ b ≥ c ≥ 0 is
/// ((a − b) A + (b − c) B + c C) / level. Vertices are numbered simplex by simplex and layer by layer, which is local.
/// </summary>
internal sealed class FanPlan(Polytope polytope, double radius, int level) : MeshPlan(polytope.Dimension)
{
    public override MeshCounts Counts(int order = 1)
    {
        long faces = polytope.Faces.Length, layers = (long)level * order;
        long Within(long n) => 1 + (Dimension == 2
            ? faces * n * (n + 1) / 2
            : (faces / 2 * (n * (n + 1) * ((2 * n) + 1) / 6)) + (2 * n));
        return new(Within(layers), Within(layers - 1), faces * CellsWithin(level));
    }

    protected override Mesh Build(int vertexCount, int[] regions, Workers workers)
    {
        var chart = new RoundChart(Dimension, radius);
        var parameters = GC.AllocateUninitializedArray<double>(vertexCount * chart.ParameterCount);
        int[][] numbers = NumberVertices(parameters);
        var cells = GC.AllocateUninitializedArray<int>(regions.Length * (Dimension + 1));
        workers.For(numbers.Length * level, level < 16 ? int.MaxValue : 4, (start, end) =>
        {
            for (int task = start; task < end; task++)
            {
                var (face, layer) = Math.DivRem(task, level);
                int first = (int)((face * CellsWithin(level)) + CellsWithin(layer));
                FillLayer(numbers[face], layer, cells.AsSpan(first * (Dimension + 1)));
            }
        });
        return chart.MeshOf(parameters, cells, regions, workers);
    }

    private long CellsWithin(long layers) => layers * layers * (Dimension == 2 ? 1 : layers);

    private int LatticeIndex(int a, int b, int c) => Dimension == 2
        ? (a * (a + 1) / 2) + b
        : (int)((long)a * (a + 1) * (a + 2) / 6) + (b * (b + 1) / 2) + c;

    // For each face, the vertex at each lattice point. The first simplex to meet a vertex numbers and places it.
    private int[][] NumberVertices(double[] parameters)
    {
        var shared = new Dictionary<long, int>();
        int count = 0;
        return Array.ConvertAll(polytope.Faces, face =>
        {
            var numbers = new int[LatticeIndex(level + 1, 0, 0)];
            for (int a = 0, index = 0; a <= level; a++)
            {
                for (int b = 0; b <= a; b++)
                {
                    for (int c = 0; c <= (Dimension == 2 ? 0 : b); c++)
                    {
                        ReadOnlySpan<int> weights = [a - b, b - c, c];
                        long key = SharedKey(face, weights);
                        int vertex = numbers[index++] = key < 0 || shared.TryAdd(key, count) ? count : shared[key];
                        if (vertex == count)
                        {
                            Place(face, weights, parameters.AsSpan(count++ * (Dimension + 1), Dimension + 1));
                        }
                    }
                }
            }

            return numbers;
        });
    }

    // Names a point on a side of a simplex by its corners and weights, alike from both sides; −1 inside.
    private static long SharedKey(int[] face, ReadOnlySpan<int> weights)
    {
        if (weights[0] > 0 && weights[1] > 0 && (face.Length == 2 || weights[2] > 0))
        {
            return -1;
        }

        long larger = 0, smaller = 0;
        for (int corner = 0; corner < face.Length; corner++)
        {
            long term = weights[corner] == 0 ? 0 : (weights[corner] * (long)Polytope.MaxCorners) + face[corner];
            (larger, smaller) = (Math.Max(larger, term), Math.Max(smaller, Math.Min(larger, term)));
        }

        return (smaller << 31) + larger;
    }

    private void Place(int[] face, ReadOnlySpan<int> weights, Span<double> parameters)
    {
        for (int axis = 0; axis < Dimension; axis++)
        {
            double sum = 0;
            for (int corner = 0; corner < face.Length; corner++)
            {
                sum += weights[corner] * polytope.Corners[face[corner]][axis];
            }

            parameters[axis] = sum / level;
        }

        parameters[Dimension] = (double)(weights[0] + weights[1] + weights[2]) / level;
    }

    private void FillLayer(int[] numbers, int a, Span<int> cells)
    {
        var split = KuhnSplit.Corners(Dimension);
        int corners = Dimension + 1, entry = 0;
        Span<int> cube = stackalloc int[1 << Dimension];
        for (int b = 0; b <= a; b++)
        {
            for (int c = 0; c <= (Dimension == 2 ? 0 : b); c++)
            {
                for (int mask = 0; mask < cube.Length; mask++)
                {
                    int i = a + (mask & 1), j = b + ((mask >> 1) & 1), k = c + (mask >> 2);
                    cube[mask] = i >= j && j >= k ? numbers[LatticeIndex(i, j, k)] : -1;
                }

                // Only a simplex's second and third corners can lie outside.
                for (int first = 0; first < split.Length; first += corners)
                {
                    if ((cube[split[first + 1]] | cube[split[first + 2]]) >= 0)
                    {
                        foreach (byte mask in split.Slice(first, corners))
                        {
                            cells[entry++] = cube[mask];
                        }
                    }
                }
            }
        }
    }
}
