using System.Runtime.CompilerServices;

namespace MklTE.Studies.Fits;

/// <summary>An eigenvalue that is set against a datum. The weights of those for one datum add up to 1.</summary>
internal readonly record struct Pairing(int Datum, int Eigenvalue, double Weight);

/// <summary>Sets eigenvalues against the data in order, with the least sum of squared differences.</summary>
internal static class Matching
{
    /// <summary>
    /// With `distinct`, every eigenvalue up to the last datum belongs to one, and copies share it. With `some`, any
    /// may be passed over. There must be as many eigenvalues as data, in any order.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static Pairing[] Of(FitData data, double[] logK)
    {
        double[] levels = [.. logK];
        var order = new int[levels.Length];
        for (int j = 0; j < order.Length; j++)
        {
            order[j] = j;
        }

        Array.Sort(levels, order);
        if (data.Match == MatchKind.All)
        {
            return [.. order.Take(data.Count).Select((eigenvalue, datum) => new Pairing(datum, eigenvalue, 1))];
        }

        bool shares = data.Match == MatchKind.Distinct;
        var (costs, end) = Costs(data.LogK, levels, shares);
        var (pairings, copies) = (new List<Pairing>(), new int[data.Count]);
        for (int i = data.Count, j = end; i > 0; j--)
        {
            bool isPassedOver = !shares && costs[i, j] == costs[i, j - 1];
            if (!isPassedOver)
            {
                pairings.Add(new(i - 1, order[j - 1], 1));
                copies[i - 1]++;
                i -= shares && costs[i, j - 1] < costs[i - 1, j - 1] ? 0 : 1;
            }
        }

        pairings.Reverse();
        return [.. pairings.ConvertAll(pairing => pairing with { Weight = 1.0 / copies[pairing.Datum] })];
    }

    /// <summary>Whether two samples match the data with as many copies, and pass over as many eigenvalues.</summary>
    public static bool AreAlike(Sample one, Pairing[] these, Sample other, Pairing[] those)
    {
        // A rough mesh splits copies by up to this, in log k.
        const double SameK = 3e-3;
        static int Levels(Sample sample, Pairing[] pairings) =>
            Enumerable.Range(pairings[0].Eigenvalue, Math.Max(0, pairings[^1].Eigenvalue - pairings[0].Eigenvalue))
                .Count(j => sample.LogK[j + 1] - sample.LogK[j] > SameK);
        bool sharesAlike = these.Select(pairing => pairing.Datum).SequenceEqual(those.Select(pairing => pairing.Datum));
        return sharesAlike && Levels(one, these) == Levels(other, those);
    }

    // The least cost of matching the first i data with the first j levels, and the best j for all the data.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static (double[,] Costs, int End) Costs(double[] data, double[] levels, bool shares)
    {
        var costs = new double[data.Length + 1, levels.Length + 1];
        for (int j = 1; j <= levels.Length; j++)
        {
            costs[0, j] = shares ? double.PositiveInfinity : 0;
        }

        int end = 0;
        for (int i = 1; i <= data.Length; i++)
        {
            (costs[i, 0], end) = (double.PositiveInfinity, 0);
            for (int j = 1; j <= levels.Length; j++)
            {
                double square = (levels[j - 1] - data[i - 1]) * (levels[j - 1] - data[i - 1]);
                costs[i, j] = Math.Min(costs[i - 1, j - 1] + square, costs[i, j - 1] + (shares ? square : 0));
                end = costs[i, j] < costs[i, end] ? j : end;
            }
        }

        return (costs, end);
    }
}
