namespace MklTE.Meshing;

/// <summary>
/// A disk or ball: the simplices from the centre of a polytope to its faces, each cut into levelᵈ by Freudenthal's
/// rule and then rounded. In the simplex over the face ABC, the lattice point level ≥ a ≥ b ≥ c ≥ 0 is
/// ((a − b) A + (b − c) B + c C) / level. Vertices are numbered simplex by simplex and layer by layer, which is local.
/// </summary>
internal sealed class FanPlan(Polytope polytope, double radius, int level) : MeshPlan(polytope.Dimension)
{
    private int LayersPerChunk => CellsWithin(level) < 4096 ? int.MaxValue : 2;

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
        int[][] numbers = NumberVertices(parameters, workers);
        var cells = GC.AllocateUninitializedArray<int>(regions.Length * (Dimension + 1));
        workers.For(numbers.Length * level, LayersPerChunk, (start, end) =>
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

    // For each face, the vertex at each lattice point. The first simplex that holds a vertex numbers and places it.
    private int[][] NumberVertices(double[] parameters, Workers workers)
    {
        var faces = polytope.Faces;
        int[][] owners = Array.ConvertAll(faces, Owners);
        int points = LatticeIndex(level + 1, 0, 0);
        int[][] numbers = Array.ConvertAll(faces, _ => GC.AllocateUninitializedArray<int>(points));
        var next = new long[(faces.Length * (level + 1)) + 1];
        int OwnerOf(int face, ReadOnlySpan<int> weights) =>
            owners[face][Math.Sign(weights[0]) + (2 * Math.Sign(weights[1])) + (4 * Math.Sign(weights[2]))];

        ForPoints(workers, (layer, face, _, weights) => next[layer + 1] += OwnerOf(face, weights) == face ? 1 : 0);
        workers.Accumulate(next);
        ForPoints(workers, (layer, face, index, weights) =>
        {
            if (OwnerOf(face, weights) == face)
            {
                int vertex = numbers[face][index] = (int)next[layer]++;
                Place(faces[face], weights, parameters.AsSpan(vertex * (Dimension + 1), Dimension + 1));
            }
        });
        ForPoints(workers, (_, face, index, weights) =>
        {
            if (OwnerOf(face, weights) is var owner && owner != face)
            {
                numbers[face][index] = numbers[owner][IndexIn(faces[owner], faces[face], weights)];
            }
        });
        return numbers;
    }

    // For each subset of the corners of a face, as bits: the first face that has them all.
    private int[] Owners(int[] face) =>
    [
        .. Enumerable.Range(0, 1 << face.Length).Select(subset => Array.FindIndex(
            polytope.Faces, other => face.Where((_, corner) => ((subset >> corner) & 1) == 1).All(other.Contains))),
    ];

    // The lattice index, over the owner, of the point that has these weights over another face.
    private int IndexIn(int[] owner, int[] face, ReadOnlySpan<int> weights)
    {
        Span<int> own = [0, 0, 0];
        for (int corner = 0; corner < owner.Length; corner++)
        {
            own[corner] = Array.IndexOf(face, owner[corner]) is >= 0 and int place ? weights[place] : 0;
        }

        return LatticeIndex(own[0] + own[1] + own[2], own[1] + own[2], own[2]);
    }

    // Visits each lattice point with its layer, counted over all faces, its face, its index and its weights.
    private void ForPoints(Workers workers, Action<int, int, int, ReadOnlySpan<int>> visit) =>
        workers.For(polytope.Faces.Length * (level + 1), LayersPerChunk, (start, end) =>
        {
            for (int layer = start; layer < end; layer++)
            {
                var (face, a) = Math.DivRem(layer, level + 1);
                for (int b = 0, index = LatticeIndex(a, 0, 0); b <= a; b++)
                {
                    for (int c = 0; c <= (Dimension == 2 ? 0 : b); c++)
                    {
                        visit(layer, face, index++, [a - b, b - c, c]);
                    }
                }
            }
        });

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
