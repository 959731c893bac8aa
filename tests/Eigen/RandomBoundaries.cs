using MklTE.Assembly;
using MklTE.Tests.Support;

namespace MklTE.Tests.Eigen;

/// <summary>The small random problems with another background, or with a conductive boundary.</summary>
internal static class RandomBoundaries
{
    /// <summary>Anisotropic or graded, in any units. In some the medium and the background change places.</summary>
    public static RandomProblem WithBackground(int seed) => Of(seed, hasBackground: true, isConductive: false);

    /// <summary>Weak or strong, of either sign, varying, or on one body alone. A third have a background.</summary>
    public static RandomProblem Conductive(int seed) => Of(seed, hasBackground: seed % 3 == 0, isConductive: true);

    private static RandomProblem Of(int seed, bool hasBackground, bool isConductive)
    {
        var (problem, random) = (RandomProblem.FromSeed(seed), new Random(seed + 1_000_000));
        T OneOf<T>(params T[] choices) => choices[random.Next(choices.Length)];
        double Near1() => 0.6 + random.NextDouble();

        bool isClassical = problem.Tensor == SymmetricTensor.Identity || random.Next(4) == 0;
        Coefficients medium = isClassical
            ? new(SymmetricTensor.Identity, OneOf(0.4, 3))
            : new(problem.Tensor, OneOf(1, 0.4, 3));
        var stretch = hasBackground ? new(Near1(), Near1(), Near1(), Near1()) : MediaStretch.None;
        double slope = hasBackground ? OneOf(0, 0.5 * random.NextDouble()) : 0;
        double unit = hasBackground ? Math.Pow(10, random.Next(-9, 12)) : 1;
        bool isSwapped = hasBackground && random.Next(4) == 0;

        // With A = A_b the sign of η must not change. The first body ends before x = 1.85.
        double size = OneOf(1, -1) * Math.Pow(10, (4 * random.NextDouble()) - 2);
        double swing = OneOf(0, 0.8, isClassical ? 0 : 3), end = OneOf(1.85, 100, 100);
        double Eta(double x, double y) => x > end ? 0 : size * (1 + (swing * Math.Sin((3 * x) + (5 * y))));

        Media At(Placement placement)
        {
            double units = placement == Placement.None ? 1 : unit;
            double Grading(double x, double y) => 1 + (slope * Math.Sin(placement.Restore(x) + placement.Restore(y)));
            double Placed(double x, double y, double z) =>
                units / placement.Scale * Eta(placement.Restore(x), placement.Restore(y));
            Material Made(Coefficients plain) =>
                MediaStretch.Graded(stretch.InUnits(units).Of(plain), slope == 0 ? null : Grading);
            return new(Made(isSwapped ? Coefficients.Unit : medium))
            {
                Background = hasBackground ? Made(isSwapped ? medium : Coefficients.Unit) : null,
                Conductivity = isConductive ? Placed : null,
            };
        }

        string description = (hasBackground ? $"{stretch}, slope {slope}, unit {unit}, swapped {isSwapped}; " : "")
            + (isConductive ? $"η {size}, swing {swing}, up to x = {end}" : "");
        return problem with
        {
            Tensor = medium.Tensor,
            Index = medium.Index,
            Settings = problem.Settings with { Pencil = PencilKind.TwoField },
            OtherMedia = (At, description),
        };
    }
}
