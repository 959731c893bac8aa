using System.Runtime.CompilerServices;
using MklTE.Assembly;
using MklTE.Meshing;

namespace MklTE.Results;

/// <summary>Finds the nodes of the mesh as it was given among those of the elements.</summary>
internal sealed class GivenNodes
{
    public const int None = -1;

    /// <summary>Two points are one if they differ by this share of a cell's edge.</summary>
    private const double Coincident = 1e-7;

    private readonly NodalMesh nodal;
    private readonly Mesh mesh;
    private readonly CellOrigins origins;
    private readonly Dictionary<int, (int Cell, Point3 Reference)> between = [];

    public GivenNodes(NodalMesh nodal, Mesh mesh, CellOrigins origins)
    {
        (this.nodal, this.mesh, this.origins) = (nodal, mesh, origins);
        Matches = new int[origins.GivenPoints.Length / mesh.Dimension];
        Array.Fill(Matches, None);
        Match();
        if (Matches.Contains(None))
        {
            LocateTheRest();
        }
    }

    /// <summary>For each given node, the node of the elements at its place, or <see cref="None"/>.</summary>
    public int[] Matches { get; }

    /// <summary>Whether a given node belongs to a cell that was solved on.</summary>
    public bool IsUsed(int given) => Matches[given] != None || between.ContainsKey(given);

    /// <summary>
    /// A field at each given node, NaN at the unused ones. A used node that has no match, such as the middle of an
    /// edge under linear elements, gets the value of the field's polynomial.
    /// </summary>
    public double[] Values(double[] field)
    {
        double[] values = Array.ConvertAll(Matches, node => node == None ? double.NaN : field[node]);
        var basis = new LagrangeBasis(nodal.Dimension, nodal.Order);
        var weights = new double[basis.Count];
        foreach (var (given, (cell, reference)) in between)
        {
            basis.Evaluate([reference.X, reference.Y, reference.Z], weights, gradients: []);
            values[given] = 0;
            for (int i = 0; i < weights.Length; i++)
            {
                values[given] += weights[i] * field[nodal.Cell(cell)[i]];
            }
        }

        return values;
    }

    private Point3 Given(int node) => Point3.At(origins.GivenPoints, mesh.Dimension, node);

    // Looking within the cell of origin keeps the two sides of a crack apart.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Match()
    {
        var isDone = new bool[nodal.NodeCount];
        for (int cell = 0; cell < nodal.CellCount; cell++)
        {
            foreach (int node in nodal.Cell(cell))
            {
                if (!isDone[node])
                {
                    isDone[node] = true;
                    Match(node, cell);
                }
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Match(int node, int cell)
    {
        double edge = (Point3.At(mesh, mesh.Cell(cell)[1]) - Point3.At(mesh, mesh.Cell(cell)[0])).MaxNorm;
        var point = Point3.Of(nodal.Point(node));
        foreach (int given in origins.GivenCells.Cell(origins.Places[cell]))
        {
            if (Matches[given] == None && (Given(given) - point).MaxNorm <= Coincident * edge)
            {
                Matches[given] = node;
                return;
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void LocateTheRest()
    {
        var shape = origins.GivenCells.Shape;
        var basis = new LagrangeBasis(mesh.Dimension, shape.Order);
        var pieces = new int[origins.GivenCells.Count];
        Array.ForEach(origins.Places, place => pieces[place]++);
        for (int cell = 0; cell < nodal.CellCount; cell++)
        {
            var nodes = origins.GivenCells.Cell(origins.Places[cell]);
            for (int local = 0; local < nodes.Length; local++)
            {
                if (Matches[nodes[local]] != None)
                {
                    continue;
                }

                // Linear elements take a curved cell as straight, and its nodes with it.
                var point = nodal.Order == 1 && pieces[origins.Places[cell]] == 1
                    ? Straightened(nodes, basis.Lattice(shape.BasisNodes?[local] ?? local), shape.Order)
                    : Given(nodes[local]);
                bool isCurved = nodal.Order > 1 && mesh.Curved?.IsCurved(cell) == true;
                KeepDeepest(nodes[local], cell, ReferencePoint.Of(mesh, cell, point, isCurved));
            }
        }
    }

    private Point3 Straightened(ReadOnlySpan<int> nodes, ReadOnlySpan<int> lattice, int order)
    {
        Point3 point = default;
        for (int corner = 0; corner < lattice.Length; corner++)
        {
            point += (double)lattice[corner] / order * Given(nodes[corner]);
        }

        return point;
    }

    private void KeepDeepest(int given, int cell, Point3 reference)
    {
        double sofar = between.TryGetValue(given, out var best)
            ? ReferencePoint.Depth(best.Reference)
            : double.NegativeInfinity;
        if (ReferencePoint.Depth(reference) > sofar)
        {
            between[given] = (cell, reference);
        }
    }
}
