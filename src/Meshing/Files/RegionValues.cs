using System.Globalization;

namespace MklTE.Meshing.Files;

/// <summary>Regions from a value for each cell, in formats where that may be any number.</summary>
internal static class RegionValues
{
    /// <summary>
    /// Whole numbers stand for themselves. Otherwise the distinct values count from 1, and become the names.
    /// </summary>
    public static (int[] Regions, Dictionary<int, string> Names) Number(double[] values)
    {
        if (Array.TrueForAll(values, value => value == (int)value))
        {
            return (Array.ConvertAll(values, value => (int)value), []);
        }

        double[] distinct = [.. values.Distinct().Order()];
        return (
            Array.ConvertAll(values, value => Array.BinarySearch(distinct, value) + 1),
            distinct.Index()
                .ToDictionary(item => item.Index + 1, item => item.Item.ToString(CultureInfo.InvariantCulture)));
    }
}
