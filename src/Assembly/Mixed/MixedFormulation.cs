using System.Numerics;
using MklTE.Algebra;

namespace MklTE.Assembly;

/// <summary>The mixed scheme of Liu, Li and Zhang, deflated or not. Its multipliers leave K without a kernel.</summary>
internal sealed class MixedFormulation : Formulation
{
    private readonly Contrast contrast;

    private MixedFormulation(
        Discretization discrete, Media media, NodeForms forms, Contrast contrast, Media? coupling, Workers workers)
        : base(discrete, media, forms, workers)
    {
        this.contrast = contrast;
        MixedPencil rows = coupling is null
            ? new DeflatedPencil(Space, forms, LengthScale(), contrast)
            : new UndeflatedPencil(Space, forms, LengthScale(), contrast, coupling);
        (Pencil, Mass) = (rows.Assemble(workers), new(Space, forms, workers));
    }

    public override Pencil Pencil { get; }

    protected override NodalMass Mass { get; }

    public static MixedFormulation Of(PencilKind kind, Discretization discrete, Media media, Workers workers)
    {
        var mesh = discrete.Mesh;
        if (discrete.Space.Basis.Order > 1)
        {
            throw new InputException(
                $"The {kind.Name()} pencil has linear elements only. Use `pencil = two-field` for a higher `order`.");
        }

        RequirePaperProblem(kind, media);
        MediaCheck.RequireValid(mesh, media, workers);
        MediaCheck.RequireBoundaryContrast(mesh, media, workers);
        var contrast = MediaCheck.RequireMixedCase(mesh, media, kind, workers);
        discrete.RequireInteriorNodes();

        var coupling = kind == PencilKind.Undeflated
            ? UndeflatedPencil.Coupling(media, contrast, mesh.Dimension)
            : null;
        using var forms = new NodeForms(discrete, coupling ?? media, FormWeights.OfMedium, workers);
        return new(discrete, media, forms, contrast, coupling, workers);
    }

    public override EigenProblem ForFactors(Workers workers) =>
        new(new(Pencil.K, Pencil.M), KnownKernel.None) { Ceiling = Ceiling };

    public override ModeFields Fields(double lambda, double[] x) =>
        MixedPencil.Fields(Space, Pencil, contrast, lambda, x);

    // The fields depend on λ through σ/λ alone, so that quotient takes the place of σ.
    protected override ComplexModeFields Fields(Complex lambda, double[] real, double[] imaginary)
    {
        var sigma = Pencil.Field("sigma");
        (real, imaginary) = ([.. real], [.. imaginary]);
        for (int i = sigma.Start; i < sigma.Start + sigma.Count; i++)
        {
            var quotient = new Complex(real[i], imaginary[i]) / lambda;
            (real[i], imaginary[i]) = (quotient.Real, quotient.Imaginary);
        }

        return base.Fields(Complex.One, real, imaginary);
    }

    private static void RequirePaperProblem(PencilKind kind, Media media)
    {
        if (media.IsElastic || media.Background is not null || media.Conductivity is not null)
        {
            throw new InputException($"The {kind.Name()} pencil needs scalar waves with the background A = I, n = 1 "
                + "and no conductivity. Use `pencil = two-field`, which takes this problem.");
        }
    }

    private double LengthScale()
    {
        const int ExponentsKeptAtOne = 4;
        int exponent = (int)Math.Round(Math.Log2(Waves.Measure) / Waves.Dimension);
        return Math.Abs(exponent) <= ExponentsKeptAtOne ? 1 : Math.ScaleB(1, exponent);
    }
}
