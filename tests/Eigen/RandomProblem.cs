using MklTE.Assembly;
using MklTE.Meshing;
using MklTE.Problems;
using MklTE.Tests.Support;

namespace MklTE.Tests.Eigen;

/// <summary>Where a problem of unit size is put.</summary>
internal readonly record struct Placement(double Scale, double Offset)
{
    public static Placement None => new(1, 0);

    /// <summary>The coordinate that a point had in the problem of unit size.</summary>
    public double Restore(double x) => (x - (Scale * Offset)) / Scale;
}

/// <summary>A small problem of unit size, and the scale and offset at which it is solved.</summary>
internal sealed record RandomProblem(
    Mesh Mesh, SymmetricTensor Tensor, double Index, double Scale, double Offset, SolveSettings Settings)
{
    /// <summary>If set, these media take the place of the tensor and the index, with the two-field pencil.</summary>
    public (Func<Placement, Media> At, string Description)? OtherMedia { get; init; }

    public Placement Placement => new(Scale, Offset);

    public static RandomProblem FromSeed(int seed)
    {
        var random = new Random(seed);
        T OneOf<T>(params T[] choices) => choices[random.Next(choices.Length)];

        int dimension = OneOf(2, 3), bodies = OneOf(1, 1, 1, 2, dimension == 2 ? 3 : 1);
        int n =
            dimension == 2
                ? random.Next(bodies == 1 ? 5 : 3, bodies == 1 ? 11 : 8)
                : random.Next(3, bodies == 1 ? 6 : 5);
        double jitter = OneOf(0, 0, 1e-7, 0.1, 0.25) / n, stretch = OneOf(1, 1, 1.7);
        Mesh Body() =>
            GridMesh
                .UnitBox(dimension, n)
                .Moved((x, axis) => (axis == 0 ? stretch * x : x) + (jitter * (random.NextDouble() - 0.5)));
        var mesh = Enumerable.Range(1, bodies - 1).Aggregate(Body(), (all, body) => all.Beside(Body(), 2 * body));

        var below = OneOf(
            SymmetricTensor.Isotropic(0.25),
            SymmetricTensor.Isotropic(0.02 + (0.3 * random.NextDouble())),
            new(
                0.05 + (0.5 * random.NextDouble()), 0.05 + (0.1 * random.NextDouble()), 0.1,
                Xy: 0.04 * random.NextDouble()));
        var tensor = OneOf(below, below.Inverse(dimension));
        var settings = new SolveSettings
        {
            Pencil = OneOf(Enum.GetValues<PencilKind>()),
            Method = OneOf(KrylovMethod.Lanczos, KrylovMethod.Lanczos, KrylovMethod.Arnoldi),
            Count = OneOf(random.Next(1, 8), random.Next(8, 30), 1000),
            Solver = SolverKind.Pardiso,
            Verify = true,
        };
        double index = settings.Pencil == PencilKind.TwoField ? OneOf(1, 1, 0.4, 3) : 1;
        tensor = index != 1 && random.Next(3) == 0 ? SymmetricTensor.Identity : tensor;
        return new(mesh, tensor, index, Math.Pow(10, random.Next(-6, 7)), OneOf(0, 0, 1e3, 1e5), settings);
    }

    public Media MediaAt(Placement placement) => OtherMedia?.At(placement) ?? new(new Material(Tensor, Index));

    /// <summary>The mesh as it is solved.</summary>
    public Mesh Placed() => Mesh.Moved((x, _) => Scale * (x + Offset));

    /// <summary>That mesh brought back to unit size, with the rounding that the offset caused.</summary>
    public Mesh Restored() => Placed().Moved((x, _) => Placement.Restore(x));

    public override string ToString() =>
        $"{Mesh.Dimension}D, {Mesh.VertexCount} vertices, {Tensor}, n = {Index}, scale {Scale}, offset {Offset}, "
        + $"{Settings.Pencil}, {Settings.Method}, count {Settings.Count} {OtherMedia?.Description}";
}
