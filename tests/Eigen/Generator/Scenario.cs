using MklTE.Assembly;
using MklTE.Meshing;
using MklTE.Problems;
using MklTE.Tests.Support;

namespace MklTE.Tests.Eigen.Generator;

internal enum Family
{
    Resonator,
    Inclusion,
    Coating,
    Plate,
    Rod,
    Slit,
    Neck,
    Bodies,
    Checkerboard,
    Graded,
    Void,
    Layered,
    LayeredResonator,
}

/// <summary>One shell of a layered disk or ball.</summary>
internal readonly record struct Layer(double Radius, double A, double N);

/// <summary>A generated problem. Region r of the mesh has the medium Materials[r].</summary>
internal sealed record Scenario(int Seed, Family Family, Mesh Mesh, Coefficients[] Materials, SolveSettings Settings)
{
    public int Threads { get; init; } = 1;

    /// <summary>Small enough for a dense solve.</summary>
    public bool IsSmall { get; init; }

    /// <summary>From the centre outward, if the mesh is fine enough to be held against the Bessel roots.</summary>
    public Layer[]? Layers { get; init; }

    /// <summary>If set, the request becomes a range around these places in the list, once that is known.</summary>
    public (int First, int Last)? RangeAround { get; init; }

    /// <summary>Null for A = I and n = 1. That of a solid has its Lamé constants and density.</summary>
    public Coefficients? Background { get; init; }

    /// <summary>See <see cref="MediaStretch.Graded"/>. It applies to the background too.</summary>
    public Func<double, double, double>? Grading { get; init; }

    /// <summary>η is the mean, times 1 + Swing · sin(3x + 5y).</summary>
    public (double Mean, double Swing) Conductivity { get; init; }

    public Media Media => new(
        MediaStretch.Graded(Materials[0], Grading),
        Materials.Index().ToDictionary(entry => entry.Index, entry => MediaStretch.Graded(entry.Item, Grading)))
    {
        Background = Background is { } background ? MediaStretch.Graded(background, Grading) : null,
        Conductivity = Conductivity.Mean == 0
            ? null
            : (x, y, _) => Conductivity.Mean * (1 + (Conductivity.Swing * Math.Sin((3 * x) + (5 * y)))),
        IsElastic = Settings.Physics == PhysicsKind.Elastic,
    };

    public Coefficients Outside => Background ?? Coefficients.Unit;

    public bool IsClassical => Materials[0] with { Index = Outside.Index } == Outside;

    /// <summary>
    /// The constant of each body, or its rigid motions, and as many again if the index is the background's throughout.
    /// </summary>
    public int FalseZerosOfBody
    {
        get
        {
            int motions = Settings.Physics == PhysicsKind.Elastic ? Mesh.Dimension * (Mesh.Dimension + 1) / 2 : 1;
            bool areJordanBlocks = Mesh.Regions.All(region => Materials[region].Index == Outside.Index);
            return Conductivity.Mean != 0 ? 0 : areJordanBlocks ? 2 * motions : motions;
        }
    }

    public bool IsResonator => Family is Family.Resonator or Family.LayeredResonator;

    public override string ToString()
    {
        static string Describe(Coefficients medium) => FormattableString.Invariant(
            $"A {medium.Tensor.Xx:G3},{medium.Tensor.Yy:G3},{medium.Tensor.Xy:G3} n {medium.Index:G3}")
            + (medium.FirstLame == 0 ? "" : $" λ {medium.FirstLame:G3}");
        return $"seed {Seed}: {Family}, {Mesh.Dimension}D, {Mesh.VertexCount} vertices, order {Settings.Order}, "
            + $"count {Settings.Count}, {Threads} threads; {string.Join(" | ", Materials.Select(Describe))}"
            + (Background is { } background ? $"; in {Describe(background)}" : "")
            + (Grading is null ? "" : "; graded") + (Conductivity.Mean == 0 ? "" : $"; η {Conductivity}");
    }
}
