using System.Globalization;
using MklTE.Meshing;

namespace MklTE.Assembly;

/// <summary>Recognizes a mesh made for scattering, in which the body lies in a piece of its background.</summary>
internal static class SurroundingAir
{
    private const string Cause = "The scatterer seems to be meshed in air:";
    private const string Rule = "Transmission eigenvalues belong to the scatterer alone";

    /// <summary>Null unless the background reaches the boundary, and some other medium lies within.</summary>
    public static InputException? Explain(Mesh mesh, MeshTopology topology, Media media)
    {
        bool[] isAir =
            [.. Enumerable.Range(0, mesh.CellCount).Select(cell => MediaCheck.IsBackground(mesh, media, cell))];
        int[] outside = [.. topology.BoundaryFaces.Select(face => face.Cell).Where(cell => isAir[cell])];
        if (outside.Length == 0 || !isAir.Contains(false))
        {
            return null;
        }

        var solid = mesh.Regions.Where((_, cell) => !isAir[cell]).ToHashSet();
        int[] air = [.. ConnectedRegions(outside, isAir, mesh, topology).Except(solid).Order()];
        string background = media.Background is null ? "background (A = I, n = 1)" : "background";
        if (air.Length == 0)
        {
            return new($"{Cause} the medium is that of the {background} on the boundary, so its contrast "
                + $"has no definite sign there. {Rule}; mesh only the part where the medium differs.");
        }

        string[] names = Array.ConvertAll(air, region =>
            mesh.RegionNames.GetValueOrDefault(region, region.ToString(CultureInfo.InvariantCulture)));
        return new($"{Cause} the medium of the {background} reaches the boundary in "
            + $"region{(air.Length > 1 ? "s" : "")} {string.Join(", ", names.Select(name => $"\"{name}\""))}. {Rule}, "
            + $"so give {string.Join(' ', names.Select(name => $"`omit = {ShellWord.Of(name)}`"))}. "
            + "If that is a part of the body, give it a medium.");
    }

    // A void inside the scatterer has the same medium, but is no part of the air.
    private static HashSet<int> ConnectedRegions(int[] start, bool[] isAir, Mesh mesh, MeshTopology topology)
    {
        var reached = start.ToHashSet();
        var pending = new Stack<int>(reached);
        while (pending.TryPop(out int cell))
        {
            foreach (int vertex in mesh.Cell(cell))
            {
                foreach (int neighbour in topology.VertexCells.CellsOf(vertex))
                {
                    if (isAir[neighbour] && reached.Add(neighbour))
                    {
                        pending.Push(neighbour);
                    }
                }
            }
        }

        return [.. reached.Select(cell => mesh.Regions[cell])];
    }
}
