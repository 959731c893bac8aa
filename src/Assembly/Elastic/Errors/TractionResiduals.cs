using MklTE.Meshing;

namespace MklTE.Assembly;

/// <summary>
/// What <see cref="CellResiduals"/> does for fluxes, for tractions. A jump along the normal of a face is closed by
/// compression, against λ + 2μ, and one along the face by shear, against μ. Each worker has its own instance.
/// </summary>
internal sealed class TractionResiduals(SolvedModes modes, Incidence vertexCells, ProbePoints points, SolidsOnCell own)
{
    private readonly SolidsOnCell beyond = new(modes);
    private readonly Point3[] misfits = new Point3[2 * modes.Count];
    private readonly (double W, double V, double Difference)[] energies = new (double, double, double)[modes.Count];
    private readonly (double Jumps, double Inside) factors = CellResiduals.Factors(modes.Space.Basis);

    /// <summary>Adds the share of the present cell, for each mode.</summary>
    public void AddTo(Span<ErrorShare> shares)
    {
        var (mesh, dimension) = (modes.Mesh, modes.Mesh.Dimension);
        double measurePerStretch = dimension == 2 ? 1.0 / 2 : 1.0 / 6;
        double weight = factors.Jumps * measurePerStretch / points.OnFace.Length;
        Array.Clear(energies);
        for (int opposite = 0; opposite <= dimension; opposite++)
        {
            int[] corners = [.. Enumerable.Range(0, dimension + 1).Where(corner => corner != opposite)];
            if (FaceNeighbour.Of(mesh, vertexCells, new(own.Cell, opposite)) is { } other)
            {
                // Each of its two cells takes half of an inner face.
                AddInnerFace(opposite, corners, other, weight / 2);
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

        var contrast = Moduli.Of(own.AtCentroid.W, own.AtCentroid.V, (w, v) => Math.Abs(w - v) / v);
        for (int mode = 0; mode < energies.Length; mode++)
        {
            shares[mode] += CellResiduals.ShareOf(energies[mode], Math.Max(contrast.Normal, contrast.Across));
        }
    }

    // Adds the tractions out of a face to the misfits.
    private (SolidPair Solids, Point3 Normal) AddTractions(SolidsOnCell cell, int opposite, ShapeTable point)
    {
        var (frame, solids) = (cell.FrameAt(point), cell.SolidsNear(point));
        var inward = frame.CornerGradient(opposite);
        var normal = -1 / inward.Length * inward;
        cell.AddTractions(point, frame, solids, normal, misfits);
        return (solids, normal);
    }

    private void AddInnerFace(int opposite, int[] corners, CellFace other, double weight)
    {
        var mesh = modes.Mesh;
        int[] cornersBeyond =
            Array.ConvertAll(corners, corner => mesh.Cell(other.Cell).IndexOf(mesh.Cell(own.Cell)[corner]));
        beyond.MoveTo(other.Cell);
        Moduli Compliance(Solid here, Solid there) => Moduli.Of(here, there, (near, far) =>
            weight / ((near / own.Middle.Stretch) + (far / beyond.Middle.Stretch)));
        foreach (int[] point in points.OnFace)
        {
            Array.Clear(misfits);
            var (here, normal) = AddTractions(own, opposite, points.At(corners, point));
            var (there, _) = AddTractions(beyond, other.Opposite, points.At(cornersBeyond, point));
            AddSquares(Compliance(here.W, there.W), Compliance(here.V, there.V), normal);
        }
    }

    // What each field leaves of div(stress) + λ ρ u = 0. The divergence is Σⱼ ∂/∂ξⱼ (|det J| stress ∇ξⱼ) / |det J|.
    private void AddInside(double weight)
    {
        Moduli Compliance(Solid solid)
        {
            double mean = solid.Shear + ((solid.Lame + solid.Shear) / modes.Mesh.Dimension);
            return new(0, weight / own.Middle.Stiffness(SymmetricTensor.Isotropic(mean)));
        }

        foreach (var stencil in points.Inside)
        {
            var (centre, solids) = (own.FrameAt(stencil[0]), own.SolidsNear(stencil[0]));
            var fields = own.FieldsAt(stencil[0], centre);
            var backward = 1 / ProbePoints.Step * centre.CornerGradient(0);
            for (int row = 0; row < misfits.Length; row++)
            {
                var (other, share) = modes.Couplings.GetValueOrDefault(row / 2);
                var (solid, coupled) = (solids.OfRow(row), share * fields[(2 * other) + (row % 2)].Value);
                var inertia = solid.Density * ((modes.Lambdas[row / 2] * fields[row].Value) + coupled);
                misfits[row] = inertia + fields[row].Traction(solid, backward);
            }

            for (int axis = 1; axis < stencil.Length; axis++)
            {
                var frame = own.FrameAt(stencil[axis]);
                var forward = frame.Stretch / (centre.Stretch * ProbePoints.Step) * frame.CornerGradient(axis);
                own.AddTractions(stencil[axis], frame, own.SolidsNear(stencil[axis]), forward, misfits);
            }

            AddSquares(Compliance(own.AtCentroid.W), Compliance(own.AtCentroid.V), normal: default);
        }
    }

    private void AddSquares(Moduli ofW, Moduli ofV, Point3 normal)
    {
        for (int mode = 0; mode < energies.Length; mode++)
        {
            var (w, v) = (misfits[2 * mode], misfits[(2 * mode) + 1]);
            ref var sum = ref energies[mode];
            sum = (
                sum.W + ofW.Weigh(w, normal), sum.V + ofV.Weigh(v, normal), sum.Difference + ofW.Weigh(w - v, normal));
        }
    }

    // Both fields must move alike here, against the difference of their moduli. Where that vanishes, the cell's other
    // faces take up the jump.
    private void AddBoundaryFace(int opposite, int[] corners, double weight, Span<ErrorShare> shares)
    {
        static double SquaredDivisor(double w, double v) => ((w - v) * (w - v)) + (w * v);

        foreach (int[] point in points.OnFace)
        {
            Array.Clear(misfits);
            var ((solid, background), normal) = AddTractions(own, opposite, points.At(corners, point));
            var signed = Moduli.Of(solid, background, (w, v) => (w - v) / SquaredDivisor(w, v));
            var bound = Moduli.Of(solid, background, (w, v) => 1 / Math.Sqrt(SquaredDivisor(w, v)));
            for (int mode = 0; mode < shares.Length; mode++)
            {
                var jump = misfits[2 * mode] - misfits[(2 * mode) + 1];
                shares[mode] +=
                    weight * own.Middle.Stretch * new ErrorShare(signed.Weigh(jump, normal), bound.Weigh(jump, normal));
            }
        }
    }

    /// <summary>A number for the direction of a normal, and one for those across it.</summary>
    private readonly record struct Moduli(double Normal, double Across)
    {
        public static Moduli Of(Solid a, Solid b, Func<double, double, double> combine) =>
            new(combine(a.Longitudinal, b.Longitudinal), combine(a.Shear, b.Shear));

        public double Weigh(Point3 vector, Point3 normal)
        {
            double along = vector.Dot(normal);
            var rest = vector - (along * normal);
            return (Normal * along * along) + (Across * rest.Dot(rest));
        }
    }
}
