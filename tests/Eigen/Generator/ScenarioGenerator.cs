using MklTE.Assembly;
using MklTE.Problems;

namespace MklTE.Tests.Eigen.Generator;

/// <summary>Problems of the kinds that users bring, each fixed by its seed.</summary>
internal sealed class ScenarioGenerator
{
    /// <summary>The seeds go round this list, so that any stretch of them has every family.</summary>
    private static readonly Family[] Rota =
    [
        Family.Resonator, Family.Inclusion, Family.Layered, Family.Coating, Family.Resonator, Family.Plate,
        Family.Slit, Family.LayeredResonator, Family.Neck, Family.Bodies, Family.Resonator, Family.Checkerboard,
        Family.Graded, Family.Rod, Family.Resonator, Family.Void, Family.Layered,
    ];

    private const int Body = 0, Core = 1, Coat = 2;

    private readonly Random random;
    private readonly Family family;
    private readonly int dimension;
    private readonly int order;
    private readonly bool isSmall, isLarge;

    /// <summary>Boxes along the side of a square or cube that has about the chosen number of unknowns.</summary>
    private readonly int side;

    private ScenarioGenerator(int seed, int? unknowns)
    {
        (random, family) = (new(seed), Rota[seed % Rota.Length]);
        dimension = seed % (unknowns is null ? 5 : 2) == 0 ? 3 : 2;
        isLarge = unknowns is not null;
        isSmall = unknowns is null && !IsLayered && random.Next(3) == 0;
        order = (IsLayered, isSmall, dimension) switch
        {
            (true, _, 2) => OneOf(3, 4),
            (true, _, _) => 2,
            (_, true, _) => 1,
            (_, _, 2) => OneOf(1, 1, 1, 2, 3, 4),
            _ => OneOf(1, 1, 2, 2, 2, 2, 3, 3, 3, 3, 3, 4),
        };
        double size = unknowns ?? (isSmall ? 330 : dimension == 2 ? Between(3000, 9000) : Between(8000, 13_000));
        side = Math.Max(5, (int)Math.Round(Math.Pow(size / 2, 1.0 / dimension) / order));
    }

    private bool IsLayered => family is Family.Layered or Family.LayeredResonator;

    /// <summary>Without a number of unknowns, the problem takes a second or a few.</summary>
    public static Scenario Of(int seed, int? unknowns = null)
    {
        var generator = new ScenarioGenerator(seed, unknowns);
        var scenario = generator.IsLayered ? generator.Layered(seed) : generator.OnLattice(seed);
        int first = generator.random.Next(scenario.Settings.Count);
        return scenario with
        {
            Threads = generator.OneOf(1, 1, 1, 1, 2, 3),
            IsSmall = generator.isSmall,
            RangeAround = generator.random.Next(5) == 0
                ? (first, generator.random.Next(first, scenario.Settings.Count))
                : null,
        };
    }

    private T OneOf<T>(params T[] choices) => choices[random.Next(choices.Length)];

    /// <summary>Uniform in the logarithm.</summary>
    private double Between(double low, double high) => low * Math.Pow(high / low, random.NextDouble());

    private SolveSettings Settings() => new() { Order = order, Count = random.Next(1, dimension == 2 ? 11 : 6) };

    private Scenario Layered(int seed)
    {
        var outer = Background(isotropic: true);
        var (a, n) = (outer.Tensor.Xx, outer.Index);
        double core = family == Family.Layered ? Between(0.17, 0.33) : Between(dimension == 2 ? 0.02 : 0.15, 0.2);
        double coat = core * Between(0.03, 0.3), soft = Math.Min(1, a) * Between(1e-3, 0.05);
        double heavy = Heavy(outer, soft * dimension / (core * coat));
        bool isClassical = outer.Tensor == SymmetricTensor.Identity;
        Layer[] layers = family == Family.Layered
            ? [new(core, isClassical ? 1 : a * Between(0.3, 30), n * Between(0.3, 3)), new(0.5, a, n)]
            : [new(core, a * Between(1, 10), heavy), new(core + coat, soft, OneOf(1, 0.1) * n), new(0.5, a, n)];
        Coefficients[] materials =
            [.. layers.Reverse().Select(layer => new Coefficients(SymmetricTensor.Isotropic(layer.A), layer.N))];
        double size = isLarge ? 1.0 / side : dimension == 2 ? 1.5 / side : 0.17;
        var mesh = LayeredBall.Mesh(dimension, layers, size);
        return new(seed, family, mesh, materials, Settings()) { Layers = layers };
    }

