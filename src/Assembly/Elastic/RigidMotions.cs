using MklTE.Algebra;
using MklTE.Meshing;

namespace MklTE.Assembly;

/// <summary>The translations and rotations of each body. With w = v they are the null vectors of K.</summary>
internal static class RigidMotions
{
    /// <summary>As vectors of the two-field pencil, or of the pencil in v and w − v.</summary>
    public static BodyVectors Of(LagrangeSpace space, bool inDifferences, Workers workers)
    {
        int dimension = space.Mesh.Dimension, count = dimension * (dimension + 1) / 2;
        int[] bodies = Components.Repeat(
            TwoFieldPencil.Bodies(space.BodyOfNode, space.InteriorNodes, workers), dimension, workers);

        // A rotation about a far point would be all but a translation.
        var pivots = new Point3[space.Topology.BodyCount];
        Array.ForEach(space.BoundaryNodes, node => pivots[space.BodyOfNode[node]] = space.Point(node));
        double Entry(int motion, int unknown)
        {
            var (slot, axis) = Math.DivRem(unknown, dimension);
            int node = slot < space.NodeCount ? slot : space.InteriorNodes[slot - space.NodeCount];
            var arm = space.Point(node) - pivots[space.BodyOfNode[node]];
            return inDifferences && slot >= space.NodeCount ? 0
                : motion < dimension ? Axis(motion)[axis]
                : Axis(dimension == 2 ? 2 : motion - 3).Cross(arm)[axis];
        }

        double[] Column(int motion) => workers.Tabulate(bodies.Length, unknown => Entry(motion, unknown));
        return BodyVectors.Of(bodies, _ => count, [.. Enumerable.Range(0, count).Select(Column)], workers);
    }

    /// <summary>Refuses a body with parts that share no face. They could turn against each other for free.</summary>
    public static void RequireNoHinges(Mesh mesh, Workers workers)
    {
        var (topology, parts) = (mesh.Topology(workers), new DisjointSets(mesh.CellCount, workers));
        var vertexCells = topology.VertexCells;
        workers.For(mesh.CellCount, (start, end) =>
        {
            for (int cell = start; cell < end; cell++)
            {
                for (int opposite = 0; opposite < mesh.VerticesPerCell; opposite++)
                {
                    parts.Join(cell, FaceNeighbour.Of(mesh, vertexCells, new(cell, opposite))?.Cell ?? cell);
                }
            }
        });

        var (partOf, count) = parts.Number();
        if (count > topology.BodyCount)
        {
            int joint = Enumerable.Range(0, mesh.VertexCount)
                .First(vertex => vertexCells.CellsOf(vertex).ToArray().DistinctBy(cell => partOf[cell]).Count() > 1);
            throw new InputException(
                $"Two parts of the solid touch at {Point3.At(mesh, joint).Format(mesh.Dimension)} but share no "
                + $"{(mesh.Dimension == 2 ? "edge" : "face")}, so they could turn there like a hinge. "
                + "Let them overlap, or move them apart.");
        }
    }

    private static Point3 Axis(int axis) => new(axis == 0 ? 1 : 0, axis == 1 ? 1 : 0, axis == 2 ? 1 : 0);
}
