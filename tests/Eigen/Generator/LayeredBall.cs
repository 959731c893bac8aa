using MathNet.Numerics;
using MathNet.Numerics.RootFinding;
using MklTE.Assembly;
using MklTE.Meshing;

namespace MklTE.Tests.Eigen.Generator;

/// <summary>Disks and balls of concentric layers: a curved mesh, and the exact eigenvalues.</summary>
internal static class LayeredBall
{
    /// <summary>A lattice whose cubic shells are bent into spheres. The outermost layer is region 0.</summary>
    public static Mesh Mesh(int dimension, Layer[] layers, double size)
    {
        // The inner half of the core stays a cube, so that the map has no singular point.
        double[] radii = [0, layers[0].Radius / 2, .. layers.Select(layer => layer.Radius)];
        double stepsPerOctave = dimension == 2 ? 1.2 : 0.9;
        List<double> half = [0];
        foreach (var (inner, outer) in radii.Zip(radii.Skip(1)))
        {
            int steps = (int)Math.Ceiling(
                Math.Max((outer - inner) / size, inner > 0 ? stepsPerOctave * Math.Log2(outer / inner) : 1));
            double Graded(double t) => inner > 0 && outer > 3 * inner
                ? (inner * Math.Pow(outer / inner, t) / 2) + ((inner + (t * (outer - inner))) / 2)
                : inner + (t * (outer - inner));
            half.AddRange(
                Enumerable.Range(1, steps).Select(step => step == steps ? outer : Graded((double)step / steps)));
        }

        double[] axis = [.. half.Skip(1).Reverse().Select(x => -x), .. half];
        double Shell(int[] box) => box.Max(index => Math.Abs(axis[index] + axis[index + 1]) / 2);
        var cube = Lattice.Of(
            [.. Enumerable.Repeat(axis, dimension)], box => layers.Count(layer => layer.Radius > Shell(box)) - 1);
        var geometry = new Rounding(cube, layers[0].Radius);
        var points = new double[cube.Points.Length];
        for (int entry = 0; entry < points.Length; entry++)
        {
            var vertex = Point3.At(cube, entry / dimension);
            points[entry] = geometry.Bend(vertex, vertex.MaxNorm, vertex.MaxNorm)[entry % dimension];
        }

        return new(dimension, points, cube.Cells, cube.Regions) { Curved = geometry };
    }

    /// <summary>The <see cref="Roots"/> for an isotropic background.</summary>
    public static double[] RootsIn(int dimension, Layer[] layers, Coefficients background, double eta, double limit)
    {
        var (a, n) = (background.Tensor.Xx, background.Index);
        var relative = Array.ConvertAll(layers, layer => layer with { A = layer.A / a, N = layer.N / n });
        double slowness = Math.Sqrt(n / a);
        return Array.ConvertAll(Roots(dimension, relative, slowness * limit, eta / a), k => k / slowness);
    }

    /// <summary>The real eigenvalues below a limit, each as often as its multiplicity.</summary>
    public static double[] Roots(int dimension, Layer[] layers, double limit, double eta = 0)
    {
        const int Samples = 200;

        // A soft coat is too thin to hold waves of its own, so it does not raise the highest angular order much.
        double slowness = Math.Max(1, layers[^1].N / layers[^1].A);
        double phase =
            limit * layers.Max(layer => layer.Radius * Math.Sqrt(Math.Clamp(layer.N / layer.A, 1, 50 * slowness)));

        // A conductive boundary carries waves of its own.
        var (radius, outerA, outerN) = layers[^1];
        double alongBoundary = outerA == 1 ? limit * limit * (1 - outerN) / (2 * eta) : eta / (outerA - 1);
        phase += eta == 0 ? 0 : 1.5 * radius * Math.Max(0, alongBoundary);
        List<double> roots = [];
        for (int order = 0; order < phase + 4; order++)
        {
            double F(double k) => Mismatch(dimension, layers, eta, order, k);
            var samples = Enumerable.Range(1, Samples).Select(i => limit * Math.Pow((double)i / Samples, 1.5))
                .Select(k => (K: k, F: F(k))).ToList();
            foreach (var (left, right) in samples.Zip(samples.Skip(1)).Where(pair => pair.First.F * pair.Second.F < 0))
            {
                int copies = dimension == 3 ? (2 * order) + 1 : Math.Min(order + 1, 2);

                // The root finder also stops at a small value, and near zero every value is small.
                double root = Brent.FindRoot(k => F(k) / left.F, left.K, right.K, 1e-10, 200);
                roots.AddRange(Enumerable.Repeat(root, copies));
            }
        }

        return [.. roots.Order()];
    }

