namespace MklTE.Problems;

/// <summary>Finds the name that was meant.</summary>
internal static class Spelling
{
    private const int MostNamesListed = 30;

    /// <summary>The sentence to follow "that name is unknown".</summary>
    public static string Advice(string given, IReadOnlyCollection<string> names) =>
        Nearest(given, names) is { } nearest ? $"Did you mean '{nearest}'?" : $"Choose from: {List(names)}.";

    public static string List(IReadOnlyCollection<string> names) =>
        string.Join(", ", names.Take(MostNamesListed)) + (names.Count > MostNamesListed ? ", …" : "");

    /// <summary>
    /// Null if no name is within about one slip in three letters, or begins or continues the given one.
    /// </summary>
    public static string? Nearest(string given, IEnumerable<string> names)
    {
        string word = given.ToLowerInvariant();
        return (
            from name in names
            let other = name.ToLowerInvariant()
            let distance = Distance(word, other)
            let shorter = Math.Min(word.Length, other.Length)
            where 3 * distance <= Math.Max(word.Length, other.Length)
                || (shorter >= 3 && word[..shorter] == other[..shorter])
            orderby distance
            select name).FirstOrDefault();
    }

    // Edit distance in which swapping two neighbours is one step.
    private static int Distance(string a, string b)
    {
        var steps = new int[a.Length + 1, b.Length + 1];
        for (int i = 0; i <= a.Length; i++)
        {
            for (int j = 0; j <= b.Length; j++)
            {
                steps[i, j] = i == 0 || j == 0
                    ? i + j
                    : Math.Min(
                        1 + Math.Min(steps[i - 1, j], steps[i, j - 1]),
                        steps[i - 1, j - 1] + (a[i - 1] == b[j - 1] ? 0 : 1));
                if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
                {
                    steps[i, j] = Math.Min(steps[i, j], steps[i - 2, j - 2] + 1);
                }
            }
        }

        return steps[a.Length, b.Length];
    }
}
