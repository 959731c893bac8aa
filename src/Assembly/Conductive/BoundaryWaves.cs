using MklTE.Meshing;

namespace MklTE.Assembly;

/// <summary>
/// The waves that run along a conductive boundary, and can be far shorter than any inside. One of wavenumber ξ decays
/// inward as exp(−ξ depth), and its two fluxes differ by ηv if (A − A_b) ξ² − η ξ = λ (n − n_b) / 2.
/// </summary>
internal sealed class BoundaryWaves
{
    /// <summary>The figures are estimates, so a large boundary is sampled at about this many faces.</summary>
    private const int Samples = 2000;

    private readonly int dimension;
    private readonly Patch[] patches;

    private BoundaryWaves(int dimension, Patch[] patches) => (this.dimension, this.patches) = (dimension, patches);

    /// <summary>The largest |η| times the size of the boundary, over A_b.</summary>
    public double Strength => patches.Max(patch => Math.Abs(patch.Eta) / patch.Unit) * Size;

    /// <summary>
    /// Under the least |λ| of the endless negative row that A = A_b with η (n − n_b) &gt; 0 brings; else infinite.
    /// </summary>
    /// <remarks>The first wave of a disk has ξ = 2π / Size, and that of any other shape is shorter.</remarks>
    public double NegativeRowStart => 5
        / (Size * patches.Where(patch => patch.TensorGap == 0).Select(patch => patch.Wavenumber(-1)).Append(0).Max());

    private double Size => Math.Pow(patches.Sum(patch => patch.Measure), 1.0 / (dimension - 1));

    /// <summary>Null if the boundary does not conduct.</summary>
    public static BoundaryWaves? Of(Mesh mesh, Media media, Workers workers)
    {
        if (media.Conductivity is null)
        {
            return null;
        }

        var random = new Random(1);
        var faces = mesh.Topology(workers).BoundaryFaces;
        var patches = faces.Chunk((faces.Length / Samples) + 1)
            .Select(group => PatchOf(group[random.Next(group.Length)], group.Length, mesh, media));
        return new(mesh.Dimension, [.. patches]);
    }

    /// <summary>The largest (ξ h)² of a wave with this λ, for the edge h of the faces; 0 if there is none.</summary>
    public double SquaredPhase(double lambda) =>
        patches.Max(patch => Math.Pow(patch.Wavenumber(lambda) * patch.Edge, 2));

    /// <summary>
    /// About where the row of real eigenvalues has reached a number, by Weyl's law for the boundary. Where A = A_b
    /// each ξ has one, at λ = −2ηξ / (n − n_b). Infinite if there is no such row.
    /// </summary>
    public double RowLambda(int count)
    {
        double measure = patches.Where(patch => patch.TensorGap == 0)
            .Sum(patch => patch.Measure * Math.Pow(patch.Wavenumber(1), dimension - 1));
        return dimension == 2 ? Math.PI * count / measure : Math.Sqrt(4 * Math.PI * count / measure);
    }

    private static Patch PatchOf(CellFace face, int group, Mesh mesh, Media media)
    {
        int dimension = mesh.Dimension;
        var (medium, background) = (media.AtCentroid(mesh, face.Cell), media.BackgroundAtCentroid(mesh, face.Cell));
        var ((x, y, z), area) = (Facets.Centre(mesh, face), Facets.Area(mesh, face));
        double eta = media.Conductivity!(x, y, z);

        // The direction with the least contrast has the shortest waves.
        bool isClassical = MediaCheck.AreEqual(medium.Tensor, background.Tensor, dimension);
        return new(
            group * area,
            dimension == 2 ? area : Math.Sqrt(4 * area / Math.Sqrt(3)),
            double.IsFinite(eta) ? eta : 0,
            isClassical ? 0 : (medium.Tensor - background.Tensor).HarmonicMean(dimension),
            medium.Index - background.Index,
            background.Tensor.Mean(dimension));
    }

    /// <summary>A face that stands for a part of the boundary, with η, A − A_b, n − n_b and A_b there.</summary>
    private readonly record struct Patch(
        double Measure, double Edge, double Eta, double TensorGap, double IndexGap, double Unit)
    {
        // The larger root, if it is positive.
        public double Wavenumber(double lambda)
        {
            double root = -lambda * IndexGap / (2 * Eta);
            if (TensorGap != 0)
            {
                double middle = Eta / (2 * TensorGap);
                root = middle + Math.Sqrt((middle * middle) + (lambda * IndexGap / (2 * TensorGap)));
            }

            // Past the λ at which the roots meet, the waves are no shorter than there.
            root = double.IsNaN(root) ? Eta / (2 * TensorGap) : root;
            return Eta != 0 && root is > 0 and < double.PositiveInfinity ? root : 0;
        }
    }
}
