using MklTE.Algebra;
using MklTE.Meshing;

namespace MklTE.Assembly;

/// <summary>All of a discrete problem that does not depend on its media: elements, pattern and coarse levels.</summary>
internal sealed class Discretization
{
    public Discretization(Mesh mesh, int order, Workers workers)
    {
        Space = new(mesh, order, workers);
        Graph = NodeGraph.Of(Space, workers);
        Levels = new(Space, Graph, toHold: []);
    }

    public LagrangeSpace Space { get; }

    public Mesh Mesh => Space.Mesh;

    /// <summary>The pairs of nodes that share a cell: the pattern of every scalar matrix.</summary>
    public CsrMatrix Graph { get; }

    public CoarseLevels Levels { get; }

    /// <summary>
    /// With w = v at every node of a body, the pencil has no finite eigenvalue there, or is singular.
    /// </summary>
    public void RequireInteriorNodes()
    {
        var hasInterior = new bool[Space.Topology.BodyCount];
        foreach (int node in Space.InteriorNodes)
        {
            hasInterior[Space.BodyOfNode[node]] = true;
        }

        if (Array.IndexOf(hasInterior, false) is >= 0 and int body)
        {
            string which = hasInterior.Length == 1
                ? "it has"
                : $"the body at {Space.Point(Array.IndexOf(Space.BodyOfNode, body)).Format(Mesh.Dimension)} has";
            throw new InputException(
                $"The mesh is too coarse: {which} no interior node. Add `refine = 1` or more, or use a finer mesh.");
        }
    }
}
