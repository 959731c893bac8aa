using MklTE.Meshing;

namespace MklTE.Assembly;

/// <summary>The modes of a solve, with the space and the media that they belong to.</summary>
internal sealed record SolvedModes(LagrangeSpace Space, Media Media, double[] Lambdas, IReadOnlyList<ModeFields> Fields)
{
    public int Count => Lambdas.Length;

    public Mesh Mesh => Space.Mesh;
}
