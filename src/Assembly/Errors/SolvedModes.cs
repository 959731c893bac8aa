using MklTE.Meshing;

namespace MklTE.Assembly;

/// <summary>The modes of a solve, with the space and the media that they belong to.</summary>
internal sealed record SolvedModes(LagrangeSpace Space, Media Media, double[] Lambdas, IReadOnlyList<ModeFields> Fields)
{
    /// <summary>
    /// For the real and the imaginary part of a complex mode: the other one, and its share in
    /// λ times the mode. <see cref="Lambdas"/> then has Re λ.
    /// </summary>
    public IReadOnlyDictionary<int, (int Other, double Share)> Couplings { get; init; } =
        new Dictionary<int, (int, double)>();

    public int Count => Lambdas.Length;

    public Mesh Mesh => Space.Mesh;
}
