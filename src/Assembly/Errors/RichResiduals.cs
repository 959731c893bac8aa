using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace MklTE.Assembly;

/// <summary>What (S − λB) leaves of the fields of some modes, tested with the elements of one order more.</summary>
internal sealed class RichResiduals
{
    /// <summary>So many cells are integrated in parallel, and then added up in their order.</summary>
    private const int CellsPerRound = 2048, CellsPerChunk = 32;

    private readonly RicherSpace spaces;
    private readonly Media media;
    private readonly (double Lambda, ModeFields Fields)[] modes;
    private readonly (double W, double V)[] atNodes;
    private readonly (double Inconsistency, double Energy)[] inCells;

    public RichResiduals(RicherSpace spaces, Media media, (double, ModeFields)[] modes, Workers workers)
    {
        (this.spaces, this.media, this.modes) = (spaces, media, modes);
        var (rich, ownElement) = (spaces.Rich, new ReferenceElement(spaces.Own.Basis));
        atNodes = new (double, double)[checked(rich.NodeCount * modes.Length)];
        inCells = new (double, double)[checked(rich.Mesh.CellCount * modes.Length)];
        SignedMasses = new double[modes.Length];
        var round = new CellResidual[Math.Min(CellsPerRound, rich.Mesh.CellCount)][];
        for (int first = 0; first < rich.Mesh.CellCount; first += CellsPerRound)
        {
            int count = Math.Min(CellsPerRound, rich.Mesh.CellCount - first);
            workers.For(
                count,
                CellsPerChunk,
                () => (Rich: Integrator(rich, spaces.Element), Own: Integrator(spaces.Own, ownElement)),
                (integrators, start, end) =>
                {
                    for (int place = start; place < end; place++)
                    {
                        round[place] = OnCell(first + place, integrators.Rich, integrators.Own);
                    }
                });
            for (int place = 0; place < count; place++)
            {
                Add(first + place, round[place]);
            }
        }
    }

    /// <summary>xᵀMx for each mode.</summary>
    public double[] SignedMasses { get; }

    /// <summary>Of the equations for w and for v. On the boundary only their difference should vanish.</summary>
    public (double W, double V) At(int richNode, int mode) => atNodes[(richNode * modes.Length) + mode];

    /// <summary>How much xᵀ(K − λM)x on a cell changes with a finer quadrature.</summary>
    public double Inconsistency(int cell, int mode) => inCells[(cell * modes.Length) + mode].Inconsistency;

    /// <summary>The terms of xᵀ(K − λM)x on a cell, all counted positive.</summary>
    public double Energy(int cell, int mode) => inCells[(cell * modes.Length) + mode].Energy;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static CellResidual Apply(
        ReadOnlySpan<Vector256<double>> pairs, ReadOnlySpan<Vector256<double>> fields, double lambda)
    {
        var (loads, forms) = (new (double, double)[fields.Length], Vector256<double>.Zero);
        for (int i = 0; i < fields.Length; i++)
        {
            var sum = Vector256<double>.Zero;
            for (int j = 0; j < fields.Length; j++)
            {
                sum += pairs[CellIntegrator.PairIndex(i, j)] * fields[j];
            }

            loads[i] = (sum[0] - (lambda * sum[2]), sum[1] - (lambda * sum[3]));
            forms += fields[i] * sum;
        }

        double mass = forms[2] - forms[3], energy = forms[0] + forms[1] + (lambda * (forms[2] + forms[3]));
        return new(loads, forms[0] - forms[1] - (lambda * mass), mass, energy);
    }

    private CellIntegrator Integrator(LagrangeSpace space, ReferenceElement element) =>
        new(space, element, media, FormWeights.OfMedium);

    // The fields lie in the lanes of the forms that act on them: w, v, w, v.
    private CellResidual[] OnCell(int cell, CellIntegrator rich, CellIntegrator own)
    {
        var mesh = spaces.Own.Mesh;
        bool isExact = media.Of(mesh.Regions[cell]).Constant is not null && mesh.Curved?.IsCurved(cell) != true;
        var richPairs = rich.Integrate(cell);
        var ownPairs = isExact ? [] : own.Integrate(cell);
        var nodes = spaces.Own.NodesOf(cell);
        Span<double> w = stackalloc double[nodes.Length], v = stackalloc double[nodes.Length];
        Span<Vector256<double>> ownFields = stackalloc Vector256<double>[nodes.Length];
        Span<Vector256<double>> richFields = stackalloc Vector256<double>[spaces.Rich.Basis.Count];
        var residuals = new CellResidual[modes.Length];
        foreach (var (mode, (lambda, fields)) in modes.Index())
        {
            for (int i = 0; i < nodes.Length; i++)
            {
                (w[i], v[i]) = (fields.W[nodes[i]], fields.V[nodes[i]]);
                ownFields[i] = Vector256.Create(w[i], v[i], w[i], v[i]);
            }

            for (int i = 0; i < richFields.Length; i++)
            {
                var pair = Vector128.Create(spaces.Embedded(i, w), spaces.Embedded(i, v));
                richFields[i] = Vector256.Create(pair, pair);
            }

            residuals[mode] = Apply(richPairs, richFields, lambda);
            double change = isExact ? 0 : residuals[mode].Form - Apply(ownPairs, ownFields, lambda).Form;
            inCells[(cell * modes.Length) + mode] = (Math.Abs(change), residuals[mode].Energy);
        }

        return residuals;
    }

    private void Add(int cell, CellResidual[] residuals)
    {
        var nodes = spaces.Rich.NodesOf(cell);
        foreach (var (mode, (loads, _, mass, _)) in residuals.Index())
        {
            SignedMasses[mode] += mass;
            for (int i = 0; i < nodes.Length; i++)
            {
                ref var sum = ref atNodes[(nodes[i] * modes.Length) + mode];
                sum = (sum.W + loads[i].W, sum.V + loads[i].V);
            }
        }
    }

    private readonly record struct CellResidual((double W, double V)[] Loads, double Form, double Mass, double Energy);
}
