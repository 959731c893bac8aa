namespace MklTE.Tests.Support;

/// <summary>The real roots of the Bessel determinants in tests/Data.</summary>
internal static class ExactReference
{
    public static IEnumerable<(string Domain, string A, string N)> Problems =>
        Rows.Select(row => (row["domain"], row["A"], row["n"])).Distinct();

    private static IEnumerable<Dictionary<string, string>> Rows =>
        Repository.Table(Repository.DataFile("exact.tsv")).Where(row => Repository.Number(row["k_imaginary"]) == 0);

    /// <summary>With multiplicity.</summary>
    public static double[] K(string domain, string a, string n = "1") =>
        [
            .. Rows.Where(row => (row["domain"], row["A"], row["n"]) == (domain, a, n))
                .SelectMany(row =>
                    Enumerable.Repeat(Repository.Number(row["k_real"]), (int)Repository.Number(row["multiplicity"]))),
        ];
}