    // The sine of the angle between the (value, r · flux) of w and of v on the boundary. Zero where rounding rules.
    private static double Mismatch(int dimension, Layer[] layers, double eta, int order, double k)
    {
        (double Value, double Flux) Trace(Func<double, double, double> bessel, Layer layer, double radius)
        {
            double index = order + ((dimension - 2) / 2.0), x = k * Math.Sqrt(layer.N / layer.A) * radius;
            return (bessel(index, x), layer.A * ((order * bessel(index, x)) - (x * bessel(index + 1, x))));
        }

        var w = Trace(SpecialFunctions.BesselJ, layers[0], layers[0].Radius);
        foreach (var (inner, layer) in layers.Zip(layers.Skip(1)))
        {
            var j = Trace(SpecialFunctions.BesselJ, layer, inner.Radius);
            var y = Trace(SpecialFunctions.BesselY, layer, inner.Radius);
            double ofJ = (w.Value * y.Flux) - (w.Flux * y.Value), ofY = (j.Value * w.Flux) - (j.Flux * w.Value);
            j = Trace(SpecialFunctions.BesselJ, layer, layer.Radius);
            y = Trace(SpecialFunctions.BesselY, layer, layer.Radius);
            w = ((ofJ * j.Value) + (ofY * y.Value), (ofJ * j.Flux) + (ofY * y.Flux));
        }

        var v = Trace(SpecialFunctions.BesselJ, new(layers[^1].Radius, 1, 1), layers[^1].Radius);
        v.Flux += eta * layers[^1].Radius * v.Value;
        double sine =
            ((w.Value * v.Flux) - (w.Flux * v.Value)) / (double.Hypot(w.Value, w.Flux) * double.Hypot(v.Value, v.Flux));
        return Math.Abs(sine) > 1e-14 || k * layers[^1].Radius > 0.5 ? sine : 0;
    }

    private sealed class Rounding(Mesh cube, double core) : CurvedGeometry
    {
        /// <summary>
        /// The image of a point at the given distance in the maximum norm, by the formula of a given shell.
        /// </summary>
        public Point3 Bend(Point3 point, double distance, double shell)
        {
            double share = shell <= core / 2 ? 0 : shell >= core ? 1 : (2 * distance / core) - 1;
            return share == 0 ? point : (1 + (share * ((distance / point.Length) - 1))) * point;
        }

        public override void Map(int cell, ReadOnlySpan<double> reference, Span<double> point, Span<double> jacobian)
        {
            const double Step = 1e-4;
            var (edges, dimension) = (new StraightCell(cube, cell), cube.Dimension);
            Point3 Straight(Point3 at) => edges.Origin + (at.X * edges.A) + (at.Y * edges.B) + (at.Z * edges.C);

            // Each cell lies in one shell, and under one face of the cube.
            var centroid = Straight(1.0 / (dimension + 1) * new Point3(1, 1, dimension - 2));
            int face = Math.Abs(centroid.X) == centroid.MaxNorm ? 0 : Math.Abs(centroid.Y) == centroid.MaxNorm ? 1 : 2;
            Point3 Image(Point3 x) => Bend(x, Math.Sign(centroid[face]) * x[face], centroid.MaxNorm);

            var here = Straight(Point3.Of(reference));
            for (int j = 0; j < dimension; j++)
            {
                var nudge = Step * (j == 0 ? edges.A : j == 1 ? edges.B : edges.C);
                var slope = 1 / (2 * Step) * (Image(here + nudge) - Image(here - nudge));
                point[j] = Image(here)[j];
                for (int i = 0; i < dimension; i++)
                {
                    jacobian[(i * dimension) + j] = slope[i];
                }
            }
        }
    }
}
