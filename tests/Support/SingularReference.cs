namespace MklTE.Tests.Support;

/// <summary>
/// The first real k on domains with corners, from graded meshes of high order in an independent code.
/// </summary>
internal static class SingularReference
{
    public static double[] K(string domain, string a, string n = "1") =>
    [
        .. Repository.Table(Repository.DataFile("singular.tsv"))
            .Single(row => (row["domain"], row["A"], row["n"]) == (domain, a, n))["k"]
            .Split(' ')
            .Select(Repository.Number),
    ];
}
