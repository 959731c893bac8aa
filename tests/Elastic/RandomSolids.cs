using MklTE.Assembly;
using MklTE.Meshing;
using MklTE.Tests.Eigen;
using MklTE.Tests.Eigen.Generator;
using MklTE.Tests.Support;

namespace MklTE.Tests.Elastic;

/// <summary>Elastic problems that are each fixed by a seed.</summary>
internal static class RandomSolids
{
    /// <summary>
    /// Small enough for QZ, in any units. The densities may be equal or nearly so, or differ by a slope, which gives
    /// the rigid motions of one body masses of both signs and of none.
    /// </summary>
    public static RandomProblem Small(int seed)
    {
        var (problem, random) = (RandomProblem.FromSeed(seed), new Random(seed + 3_000_000));
        T OneOf<T>(params T[] choices) => choices[random.Next(choices.Length)];

        int dimension = OneOf(2, 2, 3), bodies = OneOf(1, 1, 1, 2);
        int order = dimension == 2 ? OneOf(1, 1, 2, 3, 4) : bodies == 1 ? OneOf(1, 1, 1, 2) : 1;
        int steps = dimension == 2 ? random.Next(5, bodies == 1 ? 10 : 8) : bodies == 1 ? OneOf(3, 4) : 3;
        int n = Math.Max(2, steps / order);
        double jitter = OneOf(0, 0, 1e-7, 0.1, 0.25) / n, stretch = OneOf(1, 1, 1.7);
        Mesh Body() => GridMesh.UnitBox(dimension, n).Moved((x, axis) =>
            (axis == 1 ? stretch : 1) * (x is 0 or 1 ? x : x + (jitter * (random.NextDouble() - 0.5))));

        // The moduli of shear and of bulk have factors on the same side of 1, or both 1.
        var background = new Solid(OneOf(1, 2, 0, -0.4, 12), 1, 1);
        double side = OneOf(1, 1, -1, -1, 0), shear = Math.Pow(2 + (8 * random.NextDouble()), side);
        double bulk = background.Bulk(dimension) * OneOf(shear, Math.Pow(1 + (8 * random.NextDouble()), side));
        double density = side == 0 ? OneOf(4, 16, 0.2) : OneOf(1, 1, 1, 0.4, 3, 1.02, 0.97, 1.003, 0.997);
        var solid = new Solid(side == 0 ? background.Lame : bulk - (2 * shear / dimension), shear, density);
        double slope = order > 1 ? OneOf(0, 0.3) : 0, unit = OneOf(1, 1e10, 1e-6);

        Media At(Placement placement)
        {
            double units = placement == Placement.None ? 1 : unit;
            Solid InUnits(Solid plain, double excess = 0) =>
                new(units * plain.Lame, units * plain.Shear, units * (plain.Density + excess));
            Solid Sloping(Point3 at) => InUnits(solid, slope * Math.IEEERemainder(placement.Restore(at.X) - 0.5, 2));
            return Solids.Media(
                Solids.Material(InUnits(background)),
                slope == 0 ? Solids.Material(InUnits(solid)) : Solids.Material(Sloping));
        }

        // Nearly equal densities put the last eigenvalues of the mesh far beyond the ceiling at which a search ends.
        bool isNearlyEqual = slope != 0 || Math.Abs(density - 1) is > 0 and < 0.1;
        var settings = problem.Settings with { Count = Math.Min(problem.Settings.Count, isNearlyEqual ? 25 : 1000) };
        return problem with
        {
            Mesh = bodies == 1 ? Body() : Body().Beside(Body(), 2),
            Offset = Math.Min(problem.Offset, 1e3),
            Settings = settings with { Physics = PhysicsKind.Elastic, Pencil = default, Order = order },
            OtherMedia = (At, $"order {order}, {solid}, slope {slope}, λ_b {background.Lame}, unit {unit}"),
        };
    }

    /// <summary>A generated scenario made of solids, whose μ and density are its A and n.</summary>
    public static Scenario Realistic(int seed)
    {
        var (scenario, random) = (ScenarioGenerator.Of(seed), new Random(seed + 4_000_000));
        var (dimension, background) = (scenario.Mesh.Dimension, new Solid(-0.3 + (4 * random.NextDouble()), 1, 1));

        // The bulk modulus leaves the background's to the same side as μ, by up to three times as much or as little.
        Coefficients SolidOf(Coefficients medium)
        {
            double shear = medium.Tensor.Xx, spread = Math.Min(Math.Log(3), Math.Abs(Math.Log(shear)));
            double bulk = background.Bulk(dimension) * shear * Math.Exp(spread * ((2 * random.NextDouble()) - 1));
            return Solids.Coefficients(
                new(shear == 1 ? background.Lame : bulk - (2 * shear / dimension), shear, medium.Index));
        }

        // In space the higher orders are too dear with three components, and no determinant is at hand.
        // The coarse curved cells of its balls would fold as quadratics.
        var (mesh, order) = (scenario.Mesh, Math.Min(scenario.Settings.Order, dimension == 2 ? 4 : 2));
        return scenario with
        {
            Mesh = dimension == 3 ? new(3, mesh.Points, mesh.Cells, mesh.Regions) : mesh,
            Materials = Array.ConvertAll(scenario.Materials, SolidOf),
            Background = Solids.Coefficients(background),
            Layers = dimension == 2 ? scenario.Layers : null,
            Settings = scenario.Settings with { Physics = PhysicsKind.Elastic, Order = order },
        };
    }
}
