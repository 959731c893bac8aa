using System.Numerics;
using MklTE.Algebra;

namespace MklTE.Assembly;

/// <summary>Nodal values with ‖w‖² + ‖v‖² = 1 in L², and the largest entry of w positive.</summary>
internal sealed record ModeFields(double[] W, double[] V)
{
    /// <summary>∫ n w² − v², which is xᵀMx. It is not stored.</summary>
    public double SignedMass { get; init; }

    /// <summary>The numbers of each node, which follow each other: one, or the components of a displacement.</summary>
    public int Components { get; init; } = 1;
}

/// <summary>A formulation to which multigrid applies.</summary>
internal interface ICoarsenable
{
    /// <summary>The pencil with its kernel, and how to coarsen it.</summary>
    (EigenProblem Problem, Coarsening Coarsening) ForMultigrid(Workers workers);
}

/// <summary>
/// One way to write a transmission problem as a pencil K x = λ M x, assembled for given media. The solvers see
/// nothing else of the physics.
/// </summary>
internal abstract class Formulation
{
    /// <summary>
    /// The eigenvalues of either field alone end at a few times those of its stiffest basis function.
    /// </summary>
    private const double CeilingFactor = 100;

    /// <summary>The forms are those that the pencil is made from. They are not kept.</summary>
    protected Formulation(Discretization discrete, Media media, NodeForms forms, Workers workers)
        : this(discrete, media, forms.LargestRayleighQuotient(workers), workers)
    {
    }

    /// <summary>The quotient is the largest of a basis function in the background.</summary>
    protected Formulation(Discretization discrete, Media media, double rayleighQuotient, Workers workers)
    {
        (Discrete, Waves, Steady) = (discrete, WaveCensus.Of(discrete.Mesh, media, workers), new(workers.Threads));
        Ceiling = CeilingFactor * Waves.LargestSquaredSpeed * rayleighQuotient;
    }

    public Discretization Discrete { get; }

    public WaveCensus Waves { get; }

    /// <summary>A warning, if these elements suit the media badly.</summary>
    public string? Caution { get; protected init; }

    /// <summary>The pencil as it is exported and stored.</summary>
    public abstract Pencil Pencil { get; }

    public virtual int Unknowns => Pencil.Size;

    /// <summary>Of its K.</summary>
    public virtual long Nonzeros => Pencil.K.Nonzeros;

    protected LagrangeSpace Space => Discrete.Space;

    /// <summary>What has converged is kept even after a cancellation, so these workers ignore it.</summary>
    protected Workers Steady { get; }

    protected abstract NodalMass Mass { get; }

    /// <summary>See <see cref="EigenProblem.Ceiling"/>.</summary>
    protected double Ceiling { get; }

    /// <summary>The mean of n − 1 around each node; null where n = 1.</summary>
    protected virtual float[]? IndexExcess => null;

    /// <summary>
    /// Checks that the problem is well posed and that the pencil can express it, then assembles. The solver that is
    /// expected only says which form is made at once.
    /// </summary>
    public static Formulation Assemble(
        PencilKind kind, Discretization discrete, Media media, Workers workers, bool forMultigrid = false) =>
        kind switch
        {
            PencilKind.TwoField when media.IsElastic => ElasticFormulation.Of(discrete, media, forMultigrid, workers),
            PencilKind.TwoField => TwoFieldFormulation.Of(discrete, media, forMultigrid, workers),
            PencilKind.Deflated or PencilKind.Undeflated => MixedFormulation.Of(kind, discrete, media, workers),
            _ => throw new ArgumentOutOfRangeException(nameof(kind)),
        };

    /// <summary>The pencil with its kernel, in the unknowns that suit a factorization.</summary>
    public abstract EigenProblem ForFactors(Workers workers);

    /// <summary><see cref="Pencil"/> itself with its kernel, for eigenvectors in the unknowns that users see.</summary>
    public virtual EigenProblem InStatedUnknowns(Workers workers) => ForFactors(workers);

    /// <summary>What <see cref="Pencil"/> would be for slightly different media, in the same unknowns.</summary>
    public virtual Pencil PencilFor(Media other, Workers workers) =>
        Assemble(Pencil.Kind, Discrete, other, workers).Pencil;

    /// <summary>
    /// The normalized fields of a complex eigenvector, given by its real and imaginary parts. The largest entry of w is
    /// real.
    /// </summary>
    public ComplexModeFields Mode(Complex lambda, double[] real, double[] imaginary)
    {
        var (re, im) = Fields(lambda, real, imaginary);
        (double Plain, double Signed) Products(ModeFields a, ModeFields b) => Mass.Products(a, b, IndexExcess, Steady);
        var (ofReal, ofImaginary) = (Products(re, re), Products(im, im));
        double squaredNorm = ofReal.Plain + ofImaginary.Plain;
        var signedMass =
            new Complex(ofReal.Signed - ofImaginary.Signed, Products(re, im).Signed + Products(im, re).Signed);

        int peak = Peak(re.W.Length, entry => double.Hypot(re.W[entry], im.W[entry]));
        var largest = new Complex(re.W[peak], im.W[peak]);
        var factor = Complex.Conjugate(largest) / (largest.Magnitude * Math.Sqrt(squaredNorm));
        ModeFields Combined(double a, double b) => new(
            Steady.Tabulate(re.W.Length, node => (a * re.W[node]) + (b * im.W[node])),
            Steady.Tabulate(re.V.Length, node => (a * re.V[node]) + (b * im.V[node])))
        {
            SignedMass = signedMass.Magnitude / squaredNorm,
            Components = re.Components,
        };

        return new(Combined(factor.Real, -factor.Imaginary), Combined(factor.Imaginary, factor.Real));
    }

    /// <summary>The normalized fields of an eigenvector of <see cref="Pencil"/>.</summary>
    public ModeFields Mode(double lambda, double[] x)
    {
        var fields = Fields(lambda, x);
        var ((w, v), (squaredNorm, signedMass)) = (fields, Mass.Products(fields, fields, IndexExcess, Steady));
        double scale = Math.CopySign(1 / Math.Sqrt(squaredNorm), w[Peak(w.Length, entry => Math.Abs(w[entry]))]);
        Steady.For(w.Length, (start, end) =>
        {
            for (int node = start; node < end; node++)
            {
                (w[node], v[node]) = (scale * w[node], scale * v[node]);
            }
        });
        return fields with { SignedMass = signedMass / squaredNorm };
    }

    /// <summary>New arrays with the values of w and v at the nodes, at any scale.</summary>
    public abstract ModeFields Fields(double lambda, double[] x);

    /// <summary>The same for a complex eigenvector. Override it if the fields depend on λ.</summary>
    protected virtual ComplexModeFields Fields(Complex lambda, double[] real, double[] imaginary) =>
        new(Fields(lambda.Real, real), Fields(lambda.Real, imaginary));

    // The first entry with the largest size.
    private int Peak(int count, Func<int, double> size) =>
        Steady.Map(count, (start, end) => Enumerable.Range(start, end - start).MaxBy(size)).MaxBy(size);
}
