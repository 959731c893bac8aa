using MklTE.Algebra;
using MklTE.Meshing;

namespace MklTE.Assembly;

/// <summary>All of a discrete problem that does not depend on its media: elements, pattern and coarse levels.</summary>
internal sealed class Discretization
{
    private readonly Workers steady;
    private CsrMatrix? graph;
    private CoarseLevels? levels;

    public Discretization(Mesh mesh, int order, Workers workers)
    {
        (Space, steady) = (new(mesh, order, workers), new(workers.Threads));
        graph = NodeGraph.Of(Space, workers);
    }

    public LagrangeSpace Space { get; }

    public Mesh Mesh => Space.Mesh;

    /// <summary>The pairs of nodes that share a cell: the pattern of every scalar matrix.</summary>
    public CsrMatrix Graph => graph ??= NodeGraph.Of(Space, steady);

    public CoarseLevels Levels => levels ??= new(Space, Graph, toHold: [], stiffness: null, steady);

    /// <summary>Lets go of what only the set-up of a solve needs. It is made again if it is asked for.</summary>
    public void Shed()
    {
        (graph, levels) = (null, null);
        Space.Topology.Shed();
    }

    /// <summary>
    /// With w = v at every node of a body, the pencil has no finite eigenvalue there, or is singular.
    /// </summary>
    public void RequireInteriorNodes()
    {
        var hasInterior = new bool[Space.Topology.BodyCount];
        for (int place = 0, left = hasInterior.Length; left > 0 && place < Space.InteriorNodes.Length; place++)
        {
            ref bool has = ref hasInterior[Space.BodyOfNode[Space.InteriorNodes[place]]];
            (left, has) = (has ? left : left - 1, true);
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
