using MklTE.Meshing;

namespace MklTE.Assembly;

/// <summary>
/// Each cell's share in the error of k. The pencil is symmetric, so δλ ≈ rᵀK⁻¹r / xᵀMx for the residual r one order up.
/// That is shared out among the cells, and each solves for its part with free sides, which can only overstate the
/// energy. The parts of w and v have opposite signs in δλ, and are added here with the same.
/// </summary>
internal sealed class CellErrors
{
    /// <summary>The residuals of more modes at once would take more memory than their solve did.</summary>
    private const int ModesAtOnce = 12;

    /// <summary>Under this |A − I| the errors of w and v nearly cancel, and that of w − v is what counts.</summary>
    private const double WeakContrast = 0.3;

    private const int CellsPerChunk = 64;

    private readonly RicherSpace spaces;
    private readonly Media media;

    /// <summary>At each rich node, the sum of <see cref="Stiffness"/> over its cells.</summary>
    private readonly (double W, double V)[] stiffnessAt;

    /// <summary>For each cell, the share of its measure by which it misses the true shape.</summary>
    private readonly double[] slivers;

    private CellErrors(LagrangeSpace space, Media media, Workers workers)
    {
        var mesh = space.Mesh;
        slivers = new double[mesh.CellCount];

        // Linear elements take the cells as straight.
        if (space.Basis.Order == 1 && mesh.Curved is not null)
        {
            foreach (var face in SurfaceFace.AllOf(mesh, workers).Where(face => face.MayBeCurved))
            {
                foreach (int cell in face.Cells)
                {
                    slivers[cell] += face.Sliver() / Math.Abs(Simplex.SignedMeasure(mesh, cell));
                }
            }

            space = new(new(mesh.Dimension, mesh.Points, mesh.Cells, mesh.Regions), order: 1, workers);
        }

        (spaces, this.media) = (new(space, workers), media);
        stiffnessAt = new (double, double)[spaces.Rich.NodeCount];
        for (int cell = 0; cell < space.Mesh.CellCount; cell++)
        {
            var (w, v) = Stiffness(Tensors(cell));
            foreach (int node in spaces.Rich.NodesOf(cell))
            {
                stiffnessAt[node] = (stiffnessAt[node].W + w, stiffnessAt[node].V + v);
            }
        }
    }

    /// <summary>[mode][cell], relative to k.</summary>
    public static double[][] Of(
        LagrangeSpace space, Media media, IEnumerable<(double Lambda, ModeFields Fields)> modes, Workers workers)
    {
        var errors = new CellErrors(space, media, workers);
        return [.. modes.Chunk(ModesAtOnce).SelectMany(batch => errors.Of(batch, workers))];
    }

    private static (double W, double V) Stiffness((SymmetricTensor W, SymmetricTensor V) tensors) =>
        (tensors.W.Xx + tensors.W.Yy + tensors.W.Zz, tensors.V.Xx + tensors.V.Yy + tensors.V.Zz);

    private static double Energy((CellProblem W, CellProblem V) problems, double[] w, double[] v, double contrast)
    {
        double ofV = problems.V.Energy(v), sum = problems.W.Energy(w) + ofV;
        if (contrast >= WeakContrast)
        {
            return sum;
        }

        // |e_w|² − |e_v|², with e_w = e_v + e_u. At a corner v may be so singular that only this is finite.
        double ofDifference = problems.W.Energy([.. w.Zip(v, (first, second) => first - second)]);
        return Math.Min(sum, (contrast * ofV) + (2 * Math.Sqrt(ofV * ofDifference)) + ofDifference);
    }

    // Those of the two fields, as the reference simplex sees them.
    private (SymmetricTensor W, SymmetricTensor V) Tensors(int cell)
    {
        var frame = CellFrame.Straight(spaces.Own.Mesh, cell);
        var tensor = media.AtCentroid(spaces.Own.Mesh, cell).Tensor;
        return (frame.PullBack(tensor), frame.PullBack(SymmetricTensor.Identity));
    }

    // The largest row sum of |A − I|.
    private double Contrast(int cell)
    {
        var mesh = spaces.Own.Mesh;
        var excess = media.AtCentroid(mesh, cell).Tensor - SymmetricTensor.Identity;
        var axes = Enumerable.Range(0, mesh.Dimension);
        return axes.Max(i => axes.Sum(j => Math.Abs(excess[i, j])));
    }

    private double[][] Of((double Lambda, ModeFields Fields)[] modes, Workers workers)
    {
        var residuals = new RichResiduals(spaces, media, modes, workers);
        double[][] errors = Array.ConvertAll(modes, _ => new double[spaces.Own.Mesh.CellCount]);
        CellProblem NewProblem() => new(spaces.Element, spaces.Rich.Basis.Count);
        void OnCells((CellProblem W, CellProblem V) problems, int start, int end)
        {
            for (int cell = start; cell < end; cell++)
            {
                var (tensors, contrast) = (Tensors(cell), Contrast(cell));
                problems.W.Factor(tensors.W);
                problems.V.Factor(tensors.V);
                for (int mode = 0; mode < modes.Length; mode++)
                {
                    var (w, v) = Loads(residuals, cell, mode, Stiffness(tensors));
                    double energy = Energy(problems, w, v, contrast) + residuals.Inconsistency(cell, mode)
                        + (slivers[cell] * residuals.Energy(cell, mode));
                    errors[mode][cell] = energy / (2 * modes[mode].Lambda * Math.Abs(residuals.SignedMasses[mode]));
                }
            }
        }

        workers.For(spaces.Own.Mesh.CellCount, CellsPerChunk, () => (NewProblem(), NewProblem()), OnCells);
        return errors;
    }

    // Stiffer cells take more of a node's residual. On the boundary the two fields share one.
    private (double[] W, double[] V) Loads(RichResiduals residuals, int cell, int mode, (double W, double V) stiffness)
    {
        var nodes = spaces.Rich.NodesOf(cell);
        var (w, v) = (new double[nodes.Length], new double[nodes.Length]);
        for (int i = 0; i < nodes.Length; i++)
        {
            var (residual, total) = (residuals.At(nodes[i], mode), stiffnessAt[nodes[i]]);
            double joint = (residual.W - residual.V) / (total.W + total.V);
            (w[i], v[i]) = spaces.Rich.IsBoundary[nodes[i]]
                ? (stiffness.W * joint, -stiffness.V * joint)
                : (stiffness.W * residual.W / total.W, stiffness.V * residual.V / total.V);
        }

        spaces.RemoveOwnPart(w);
        spaces.RemoveOwnPart(v);
        return (w, v);
    }
}