    private Scenario OnLattice(int seed)
    {
        double[][] planes = [.. Enumerable.Repeat(Lattice.Even(1, side), dimension)];
        var body = Background(isotropic: false);
        Coefficients[] materials = [body];
        Func<int[], int> regionOf = _ => Body;
        switch (family)
        {
            case Family.Resonator:
                (regionOf, materials) = Resonators(body);
                break;
            case Family.Inclusion:
                (regionOf, materials) = (Boxes(random.Next(1, 4), coated: false).RegionOf, [body, Jumped(body)]);
                break;
            case Family.Void:
                (regionOf, materials) = (Boxes(1, coated: false).RegionOf, [body, new(SymmetricTensor.Identity, 1)]);
                break;
            case Family.Coating:
                double skin = Between(0.002, 0.5) / side;
                planes = [.. planes.Select(
                    axis => (double[])[0, .. Lattice.Even(1 - (2 * skin), side - 2).Select(x => skin + x), 1])];
                (regionOf, materials) =
                    (box => box.Any(index => index == 0 || index == side - 1) ? Body : Core, [body, Jumped(body)]);
                break;
            case Family.Checkerboard:
                int square = Math.Max(1, (side - 2) / OneOf(2, 3, 4, 6));
                regionOf = box => box.Any(index => index == 0 || index == side - 1)
                    ? Body
                    : box.Sum(index => (index - 1) / square) % 2;
                materials = [body, Jumped(body)];
                break;
            case Family.Graded:
                planes = [.. planes.Select(Graded)];
                regionOf = box => box.All(index => index >= side / 2) && side > 5 ? Lattice.Outside : Body;
                break;
            case Family.Plate or Family.Rod:
                planes = Slender(thinAxes: family == Family.Plate ? 1 : dimension - 1);
                break;
            case Family.Slit:
                planes[0] = Narrowed(planes[0], side / 2, Between(0.01, 1));
                regionOf = box => box[0] == side / 2 && box[1] < 0.7 * side ? Lattice.Outside : Body;
                break;
            case Family.Neck:
                int wall = random.Next(2, side - 2), width = random.Next(1, 3), place = random.Next(side - width);
                regionOf = box => box[0] == wall && box[1..].Any(index => index < place || index >= place + width)
                    ? Lattice.Outside
                    : Body;
                break;
            default:
                int pitch = Math.Max(3, (side + 1) / OneOf(2, 2, dimension == 2 ? 3 : 2));
                bool IsGap(int index) => index % pitch == pitch - 1 || index >= (side + 1) / pitch * pitch;
                regionOf = box => box[..(dimension == 2 ? 2 : 1)].Any(IsGap) ? Lattice.Outside : Body;
                break;
        }

        var mesh =
            Lattice.Shaken(Lattice.Of(planes, regionOf), planes, OneOf(0, 0.1, dimension == 2 ? 0.22 : 0.15), random);
        return new(seed, family, mesh, materials, Settings());
    }

    // The medium at the boundary: A below I, above it, close to it with an index that makes up, or equal to it.
    private Coefficients Background(bool isotropic)
    {
        double index = OneOf(1, 1, Between(1.3, 6));
        return random.Next(10) switch
        {
            0 => new(SymmetricTensor.Identity, OneOf(Between(4, 30), Between(0.05, 0.25))),
            1 => new(SymmetricTensor.Isotropic(Math.Pow(Between(1.02, 1.5), OneOf(1, -1))), Between(4, 16)),
            < 7 => new(Tensor(Between(OneOf(1e-4, 0.05, 0.05), 0.3), isotropic, smaller: true), index),
            _ => new(Tensor(Between(4, OneOf(30, 30, 1e4)), isotropic, smaller: false), OneOf(1, Between(0.2, 0.7))),
        };
    }

