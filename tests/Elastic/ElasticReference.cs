using MklTE.Tests.Support;

namespace MklTE.Tests.Elastic;

/// <summary>A row of tests/Data/elastic.tsv: roots of determinants, or for the square another code's limits.</summary>
internal sealed record ElasticReference(int Row, string Domain, string[] Media, double[] K)
{
    public static IReadOnlyList<ElasticReference> All { get; } =
    [
        .. Repository.Table(Repository.DataFile("elastic.tsv")).Select((row, number) => new ElasticReference(
            number, row["domain"],
            [.. row.Where(entry => entry.Key is not ("domain" or "k"))
                .SelectMany(entry => new[] { $"--{entry.Key.Replace('_', '-')}", entry.Value })],
            [.. row["k"].Split(' ').Select(Repository.Number)])),
    ];

    public string[] Options => ["--physics", "elastic", "--domain", Domain, .. Media];

    /// <summary>Of the last digit given.</summary>
    public double Rounding => Domain == "square" ? 1e-7 : 1e-9;

    public override string ToString() => $"{Domain} {Row}";
}
