using System.Numerics;
using MklTE.Algebra;

namespace MklTE.Assembly;

/// <summary>Nodal values with ‖w‖² + ‖v‖² = 1 in L², and the largest entry of w positive.</summary>
internal sealed record ModeFields(double[] W, double[] V)
{
    /// <summary>∫ n w² − v², which is xᵀMx. It is not stored.</summary>
    public double SignedMass { get; init; }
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

    private readonly CsrMatrix mass;

    /// <summary>The forms are those that the pencil is made from. They are not kept.</summary>
    protected Formulation(Discretization discrete, Media media, NodeForms forms, Workers workers)
    {
        (Discrete, Waves, mass) = (discrete, WaveCensus.Of(discrete.Mesh, media), forms.MassMatrix(workers));
        Ceiling = CeilingFactor * Waves.LargestSquaredSpeed * forms.LargestRayleighQuotient(workers);
    }

    public Discretization Discrete { get; }

    public WaveCensus Waves { get; }

    /// <summary>The pencil as it is exported and stored.</summary>
    public abstract Pencil Pencil { get; }

    public virtual int Unknowns => Pencil.Size;

    /// <summary>Of its K.</summary>
    public virtual long Nonzeros => Pencil.K.Nonzeros;

    protected LagrangeSpace Space => Discrete.Space;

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
            PencilKind.TwoField => TwoFieldFormulation.Of(discrete, media, forMultigrid, workers),
            PencilKind.Deflated or PencilKind.Undeflated => MixedFormulation.Of(kind, discrete, media, workers),
            _ => throw new ArgumentOutOfRangeException(nameof(kind)),
        };

    /// <summary>The pencil with its kernel, in the unknowns that suit a factorization.</summary>
    public abstract EigenProblem ForFactors(Workers workers);

    /// <summary>The same for multigrid, and how to coarsen it. Null where multigrid does not apply.</summary>
    public virtual (EigenProblem Problem, Coarsening Coarsening)? ForMultigrid(Workers workers) => null;

    /// <summary><see cref="Pencil"/> itself with its kernel, for eigenvectors in the unknowns that users see.</summary>
    public virtual EigenProblem InStatedUnknowns(Workers workers) => ForFactors(workers);

    /// <summary>What <see cref="Pencil"/> would be for slightly different media, in the same unknowns.</summary>
    public virtual Pencil PencilFor(Media other, Workers workers) =>
        Assemble(Pencil.Kind, Discrete, other, workers).Pencil;

    /// <summary>The normalized fields of a complex eigenvector, given by its real and imaginary parts.</summary>
    public ComplexModeFields Mode(Complex lambda, double[] real, double[] imaginary) =>
        Fields(lambda, real, imaginary).Normalized(mass, IndexExcess);

    /// <summary>The normalized fields of an eigenvector of <see cref="Pencil"/>.</summary>
    public ModeFields Mode(double lambda, double[] x)
    {
        var (w, v) = Fields(lambda, x);
        float[]? excess = IndexExcess;
        double squaredNorm = 0, signedMass = 0, largest = 0;
        for (int node = 0; node < w.Length; node++)
        {
            var columns = mass.ColumnsOf(node);
            var values = mass.ValuesOf(node);
            double massW = 0, massV = 0;
            for (int j = 0; j < columns.Length; j++)
            {
                massW += values[j] * w[columns[j]];
                massV += values[j] * v[columns[j]];
            }

            squaredNorm += (w[node] * massW) + (v[node] * massV);
            signedMass += ((1.0 + (excess?[node] ?? 0)) * w[node] * massW) - (v[node] * massV);
            largest = Math.Abs(w[node]) > Math.Abs(largest) ? w[node] : largest;
        }

        double scale = Math.CopySign(1 / Math.Sqrt(squaredNorm), largest);
        for (int node = 0; node < w.Length; node++)
        {
            (w[node], v[node]) = (scale * w[node], scale * v[node]);
        }

        return new(w, v) { SignedMass = signedMass / squaredNorm };
    }

    /// <summary>New arrays with the values of w and v at the nodes, at any scale.</summary>
    protected abstract ModeFields Fields(double lambda, double[] x);

    /// <summary>The same for a complex eigenvector. Override it if the fields depend on λ.</summary>
    protected virtual ComplexModeFields Fields(Complex lambda, double[] real, double[] imaginary) =>
        new(Fields(lambda.Real, real), Fields(lambda.Real, imaginary));
}
