using MklTE.Meshing;

namespace MklTE.Assembly;

/// <summary>
/// Integrals of the medium over the mesh that say where its eigenvalues lie and which it can resolve.
/// </summary>
/// <param name="Dimension">2 or 3.</param>
/// <param name="Measure">|Ω|</param>
/// <param name="OpticalMeasure">∫ n^(d/2) / √det A: the measure of Ω as the field w sees it. In a solid, those
/// of its shear and pressure waves added up.</param>
/// <param name="BackgroundMeasure">The same for v.</param>
/// <param name="CellPhase">A mean of (h · local wavenumber / k)², weighted by where the waves are.</param>
/// <param name="LargestSquaredSpeed">The largest diagonal entry of A/n over the background's least, or 1.</param>
/// <param name="StretchedShare">The share of the cells that w or v sees as thin.</param>
internal sealed record WaveCensus(
    int Dimension, double Measure, double OpticalMeasure, double BackgroundMeasure, double CellPhase,
    double LargestSquaredSpeed, double StretchedShare)
{
    /// <summary>The figures are estimates, so a large mesh is sampled at about this many cells.</summary>
    private const int Samples = 50_000;

    /// <summary>
    /// The Faber–Krahn lower bound on the first Dirichlet eigenvalue of v: that of a ball of its measure.
    /// </summary>
    public double DirichletBound => Dimension == 2
        ? 5.783 * Math.PI / BackgroundMeasure
        : Math.PI * Math.PI * Math.Pow(4 * Math.PI / (3 * BackgroundMeasure), 2.0 / 3);

    /// <summary>The waves of w and v added up, over their difference. It is large where the contrast is weak.</summary>
    public double Cancellation => (OpticalMeasure + BackgroundMeasure) / Math.Abs(OpticalMeasure - BackgroundMeasure);

    /// <summary>Null unless the boundary conducts.</summary>
    public BoundaryWaves? Boundary { get; private init; }

    public static WaveCensus Of(Mesh mesh, Media media, Workers? workers = null)
    {
        const int LeastSamples = 1024;
        int stride = (mesh.CellCount / Samples) + 1, count = Workers.ChunkCount(mesh.CellCount, stride);
        int Group(int sample) => Math.Min(stride, mesh.CellCount - (sample * stride));
        var random = new Random(1);
        int[] cells = [.. Enumerable.Range(0, count).Select(sample => (sample * stride) + random.Next(Group(sample)))];
        var parts = (workers ?? new(1)).Map(count, LeastSamples, (start, end) => Enumerable.Range(start, end - start)
            .Select(sample => SumsOf(mesh, media, cells[sample], Group(sample))).Aggregate(Add));
        var sums = parts.Aggregate(Add);
        return sums with
        {
            CellPhase = sums.CellPhase / (sums.OpticalMeasure + sums.BackgroundMeasure),
            StretchedShare = sums.StretchedShare / mesh.CellCount,
            Boundary = BoundaryWaves.Of(mesh, media, workers ?? new(1)),
        };
    }

    /// <summary>
    /// Where Weyl's law puts a number of eigenvalues. All of them, complex ones included, are counted by the sum of
    /// the two fields' measures; the real ones by at least their difference. A conductive boundary may add a row that
    /// comes sooner.
    /// </summary>
    public (double Real, double All) WeylLambda(int real, int all)
    {
        double Lambda(double count, double measure) =>
            Math.Pow(count * (Dimension == 2 ? 4 * Math.PI : 6 * Math.PI * Math.PI) / measure, 2.0 / Dimension);
        double InRow(int count) => Boundary?.RowLambda(count) ?? double.PositiveInfinity;
        return (
            Math.Min(Lambda(real, Math.Abs(OpticalMeasure - BackgroundMeasure)), InRow(real)),
            Math.Min(Lambda(all, OpticalMeasure + BackgroundMeasure), InRow(all)));
    }

    /// <summary>How many cell edges span the shortest wave of wavenumber k.</summary>
    public double CellsPerWavelength(double k) => 2 * Math.PI / (k * Math.Sqrt(CellPhase));

    /// <summary>The same for the waves along a conductive boundary, up to that k. Infinite if it has none.</summary>
    public double CellsPerBoundaryWave(double k, bool withImaginary)
    {
        double[] lambdas = [0, k * k, withImaginary ? -k * k : 0];
        return 2 * Math.PI / Math.Sqrt(lambdas.Max(lambda => Boundary?.SquaredPhase(lambda) ?? 0));
    }

    // Of one cell that stands for a group. Until the end, means and shares are sums.
    private static WaveCensus SumsOf(Mesh mesh, Media media, int cell, int group)
    {
        int dimension = mesh.Dimension;
        double size = Math.Abs(Simplex.SignedMeasure(mesh, cell)), measure = group * size;
        var (medium, background) = (media.AtCentroid(mesh, cell), media.BackgroundAtCentroid(mesh, cell));
        var (w, v) = (Waves(medium, media.IsElastic, dimension), Waves(background, media.IsElastic, dimension));

        // The edge h of a regular simplex follows from its measure: h² √3/4, or h³ √2/12.
        double shortWaves = size * Math.Max(w.Shortest, v.Shortest);
        double squaredPhase = dimension == 2 ? 2.31 * shortWaves : Math.Pow(8.49 * shortWaves, 2.0 / 3);
        double speed = SquaredSpeeds(medium, media.IsElastic, dimension).Most
            / SquaredSpeeds(background, media.IsElastic, dimension).Least;
        var frame = CellFrame.Straight(mesh, cell);
        bool isThin = IsThin(frame, medium.Tensor, dimension) || IsThin(frame, background.Tensor, dimension);
        return new(
            dimension, measure, measure * w.All, measure * v.All, measure * (w.All + v.All) * squaredPhase,
            Math.Max(1, speed), isThin ? group : 0);
    }

    // (wavenumber / k)^d of the shortest wave, and its sum over all kinds. A solid has d − 1 of shear, one of pressure.
    private static (double Shortest, double All) Waves(Coefficients medium, bool isElastic, int dimension)
    {
        var (tensor, index) = medium;
        double density = Math.Sqrt(index * index * (dimension == 3 ? index : 1) / tensor.Determinant(dimension));
        double ofPressure = isElastic ? Math.Pow(index / (medium.FirstLame + (2 * tensor.Xx)), dimension / 2.0) : 0;
        return (density, isElastic ? ((dimension - 1) * density) + ofPressure : density);
    }

    // Along the axes; in a solid both are that of pressure.
    private static (double Least, double Most) SquaredSpeeds(Coefficients medium, bool isElastic, int dimension)
    {
        var (tensor, index) = medium;
        var (xx, yy, zz, _, _, _) = isElastic ? SymmetricTensor.Isotropic(medium.FirstLame + (2 * tensor.Xx)) : tensor;
        zz = dimension == 3 ? zz : xx;
        return (Math.Min(Math.Min(xx, yy), zz) / index, Math.Max(Math.Max(xx, yy), zz) / index);
    }

    private static WaveCensus Add(WaveCensus a, WaveCensus b) => new(
        a.Dimension, a.Measure + b.Measure, a.OpticalMeasure + b.OpticalMeasure,
        a.BackgroundMeasure + b.BackgroundMeasure, a.CellPhase + b.CellPhase,
        Math.Max(a.LargestSquaredSpeed, b.LargestSquaredSpeed), a.StretchedShare + b.StretchedShare);

    // A cell is thin if its stiffness is three times that of a regular one of its measure, both as the tensor sees
    // them. In the plane that is a stretch of six to one.
    private static bool IsThin(in CellFrame frame, in SymmetricTensor tensor, int dimension)
    {
        const double Thin = 3, RegularInPlane = 3.46, RegularInSpace = 4.76;
        double squaredMeasure = frame.Stretch * frame.Stretch / tensor.Determinant(dimension);
        double squaredLength = dimension == 2 ? Math.Sqrt(squaredMeasure) : Math.Cbrt(squaredMeasure);
        return frame.Stiffness(tensor) * squaredLength > Thin * (dimension == 2 ? RegularInPlane : RegularInSpace);
    }
}
