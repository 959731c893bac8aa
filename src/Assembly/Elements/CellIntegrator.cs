using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using MklTE.Meshing;

namespace MklTE.Assembly;

/// <summary>
/// Integrates the four scalar forms over one cell, side by side in the lanes of a vector (see <see cref="Forms"/>).
/// Each worker has its own.
/// </summary>
internal sealed class CellIntegrator(LagrangeSpace space, ReferenceElement element, Media media, Integrand integrand)
{
    private readonly Vector256<double>[] pairs = new Vector256<double>[
        element.Integrals.Length / ReferenceElement.TermsPerPair
    ];
    private readonly PointwiseForms pointwise = new(element);
    private (int Region, Material? Material) last;
    private Material background = Material.Unit;
    private bool isConstant;
    private FormWeights weights;

    /// <summary>The place of the pair of local nodes i and j in what <see cref="Integrate"/> returns.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int PairIndex(int i, int j) => (Math.Max(i, j) * (Math.Max(i, j) + 1) / 2) + Math.Min(i, j);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public ReadOnlySpan<Vector256<double>> Integrate(int cell)
    {
        var mesh = space.Mesh;
        if (last.Material is null || last.Region != mesh.Regions[cell] || media.DiffersByCell)
        {
            last = (mesh.Regions[cell], media.Of(mesh, cell));
            background = media.BackgroundOf(mesh, cell);
            isConstant = last.Material.Constant is not null && background.Constant is not null;
            weights = isConstant ? integrand(last.Material.Constant!.Value, background.Constant!.Value) : default;
        }

        // Linear elements take straight cells and the medium at the centroid, which makes the three pencils agree.
        if (space.Basis.Order == 1)
        {
            var centre = CellFrame.Straight(mesh, cell);
            IntegrateLinear(centre, WeightsAt(centre.Point, last.Material), mesh.Dimension);
            return pairs;
        }

        if (isConstant && mesh.Curved?.IsCurved(cell) != true)
        {
            ScaleReferenceIntegrals(new(CellFrame.Straight(mesh, cell), weights));
            return pairs;
        }

        for (int point = 0; point < element.Rule.Points.Length; point++)
        {
            var frame = CellFrame.At(mesh, cell, element.Rule.Points[point]);
            if (last.Material.Constant is null)
            {
                MediaCheck.RequireValid(last.Material, frame.Point, mesh, cell);
            }

            if (background.Constant is null)
            {
                MediaCheck.RequireValid(background, frame.Point, mesh, cell, isBackground: true);
            }

            pointwise.SetPoint(point, frame, WeightsAt(frame.Point, last.Material));
        }

        pointwise.Integrate(pairs);
        return pairs;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ref readonly FormWeights WeightsAt(in Point3 point, Material material)
    {
        if (!isConstant)
        {
            weights = integrand(material.At(point.X, point.Y, point.Z), background.At(point.X, point.Y, point.Z));
        }

        return ref weights;
    }

    // The gradients are constant, and ∫φᵢφⱼ is the measure over (d + 1)(d + 2), or twice that for i = j.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void IntegrateLinear(in CellFrame frame, in FormWeights w, int dimension)
    {
        double measure = frame.Stretch / (dimension == 2 ? 2 : 6);
        double overlap = measure / ((dimension + 1) * (dimension + 2));
        var masses = overlap * Vector256.Create(0, 0, w.WeightedMass, w.Mass);
        ReadOnlySpan<Point3> gradients = [frame.CornerGradient(0), frame.GradientX, frame.GradientY, frame.GradientZ];
        for (int i = 0, pair = 0; i <= dimension; i++)
        {
            Point3 flux = w.Stiffness * gradients[i], plain = w.Laplacian * gradients[i];
            var x = measure * Vector256.Create(flux.X, plain.X, 0, 0);
            var y = measure * Vector256.Create(flux.Y, plain.Y, 0, 0);
            var z = measure * Vector256.Create(flux.Z, plain.Z, 0, 0);
            for (int j = 0; j <= i; j++)
            {
                pairs[pair++] = (x * gradients[j].X) + (y * gradients[j].Y) + (z * gradients[j].Z) + masses;
            }

            pairs[pair - 1] += masses;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void ScaleReferenceIntegrals(in Weights w)
    {
        for (int pair = 0; pair < pairs.Length; pair++)
        {
            var terms = element.Integrals.AsSpan(pair * ReferenceElement.TermsPerPair, ReferenceElement.TermsPerPair);
            pairs[pair] = (w.Xx * terms[0]) + (w.Yy * terms[1]) + (w.Zz * terms[2])
                + ((w.Xy * terms[3]) + (w.Xz * terms[4]) + (w.Yz * terms[5]) + (w.Mass * terms[6]));
        }
    }

    /// <summary>The coefficients of the four forms in reference coordinates.</summary>
    private readonly struct Weights
    {
        public readonly Vector256<double> Xx, Yy, Zz, Xy, Xz, Yz, Mass;

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public Weights(in CellFrame frame, in FormWeights weights)
        {
            SymmetricTensor a = frame.PullBack(weights.Stiffness), i = frame.PullBack(weights.Laplacian);
            Xx = Vector256.Create(a.Xx, i.Xx, 0, 0);
            Yy = Vector256.Create(a.Yy, i.Yy, 0, 0);
            Zz = Vector256.Create(a.Zz, i.Zz, 0, 0);
            Xy = Vector256.Create(a.Xy, i.Xy, 0, 0);
            Xz = Vector256.Create(a.Xz, i.Xz, 0, 0);
            Yz = Vector256.Create(a.Yz, i.Yz, 0, 0);
            Mass = Vector256.Create(0, 0, weights.WeightedMass * frame.Stretch, weights.Mass * frame.Stretch);
        }
    }
}