    // One principal value is the given one, and another lies farther from 1, along a turned axis.
    private SymmetricTensor Tensor(double value, bool isotropic, bool smaller)
    {
        double ratio = isotropic ? 1 : OneOf(1, 1, Between(1, 5), Between(1, 5), Between(5, 100));
        double other = smaller ? value / ratio : value * ratio, angle = OneOf(0, Math.PI * random.NextDouble());
        var (sin, cos) = Math.SinCos(angle);
        return new(value + ((other - value) * sin * sin), value + ((other - value) * cos * cos), value,
            Xy: (other - value) * sin * cos);
    }

    // Slower parts have shorter waves, which the mesh must still hold.
    private Coefficients Jumped(Coefficients body)
    {
        double a = body.Tensor == SymmetricTensor.Identity && random.Next(3) > 0
            ? 1
            : Math.Clamp(body.Tensor.Xx * Between(OneOf(0.3, 0.01), OneOf(10, 1e4)), 1e-4, 1e4);
        return new(SymmetricTensor.Isotropic(a), body.Index * OneOf(1, Between(0.1, 8)));
    }

    private (Func<int[], int>, Coefficients[]) Resonators(Coefficients body)
    {
        var (regionOf, width) = Boxes(OneOf(1, 1, 2, 5, 30), coated: true);
        double soft = Math.Min(1, body.Tensor.Xx) * Between(3e-4, 0.1), cell = 1.0 / side;
        double heavy = Heavy(body, soft * 2 * dimension / (width * cell * cell));
        Coefficients core = new(SymmetricTensor.Isotropic(body.Tensor.Xx * OneOf(1, Between(1, 100))), heavy);
        return (regionOf, [body, core, new(SymmetricTensor.Isotropic(soft), body.Index * OneOf(1, 0.1))]);
    }

    // A core swings on its coat at λ = spring / n. This n puts that among the body's first eigenvalues, if it can.
    private double Heavy(Coefficients body, double spring)
    {
        double lambda = 130 * Math.Min(1, body.Tensor.Xx / body.Index) * Between(0.05, 1.5);
        return Math.Clamp(spring / lambda, 0.5 * body.Index, 60 * body.Index);
    }

    // Cubes of one width inside the body, which keep clear of each other and of the boundary.
    private (Func<int[], int> RegionOf, int Width) Boxes(int count, bool coated)
    {
        int rim = coated ? 1 : 0, room = side - 2 - (2 * rim);
        int width = random.Next(1, Math.Clamp(side / (coated ? 5 : 2), 1, room) + 1);
        List<int[]> corners = [];
        for (int attempt = 0; attempt < count; attempt++)
        {
            int[] corner = [.. Enumerable.Range(0, dimension).Select(_ => 1 + rim + random.Next(room - width + 1))];
            if (corners.TrueForAll(
                other => other.Zip(corner).Any(pair => Math.Abs(pair.First - pair.Second) > width + (2 * rim))))
            {
                corners.Add(corner);
            }
        }

        int Distance(int[] box) =>
            corners.Min(corner => box.Zip(corner, (at, start) => Math.Max(start - at, at - (start + width - 1))).Max());
        return (box => Distance(box) <= 0 ? Core : Distance(box) <= rim ? Coat : Body, width);
    }

    // Cells shrink toward the middle of the axis, and are stretched wherever only one axis is near it.
    private double[] Graded(double[] axis)
    {
        double power = Between(1, 2.5), middle = axis[side / 2];
        return Array.ConvertAll(
            axis, x => middle + (Math.Sign(x - middle) * Math.Pow(2 * Math.Abs(x - middle), power) / 2));
    }

    private double[][] Slender(int thinAxes)
    {
        int across = Math.Max(isSmall || order > 2 ? 3 : 10 / order, side / OneOf(2, 3, 4));
        int along = (int)(side * Math.Pow((double)side / across, (double)thinAxes / (dimension - thinAxes)));
        double thickness = (double)across / along * OneOf(1, 1, Between(0.5, 1));
        return [.. Enumerable.Range(0, dimension)
            .Select(axis => axis < thinAxes ? Lattice.Even(thickness, across) : Lattice.Even(1, along))];
    }

    private static double[] Narrowed(double[] axis, int box, double share) =>
        [.. axis.Select((x, index) => index == box + 1 ? axis[box] + (share * (x - axis[box])) : x)];
}
