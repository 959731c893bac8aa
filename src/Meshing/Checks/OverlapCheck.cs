using System.Runtime.CompilerServices;

namespace MklTE.Meshing.Checks;

/// <summary>
/// Just outside a boundary face there must be no cell. If there is one, two parts of the mesh overlap, or they touch
/// without sharing their faces, as at a hanging node. A probe is put beside the middle of each boundary face.
/// </summary>
internal sealed class OverlapCheck
{
    private const int CellsPerChunk = 8192;

    /// <summary>
    /// Consecutive cells lie together, so a group shares one search for probes. Most groups find none.
    /// </summary>
    private const int CellsPerGroup = 32;

    /// <summary>A probe on a face between two cells must not slip through by rounding.</summary>
    private const double Rounding = 1e-9;

    private readonly TracedMesh traced;
    private readonly bool cracksAreMeant;
    private readonly CellFace[] faces;
    private readonly Point3[] probes;
    private readonly BoxTree tree;

    private OverlapCheck(TracedMesh traced, bool cracksAreMeant, Workers workers)
    {
        (this.traced, this.cracksAreMeant) = (traced, cracksAreMeant);
        faces = traced.Mesh.Topology(workers).BoundaryFaces;

        // Where cracks are meant the probes move inside, and find overlaps only.
        probes = workers.Tabulate(
            faces.Length, face => Probe(faces[face], cracksAreMeant ? -CoincidenceCheck.Gap : CoincidenceCheck.Gap));
        tree = new(probes);
    }

    public static void Run(TracedMesh traced, CoincidentNodes coincident, Workers workers)
    {
        var check = new OverlapCheck(traced, coincident == CoincidentNodes.Keep, workers);
        workers.For(traced.Mesh.CellCount, CellsPerChunk, () => new List<int>(), (near, start, end) =>
        {
            for (int first = start; first < end; first += CellsPerGroup)
            {
                check.CheckGroup(first, Math.Min(end, first + CellsPerGroup), near);
            }
        });
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void CheckGroup(int start, int end, List<int> near)
    {
        var mesh = traced.Mesh;
        tree.Find(Box.Of(mesh, mesh.Cells.AsSpan((start * mesh.VerticesPerCell)..(end * mesh.VerticesPerCell))), near);
        if (near.Count > 4 * CellsPerGroup && end - start > 1)
        {
            CheckGroup(start, (start + end) / 2, near);
            CheckGroup((start + end) / 2, end, near);
            return;
        }

        for (int cell = start; cell < end && near.Count > 0; cell++)
        {
            var box = Box.Of(mesh, mesh.Cell(cell));
            foreach (int probe in near)
            {
                if (box.Holds(probes[probe]) && faces[probe].Cell != cell
                    && new StraightCell(mesh, cell).Depth(probes[probe], mesh.Dimension) >= -Rounding)
                {
                    throw Explain(faces[probe], cell);
                }
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Point3 Probe(CellFace face, double outward)
    {
        var mesh = traced.Mesh;
        var corners = mesh.Cell(face.Cell);
        Point3 opposite = Point3.At(mesh, corners[face.Opposite]), sum = default;
        foreach (int vertex in corners)
        {
            sum += Point3.At(mesh, vertex) - opposite;
        }

        return opposite + ((1 + outward) / mesh.Dimension * sum);
    }

    private InputException Explain(CellFace face, int cell)
    {
        bool overlap =
            cracksAreMeant
            || new StraightCell(traced.Mesh, cell).Depth(Probe(face, -CoincidenceCheck.Gap), traced.Mesh.Dimension)
                >= 0;
        const string Remedy = "Mesh the parts together (in Gmsh: BooleanFragments or Coherence)";
        return traced.CellError(
            [face.Cell, cell],
            overlap
                ? $"they overlap. {Remedy}."
                : "they touch without sharing a face, as at a hanging node or between meshes that do not match, which "
                    + $"makes a hidden crack. {Remedy}, or give `coincident = keep` if the crack is meant.",
            Probe(face, 0));
    }
}
