using MklTE.Algebra;
using MklTE.Assembly;
using MklTE.Meshing;

namespace MklTE.Studies;

/// <summary>
/// Writes media as a sum of others, with weights that add up to 1. K and M are affine in the coefficients, so the
/// pencil is the same sum of their pencils and needs no assembly. Media are compared in every region, and at a sample
/// of the cells and of the boundary.
/// </summary>
internal sealed class MediaSpan(Mesh mesh)
{
    private const int SampledCells = 200;

    /// <summary>Media with a smaller relative remainder add nothing but their rounding.</summary>
    private const double LeastNews = 1e-8;

    /// <summary>An orthonormal basis of the values, each vector with the weights that make it.</summary>
    private readonly List<(double[] Unit, double[] Weights)> directions = [];

    private MediaProbes? probes;

    /// <summary>False if the media are a sum of those before them. They then get no weight of their own.</summary>
    public bool TryAdd(Media media)
    {
        var (weights, rest, whole) = Split(media);
        double length = BlockAlgebra.Norm(rest);
        if (length <= LeastNews * whole)
        {
            return false;
        }

        directions.Add((
            Array.ConvertAll(rest, entry => entry / length),
            [.. weights.Select(weight => -weight / length), 1 / length]));
        return true;
    }

    /// <summary>The weights of the nearest sum, and the share of the media that it lacks.</summary>
    public (double[] Weights, double Remainder) Express(Media media)
    {
        var (weights, rest, whole) = Split(media);
        return (weights, BlockAlgebra.Norm(rest) / whole);
    }

    private static int[] ProbedCells(Mesh mesh)
    {
        var random = new Random(1);
        int[] firstOfRegions = [.. mesh.Regions.Distinct().Select(region => Array.IndexOf(mesh.Regions, region))];
        return [.. firstOfRegions.Union(Enumerable.Range(0, SampledCells).Select(_ => random.Next(mesh.CellCount)))];
    }

    private (double[] Weights, double[] Left, double Whole) Split(Media media)
    {
        probes ??= new(mesh, ProbedCells(mesh), media);
        var (rest, weights) = (probes.Values(media), new double[directions.Count]);
        double whole = BlockAlgebra.Norm(rest);
        foreach (var (unit, ofUnit) in directions.Concat(directions))
        {
            double part = BlockAlgebra.Dot(unit, rest);
            BlockAlgebra.AddMultiple(rest, -part, unit);
            BlockAlgebra.AddMultiple(weights, part, ofUnit);
        }

        return (weights, rest, whole);
    }
}
