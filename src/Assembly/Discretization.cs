using MklTE.Algebra;
using MklTE.Meshing;

namespace MklTE.Assembly;

/// <summary>A problem on one mesh as a pencil, and the way back from its eigenvectors to the fields w and v.</summary>
internal sealed class Discretization
{
    private readonly Contrast mixedCase;

    /// <summary>Checks that the problem is well posed and that the pencil can express it, then assembles.</summary>
    public Discretization(Mesh mesh, Media media, int order, PencilKind kind, Workers workers)
    {
        if (order > 1 && kind != PencilKind.TwoField)
        {
            throw new InputException(
                $"The {kind.Name()} pencil has linear elements only. Use --pencil two-field for a higher --order.");
        }

        MediaCheck.RequireValid(mesh, media, workers);
        IsClassical = MediaCheck.RequireBoundaryContrast(mesh, mesh.Topology(workers), media);
        mixedCase =
            kind == PencilKind.TwoField ? Contrast.None : MediaCheck.RequireMixedCase(mesh, media, kind, workers);
        Space = new(mesh, order, workers);
        RequireInteriorNodes(Space);
        Waves = WaveCensus.Of(mesh, media);

        var integrand =
            kind == PencilKind.Undeflated ? UndeflatedPencil.Coupling(media, mixedCase, mesh.Dimension) : media;
        using var forms = new NodeForms(Space, integrand, workers);
        Mass = forms.MassMatrix(workers);
        StiffestWave = Waves.LargestSquaredSpeed * forms.LargestRayleighQuotient();
        Pencil = kind switch
        {
            PencilKind.TwoField => TwoFieldPencil.Assemble(Space, forms, workers),
            PencilKind.Deflated => new DeflatedPencil(Space, forms, LengthScale(), mixedCase).Assemble(workers),
            _ => new UndeflatedPencil(Space, forms, LengthScale(), mixedCase, integrand).Assemble(workers),
        };
    }

    public LagrangeSpace Space { get; }

    public Pencil Pencil { get; }

    /// <summary>B[1] on all nodes.</summary>
    public CsrMatrix Mass { get; }

    public WaveCensus Waves { get; }

    /// <summary>About the largest λ of a single basis function, in either field.</summary>
    public double StiffestWave { get; }

    /// <summary>Whether A = I on some of the boundary. K then has a kernel as large as that boundary.</summary>
    public bool IsClassical { get; }

    /// <summary>
    /// For the two-field pencil, the body of each unknown: w = v = 1 on a body is in the kernel of K.
    /// </summary>
    public int[]? KernelBodies() => Pencil.Kind == PencilKind.TwoField
        ? [.. Space.BodyOfNode, .. Space.InteriorNodes.Select(node => Space.BodyOfNode[node])]
        : null;

    /// <summary>The fields of an eigenvector, with ‖w‖² + ‖v‖² = 1 in L² and the largest entry of w positive.</summary>
    public (double[] W, double[] V) Mode(double lambda, double[] x)
    {
        var (w, v) = Pencil.Kind == PencilKind.TwoField
            ? TwoFieldPencil.Fields(Space, x)
            : MixedPencil.Fields(Space, Pencil, mixedCase, lambda, x);
        double squaredNorm = 0, largest = 0;
        for (int node = 0; node < w.Length; node++)
        {
            var columns = Mass.ColumnsOf(node);
            var values = Mass.ValuesOf(node);
            double massW = 0, massV = 0;
            for (int j = 0; j < columns.Length; j++)
            {
                massW += values[j] * w[columns[j]];
                massV += values[j] * v[columns[j]];
            }

            squaredNorm += (w[node] * massW) + (v[node] * massV);
            largest = Math.Abs(w[node]) > Math.Abs(largest) ? w[node] : largest;
        }

        double scale = Math.CopySign(1 / Math.Sqrt(squaredNorm), largest);
        for (int node = 0; node < w.Length; node++)
        {
            (w[node], v[node]) = (scale * w[node], scale * v[node]);
        }

        return (w, v);
    }

    // With w = v at every node of a body, the pencil has no finite eigenvalue there, or is singular.
    private static void RequireInteriorNodes(LagrangeSpace space)
    {
        var hasInterior = new bool[space.Topology.BodyCount];
        foreach (int node in space.InteriorNodes)
        {
            hasInterior[space.BodyOfNode[node]] = true;
        }

        if (Array.IndexOf(hasInterior, false) is >= 0 and int body)
        {
            string which = hasInterior.Length == 1
                ? "it has"
                : $"the body at {space.Point(Array.IndexOf(space.BodyOfNode, body)).Format(space.Mesh.Dimension)} has";
            throw new InputException(
                $"The mesh is too coarse: {which} no interior node. Add --refine 1 or more, or use a finer mesh.");
        }
    }

    private double LengthScale()
    {
        const int ExponentsKeptAtOne = 4;
        int exponent = (int)Math.Round(Math.Log2(Waves.Measure) / Waves.Dimension);
        return Math.Abs(exponent) <= ExponentsKeptAtOne ? 1 : Math.ScaleB(1, exponent);
    }
}
