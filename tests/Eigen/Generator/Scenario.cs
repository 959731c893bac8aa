using MklTE.Assembly;
using MklTE.Meshing;
using MklTE.Problems;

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

    public Media Media => new(
        new(Materials[0].Tensor, Materials[0].Index),
        Materials.Index()
            .ToDictionary(entry => entry.Index, entry => new Material(entry.Item.Tensor, entry.Item.Index)));

    public bool IsClassical => Materials[0].Tensor == SymmetricTensor.Identity;

    public bool IsResonator => Family is Family.Resonator or Family.LayeredResonator;

    public override string ToString()
    {
        static string Describe(Coefficients medium) => FormattableString.Invariant(
            $"A {medium.Tensor.Xx:G3},{medium.Tensor.Yy:G3},{medium.Tensor.Xy:G3} n {medium.Index:G3}");
        return $"seed {Seed}: {Family}, {Mesh.Dimension}D, {Mesh.VertexCount} vertices, order {Settings.Order}, "
            + $"count {Settings.Count}, {Threads} threads; {string.Join(" | ", Materials.Select(Describe))}";
    }
}
