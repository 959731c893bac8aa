using MklTE.Meshing;

namespace MklTE.Assembly;

/// <summary>
/// The error in a cell K, from what the modes leave of their equations. True fluxes are continuous, and on the boundary
/// those of w and v differ by ηv. The least energy that would close a jump J is J² / Σ ν·Aν / |K|, over the cells on
/// both sides, and a residual R inside takes R² |K| over the cell's stiffness. The error's energy is a nearly fixed
/// combination of the two. Each worker has its own instance.
/// </summary>
internal sealed class CellResiduals(SolvedModes modes, Incidence vertexCells, ProbePoints points, ModesOnCell own)
{
    /// <summary>Under this |A − A_b| / A_b the errors of w and v nearly cancel, and that of w − v counts.</summary>
    private const double WeakContrast = 0.3;

    private readonly ModesOnCell beyond = new(modes);
    private readonly ConductiveError? conductive = modes.Media.Conductivity is null ? null : new(modes);
    private readonly double[] fluxes = new double[2 * modes.Count], fluxesBeyond = new double[2 * modes.Count];
    private readonly (double W, double V, double Difference)[] energies = new (double, double, double)[modes.Count];
    private readonly (double Jumps, double Inside) factors = Factors(modes.Space.Basis);

    /// <summary>The factors of that combination by order, fitted to the errors on disks and balls.</summary>
    public static (double Jumps, double Inside) Factors(LagrangeBasis basis) => (basis.Dimension, basis.Order) switch
    {
        (2, 1) => (0.333, 0),
        (2, 2) => (0.29, 0.039),
        (2, 3) => (0.19, 0.002),
        (2, _) => (0.19, 0.006),
        (_, 1) => (0.5, 0),
        (_, 2) => (0.23, 0.06),
        (_, 3) => (0.17, 0.02),
        _ => (0.26, 0.006),
    };

    /// <summary>The share of a cell, from the energies of the errors of w, v and w − v.</summary>
    public static ErrorShare ShareOf((double W, double V, double Difference) energies, double contrast)
    {
        // |e_w|² − |e_v|², with e_w = e_v + e_u. At a corner v may be so singular that only this is finite.
        var (w, v, difference) = energies;
        double ofWeak = (contrast * v) + (2 * Math.Sqrt(v * difference)) + difference;
        return new(w - v, contrast < WeakContrast ? Math.Min(w + v, ofWeak) : w + v);
    }

    /// <summary>Adds the share of the present cell, for each mode.</summary>
    public void AddTo(Span<ErrorShare> shares)
    {
        int dimension = modes.Mesh.Dimension;
        double measurePerStretch = dimension == 2 ? 1.0 / 2 : 1.0 / 6;
        double weight = factors.Jumps * measurePerStretch / points.OnFace.Length;
        Span<int> corners = stackalloc int[dimension], cornersBeyond = stackalloc int[dimension];
        Array.Clear(energies);
        for (int opposite = 0; opposite <= dimension; opposite++)
        {
            for (int i = 0; i < dimension; i++)
            {
                corners[i] = i < opposite ? i : i + 1;
            }

            if (MoveBeyond(opposite, corners, cornersBeyond) is { } oppositeBeyond)
            {
                // Each of its two cells takes half of an inner face.
                AddInnerFace((opposite, oppositeBeyond), corners, cornersBeyond, weight / 2);
            }
            else
            {
                AddBoundaryFace(opposite, corners, weight, shares);
            }
        }

        if (factors.Inside > 0)
        {
            AddInside(factors.Inside * measurePerStretch * own.Middle.Stretch / points.Inside.Length);
        }

        double contrast = Contrast(own.AtCentroid.Tensor, own.BackgroundAtCentroid.Tensor, dimension);
        for (int mode = 0; mode < energies.Length; mode++)
        {
            shares[mode] += ShareOf(energies[mode], contrast);
        }
    }

    // The largest row sum of |A − A_b|, over the least stiffness of the background.
    private static double Contrast(SymmetricTensor tensor, SymmetricTensor background, int dimension)
    {
        var excess = tensor - background;
        double largest = 0;
        for (int i = 0; i < dimension; i++)
        {
            double third = dimension == 3 ? Math.Abs(excess[i, 2]) : 0;
            largest = Math.Max(largest, Math.Abs(excess[i, 0]) + Math.Abs(excess[i, 1]) + third);
        }

        return largest / background.HarmonicMean(dimension);
    }

