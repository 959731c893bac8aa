using MklTE.Assembly;
using MklTE.Tests.Support;

namespace MklTE.Tests.Eigen.Generator;

/// <summary>The generated problems in another background, or with a conductive boundary.</summary>
internal static class BoundaryScenarios
{
    /// <summary>In any units. It is anisotropic or graded, except where Bessel roots are to judge.</summary>
    public static Scenario WithBackground(int seed)
    {
        var (scenario, random) = (ScenarioGenerator.Of(seed), new Random(seed + 1_000_000));
        double Near1() => 0.6 + random.NextDouble();

        bool isRadial = scenario.Layers is not null;
        double along = Near1(), slope = isRadial ? 0 : random.Next(2) * 0.5 * random.NextDouble();
        var stretch = new MediaStretch(along, isRadial ? along : Near1(), isRadial ? along : Near1(), Near1())
            .InUnits(Math.Pow(10, random.Next(-9, 12)));
        Layer Stretched(Layer layer) => layer with { A = stretch.X * stretch.X * layer.A, N = stretch.Index * layer.N };
        return scenario with
        {
            Materials = Array.ConvertAll(scenario.Materials, stretch.Of),
            Background = stretch.Of(Coefficients.Unit),
            Grading = slope == 0 ? null : (x, y) => 1 + (slope * Math.Sin((2 * x) + (3 * y))),
            Layers = scenario.Layers?.Select(Stretched).ToArray(),
        };
    }

    /// <summary>η is of either sign, and from weak to strong beside the contrast. A third have a background.</summary>
    public static Scenario Conductive(int seed)
    {
        var scenario = seed % 3 == 0 ? WithBackground(seed) : ScenarioGenerator.Of(seed);
        var random = new Random(seed + 2_000_000);
        double outside = scenario.Outside.Tensor.Xx, inside = scenario.Materials[0].Tensor.Xx;
        double contrast = scenario.IsClassical ? 3 * outside : Math.Abs(inside - outside);

        // The waves along the boundary have about this wavenumber, and the Bessel roots need a mesh that holds them.
        bool isRadial = scenario.Layers is not null;
        double wavenumber = 0.02 * Math.Pow(isRadial ? 300 : 3000, random.NextDouble());
        double swing = isRadial ? 0 : random.Next(3) * (scenario.IsClassical ? 0.4 : 1.5);
        return scenario with { Conductivity = ((random.Next(2) == 0 ? 1 : -1) * wavenumber * contrast, swing) };
    }
}
