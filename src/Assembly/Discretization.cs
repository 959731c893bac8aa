using MklTE.Algebra;
using MklTE.Meshing;

namespace MklTE.Assembly;

/// <summary>A problem on one mesh as a pencil, and the way back from its eigenvectors to the fields w and v.</summary>
internal sealed class Discretization
{
    private readonly Media media;
    private readonly Workers workers;
    private readonly Contrast mixedCase;
    private Pencil? pencil;
    private double[]? indexErrors;
    private (CsrMatrix K, CsrMatrix M)? differences;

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
        using var forms = new NodeForms(Space, integrand, workers, lessBackground: IsClassical);
        (this.media, this.workers, Kind) = (media, workers, kind);
        Mass = forms.MassMatrix(workers);
        Survey = ContrastSurvey.Of(Space, forms, workers);
        StiffestWave = Waves.LargestSquaredSpeed * Survey.LargestRayleighQuotient;
        if (IsClassical)
        {
            differences = DifferencePencil.Assemble(Space, forms, workers);
            return;
        }

        Definite = kind == PencilKind.TwoField ? TwoFieldPencil.Definite(Space, forms, workers) : null;
        pencil = kind switch
        {
            PencilKind.TwoField => TwoFieldPencil.Assemble(Space, forms, workers),
            PencilKind.Deflated => new DeflatedPencil(Space, forms, LengthScale(), mixedCase).Assemble(workers),
            _ => new UndeflatedPencil(Space, forms, LengthScale(), mixedCase, integrand).Assemble(workers),
        };
    }

    public LagrangeSpace Space { get; }

    public PencilKind Kind { get; }

    /// <summary>The pencil as users get it. The classical case is not solved in this form, and assembles it late.</summary>
    public Pencil Pencil => pencil ??= AssembleTwoFields();

    /// <summary>The two-field pencil in the unknowns v and w − v.</summary>
    public (CsrMatrix K, CsrMatrix M) Differences => differences ??= AssembleDifferences();

    /// <summary>For multigrid; null where that does not apply.</summary>
    public DefiniteRows? Definite { get; }

    /// <summary>Whether a direct solve needs <see cref="Differences"/> to keep its digits.</summary>
    public bool HasWeakContrast => Kind == PencilKind.TwoField && Survey.AnyBodyHas(BodyContrast.WeakBoundary);

    /// <summary>Whether the medium is the same everywhere.</summary>
    public bool IsUniform =>
        Space.Mesh.Regions.AsSpan() is var regions && !regions.ContainsAnyExcept(regions[0])
            ? media.Of(regions[0]).Constant is not null
            : Space.Mesh.Regions.Distinct().Select(region => media.Of(region).Constant).Distinct().ToList() is [not null];

    public int Unknowns => pencil?.Size ?? Differences.K.RowCount;

    public long Nonzeros => pencil?.K.Nonzeros ?? TwoFieldPencil.CountNonzeros(Space, Mass);

    public ContrastSurvey Survey { get; }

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
    public int[]? KernelBodies() => Kind == PencilKind.TwoField
        ? [.. Space.BodyOfNode, .. Space.InteriorNodes.Select(node => Space.BodyOfNode[node])]
        : null;

    /// <summary>By how much the mesh may have ∫(n − 1) over a body wrong.</summary>
    public double IndexIntegralError(int body) =>
        Survey.Bodies[body].HasFlag(BodyContrast.IndexOfBothSigns)
            ? (indexErrors ??= IndexIntegral.Errors(Space, media, workers))[body]
            : 0;

    /// <summary>The fields of an eigenvector, with ‖w‖² + ‖v‖² = 1 in L² and the largest entry of w positive.</summary>
    public (double[] W, double[] V) Mode(double lambda, double[] x)
    {
        var (w, v) = Kind == PencilKind.TwoField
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

    private Pencil AssembleTwoFields()
    {
        using var forms = new NodeForms(Space, media, new(workers.Threads));
        return TwoFieldPencil.Assemble(Space, forms, new(workers.Threads));
    }

    private (CsrMatrix, CsrMatrix) AssembleDifferences()
    {
        using var forms = new NodeForms(Space, media, workers, lessBackground: true);
        return DifferencePencil.Assemble(Space, forms, workers);
    }

    private double LengthScale()
    {
        const int ExponentsKeptAtOne = 4;
        int exponent = (int)Math.Round(Math.Log2(Waves.Measure) / Waves.Dimension);
        return Math.Abs(exponent) <= ExponentsKeptAtOne ? 1 : Math.ScaleB(1, exponent);
    }
}
