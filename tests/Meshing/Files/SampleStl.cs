using System.Text;
using MklTE.Meshing;
using static System.FormattableString;

namespace MklTE.Tests.Meshing.Files;

internal static class SampleStl
{
    /// <summary>The boundary faces of cubes of six cells, each with its normal outward.</summary>
    public static Point3[][] Facets(SampleMesh cubes)
    {
        var points = cubes.Nodes.ToDictionary(node => node.Tag, node => new Point3(node.X, node.Y, node.Z));
        return
        [
            .. from cell in cubes.Cells
               let corners = Array.ConvertAll(cell.Nodes, tag => points[tag])
               from side in new[] { (Face: corners[1..], Inner: corners[0]), (Face: corners[..3], Inner: corners[3]) }
               let face = side.Face
               let isOutward = (face[1] - face[0]).Cross(face[2] - face[0]).Dot(side.Inner - face[0]) < 0
               select isOutward ? face : [face[0], face[2], face[1]],
        ];
    }

    public static byte[] Write(Point3[][] facets, bool binary) =>
        binary
            ?
            [
                .. "solid, but binary"u8,
                .. new byte[63],
                .. BitConverter.GetBytes(facets.Length),
                .. facets.SelectMany(Binary),
            ]
            : Encoding.ASCII.GetBytes($"solid s\n{string.Concat(facets.Select(Text))}endsolid s\n");

    private static string Text(Point3[] facet) => "facet normal 0 0 0\nouter loop\n"
        + string.Concat(facet.Select(point => Invariant($"vertex {point.X} {point.Y} {point.Z}\n")))
        + "endloop\nendfacet\n";

    private static byte[] Binary(Point3[] facet) =>
    [
        .. facet.Prepend(default)
            .SelectMany(point => new[] { point.X, point.Y, point.Z })
            .SelectMany(value => BitConverter.GetBytes((float)value)),
        0, 0,
    ];
}