    // Finds the other cell of a face. Gives the face's corners in that cell, and returns the one opposite.
    private int? MoveBeyond(int opposite, ReadOnlySpan<int> corners, Span<int> cornersBeyond)
    {
        var mesh = modes.Mesh;
        if (FaceNeighbour.Of(mesh, vertexCells, new(own.Cell, opposite)) is not { } other)
        {
            return null;
        }

        for (int i = 0; i < corners.Length; i++)
        {
            cornersBeyond[i] = mesh.Cell(other.Cell).IndexOf(mesh.Cell(own.Cell)[corners[i]]);
        }

        beyond.MoveTo(other.Cell);
        return other.Opposite;
    }

    private void AddInnerFace(
        (int Own, int Beyond) opposite, ReadOnlySpan<int> corners, ReadOnlySpan<int> cornersBeyond, double weight)
    {
        foreach (int[] point in points.OnFace)
        {
            var stiffness = own.Fluxes(opposite.Own, points.At(corners, point), fluxes);
            var stiffnessBeyond = beyond.Fluxes(opposite.Beyond, points.At(cornersBeyond, point), fluxesBeyond);
            for (int row = 0; row < fluxes.Length; row++)
            {
                fluxes[row] += fluxesBeyond[row];
            }

            AddSquares(
                fluxes,
                weight / ((stiffness.W / own.Middle.Stretch) + (stiffnessBeyond.W / beyond.Middle.Stretch)),
                weight / ((stiffness.V / own.Middle.Stretch) + (stiffnessBeyond.V / beyond.Middle.Stretch)));
        }
    }

    private void AddInside(double weight)
    {
        double ofW = weight / own.Middle.Stiffness(own.AtCentroid.Tensor),
        ofV = weight / own.Middle.Stiffness(own.BackgroundAtCentroid.Tensor);
        foreach (var stencil in points.Inside)
        {
            own.Residuals(stencil, fluxes);
            AddSquares(fluxes, ofW, ofV);
        }
    }

    private void AddSquares(double[] misfits, double ofW, double ofV)
    {
        for (int mode = 0; mode < energies.Length; mode++)
        {
            var (w, v) = (misfits[2 * mode], misfits[(2 * mode) + 1]);
            ref var sum = ref energies[mode];
            sum = (sum.W + (ofW * w * w), sum.V + (ofV * v * v), sum.Difference + (ofW * (w - v) * (w - v)));
        }
    }

    // Both fields must move alike here, which makes the energy J² |K| / ν·(A − A_b)ν. Where that divisor vanishes, the
    // cell's other faces take up the jump.
    private void AddBoundaryFace(int opposite, ReadOnlySpan<int> corners, double weight, Span<ErrorShare> shares)
    {
        // A function that lives at the face meets η as it would a stiffness of η times this depth.
        double depth = 1 / (own.Middle.CornerGradient(opposite).Length * Math.Pow(modes.Space.Basis.Order + 1, 2));
        foreach (int[] point in points.OnFace)
        {
            var at = points.At(corners, point);
            var (stiffness, eta) = (own.Fluxes(opposite, at, fluxes), conductive?.At(own.PlaceOf(at)) ?? 0);
            double excess = stiffness.W - stiffness.V - (eta * depth);
            double squaredDivisor = (excess * excess) + (stiffness.W * stiffness.V);
            var perSquare =
                weight * own.Middle.Stretch * new ErrorShare(excess / squaredDivisor, 1 / Math.Sqrt(squaredDivisor));
            for (int mode = 0; mode < shares.Length; mode++)
            {
                double meant = eta == 0 ? 0 : eta * ModesOnCell.Dot(at.Values, own.V(mode));
                double jump = fluxes[2 * mode] - fluxes[(2 * mode) + 1] - meant;
                shares[mode] += jump * jump * perSquare;
            }
        }

        conductive?.AddQuadrature(shares, own, opposite);
    }
}
