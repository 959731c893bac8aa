using MklTE.Assembly;
using MklTE.Meshing;

namespace MklTE.Problems;

/// <summary>The edge length for geometry that comes without one, from a coarse draft of its mesh.</summary>
internal static class DefaultSize
{
    /// <summary>
    /// Thin or intricate parts could ask for any number of nodes; this many take seconds, not minutes.
    /// </summary>
    private const double MostNodes = 20_000;

    /// <summary>Gmsh makes about this many vertices in a square or a cube whose side is the edge length.</summary>
    private const double VerticesPerSquare = 1.15, VerticesPerCube = 0.8;

    /// <summary>With longer edges than this share of its thickness, a wall has no vertex inside.</summary>
    private const double WidestShareOfWall = 1.0 / 3;

    /// <summary>A weak contrast makes the real eigenvalues rare, but no default should follow it beyond this.</summary>
    private const double GreatestRarity = 8;

    /// <summary>By order, for errors of k around a per cent in space. The plane affords twice as many.</summary>
    private static ReadOnlySpan<double> NodesPerWavelength => [11.5, 7.5, 6, 5.25];

    public static (double Edge, bool ThenHalve) For(ProblemDescription problem, Mesh draft, Run run)
    {
        int dimension = draft.Dimension, order = problem.Settings.Order;
        var waves = WaveCensus.Of(draft, problem.MediaFor(draft, run.Step("")));

        // How many more waves fit into the medium than into the background. A faulty medium is refused later.
        static double Sound(double ratio) => ratio is > 0 and < double.MaxValue ? ratio : 1;
        double density = Sound(waves.OpticalMeasure / waves.BackgroundMeasure);

        // The shortest waves of a solid are those of shear, of which there are d − 1 kinds.
        double kinds = problem.IsElastic ? dimension - 1 : 1;
        double ofBackground = Sound(waves.BackgroundMeasure / (kinds * waves.Measure));
        double shortening = Math.Pow(Math.Max(density, 1) * ofBackground, 1.0 / dimension);

        // The first mode has about half a wave across the body's thickness, and Weyl's law counts on from there.
        // That thickness is the radius of a disk or a ball, and about that of a wall.
        double boundary = draft.Topology(run.Workers).BoundaryFaces.Sum(face => Facets.Area(draft, face));
        double thickness = dimension * waves.Measure / boundary;
        double first = Math.PI / thickness;
        double wavenumber = problem.Settings.Range is var (_, high)
            ? Math.Max(2 * first, shortening * high)
            : first + Weyl(problem.Settings.Count * Rarity(density), kinds * waves.Measure, dimension);
        wavenumber = Math.Max(wavenumber, shortening * problem.Settings.Near?.Magnitude ?? 0);

        double nodes = NodesPerWavelength[order - 1] * (dimension == 2 ? 2 : 1);
        double edge = order * Math.Max(2 * Math.PI / (nodes * wavenumber), FinestSpacing(waves, boundary));

        // Linear elements need vertices inside. Halving the edges that cross a thin wall puts them there.
        bool thenHalve = order == 1 && edge > WidestShareOfWall * thickness;
        return (TwoDigits(thenHalve ? 2 * edge : edge), thenHalve);
    }

    // A thin body has most of its nodes on the boundary. The plane affords ten times as many inside, but gmsh is
    // slow with long rows of points.
    private static double FinestSpacing(WaveCensus waves, double boundary) => waves.Dimension == 2
        ? Math.Max(Math.Sqrt(VerticesPerSquare * waves.Measure / (10 * MostNodes)), 2 * boundary / MostNodes)
        : Math.Max(
            Math.Cbrt(VerticesPerCube * waves.Measure / MostNodes),
            Math.Sqrt(VerticesPerSquare * boundary / MostNodes));

    // Real eigenvalues are counted by the difference between the waves of the medium and of the background.
    private static double Rarity(double density) =>
        density == 1 ? 1 : Math.Min(Math.Max(density, 1) / Math.Abs(density - 1), GreatestRarity);

    private static double Weyl(double count, double measure, int dimension) =>
        Math.Pow(count * (dimension == 2 ? 4 * Math.PI : 6 * Math.PI * Math.PI) / measure, 1.0 / dimension);

    private static double TwoDigits(double value)
    {
        double unit = Math.Pow(10, Math.Floor(Math.Log10(value)) - 1);
        return Math.Round(value / unit) * unit;
    }
}
