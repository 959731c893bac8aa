using MathNet.Numerics;
using MathNet.Numerics.LinearAlgebra;
using MklTE.Assembly;
using MklTE.Tests.Eigen.Generator;

namespace MklTE.Tests.Elastic;

/// <summary>
/// The eigenvalues of a disk of concentric solids, without elements. In each shell a displacement of angular order m is
/// grad φ + curl ψ for Bessel functions φ and ψ, and a determinant joins displacements and tractions.
/// </summary>
/// <param name="Shells">From the centre outward, each with its outer radius.</param>
/// <param name="Background">The solid of v.</param>
internal sealed record SolidDisk((double Radius, Solid Solid)[] Shells, Solid Background)
{
    private const int Steps = 200, Halvings = 40;

    /// <summary>The built-in disk.</summary>
    public static SolidDisk Uniform(Solid solid, Solid background) => new([(0.5, solid)], background);

    /// <summary>Its regions are numbered from the outside.</summary>
    public static SolidDisk Of(Scenario layered) => new(
        [.. layered.Layers!.Select(layer => layer.Radius).Zip(layered.Materials.Select(Solid.Of).Reverse())],
        Solid.Of(layered.Outside));

    /// <summary>The real k up to a bound, ascending and with multiplicity.</summary>
    public double[] Roots(double high)
    {
        // Far below k R = m the waves of pressure and of shear are all but dependent, and no mode lives.
        double phasePerK = Shells.Append((Shells[^1].Radius, Solid: Background))
            .Max(shell => shell.Radius * Math.Sqrt(shell.Solid.Density / shell.Solid.Shear));
        double Low(int m) => Math.Max(0.05, 0.5 * (m - 1)) / phasePerK;
        return [.. Enumerable.Range(0, int.MaxValue).TakeWhile(m => Low(m) < high)
            .SelectMany(m => RootsOf(m, Low(m), high).SelectMany(k => Enumerable.Repeat(k, m == 0 ? 1 : 2))).Order()];
    }

    /// <summary>The root of an angular order, where the determinant changes its sign.</summary>
    public double RootBetween(int m, double low, double high)
    {
        for (int step = 0, signAtHigh = Math.Sign(Determinant(m, high)); step < Halvings; step++)
        {
            double middle = (low + high) / 2;
            (low, high) = Math.Sign(Determinant(m, middle)) == signAtHigh ? (low, middle) : (middle, high);
        }

        return low;
    }

    // Miller's recurrence, downward from an order that is too high to matter. J₀ + 2 (J₂ + J₄ + …) = 1.
    private static double[] BesselJs(int highest, double x)
    {
        var j = new double[highest + (int)(1.5 * x) + 25];
        j[^2] = 1e-280;
        for (int n = j.Length - 2; n > 0; n--)
        {
            j[n - 1] = (2 * n / x * j[n]) - j[n + 1];
        }

        double sum = (2 * j.Where((_, n) => n % 2 == 0).Sum()) - j[0];
        return Array.ConvertAll(j, value => value / sum);
    }

    private static double BesselJ(int m, double x) => BesselJs(m, x)[m];

    // Y₀ by Neumann's series and Y₁ by its derivative, and from them upward.
    private static double BesselY(int m, double x)
    {
        double[] j = BesselJs(1, x);
        double logarithm = Math.Log(x / 2) + Constants.EulerMascheroni;
        var (y, next) = (logarithm * j[0], (logarithm * j[1]) - (j[0] / x));
        for (int k = 1, sign = 1; (2 * k) + 1 < j.Length; k++, sign = -sign)
        {
            (y, next) = (y + (2 * sign * j[2 * k] / k), next - (sign * (j[(2 * k) - 1] - j[(2 * k) + 1]) / k));
        }

        for (int n = 1; n <= m; n++)
        {
            (y, next) = (next, (2 * n / x * next) - y);
        }

        return 2 / Math.PI * y;
    }

    // u_r, u_θ, σ_rr and σ_rθ of the pressure wave and of the shear wave that a Bessel function gives.
    private static double[][] Waves(Func<int, double, double> bessel, int m, double k, Solid solid, double r)
    {
        (double Z, double Slope, double Curvature) Radial(double modulus)
        {
            double wavenumber = k * Math.Sqrt(solid.Density / modulus), z = bessel(m, wavenumber * r);
            double slope = (m / r * z) - (wavenumber * bessel(m + 1, wavenumber * r));
            return (z, slope, (-slope / r) - (((wavenumber * wavenumber) - (m * m / (r * r))) * z));
        }

        var (lame, mu, density) = solid;
        var (p, s) = (Radial(lame + (2 * mu)), Radial(mu));
        double divergence = -k * k * density / (lame + (2 * mu)) * p.Z, turn = m / r;
        return
        [
            [p.Slope, -turn * p.Z, (lame * divergence) + (2 * mu * p.Curvature), 2 * mu * turn * ((p.Z / r) - p.Slope)],
            [turn * s.Z, -s.Slope, 2 * mu * turn * (s.Slope - (s.Z / r)),
                mu * (-s.Curvature + (s.Slope / r) - (turn * turn * s.Z))],
        ];
    }

    private IEnumerable<double> RootsOf(int m, double low, double high)
    {
        double[] ks = Generate.LinearSpaced(Steps, low, high), values = Array.ConvertAll(ks, k => Determinant(m, k));
        return Enumerable.Range(1, Steps - 1).Where(step => values[step - 1] * values[step] < 0)
            .Select(step => RootBetween(m, ks[step - 1], ks[step]));
    }

    // Four rows for the outer rim of each shell. The background meets the last one there.
    private double Determinant(int m, double k)
    {
        List<Vector<double>> columns = [];
        void Add(Func<int, double, double> bessel, Solid solid, params int[] rims)
        {
            var waves = Array.ConvertAll(rims, rim => Waves(bessel, m, k, solid, Shells[rim].Radius));
            for (int kind = 0; kind < 2; kind++)
            {
                var column = Vector<double>.Build.Dense(4 * Shells.Length);
                foreach (var (place, rim) in rims.Index())
                {
                    var wave = Vector<double>.Build.Dense(waves[place][kind]);
                    column.SetSubVector(4 * rim, 4, place == 0 ? wave : -wave);
                }

                columns.Add(column / column.InfinityNorm());
            }
        }

        Add(BesselJ, Shells[0].Solid, 0);
        for (int shell = 1; shell < Shells.Length; shell++)
        {
            Add(BesselJ, Shells[shell].Solid, shell, shell - 1);
            Add(BesselY, Shells[shell].Solid, shell, shell - 1);
        }

        Add(BesselJ, Background, Shells.Length - 1);
        return Matrix<double>.Build.DenseOfColumnVectors(columns).Determinant();
    }
}
