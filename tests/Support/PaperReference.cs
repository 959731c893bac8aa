namespace MklTE.Tests.Support;

/// <summary>
/// One domain and medium of tests/Data/paper.tsv: the paper's values, and those of quartic elements in another code.
/// </summary>
internal sealed record PaperReference(
    string Domain, string A, int Unknowns, double[] Paper, double[] K, double[] Uncertainty)
{
    public static IEnumerable<PaperReference> All =>
        from row in Repository.Table(Repository.DataFile("paper.tsv"))
        group row by (row["domain"], row["A"]) into rows
        select new PaperReference(
            rows.Key.Item1, rows.Key.Item2, (int)Column(rows, "paper_unknowns")[0],
            Column(rows, "paper_k"), Column(rows, "quartic_k"), Column(rows, "uncertainty"));

    public static PaperReference Of(string domain, string a) =>
        All.Single(entry => (entry.Domain, entry.A) == (domain, a));

    public override string ToString() => $"{Domain} {A}";

    private static double[] Column(IEnumerable<Dictionary<string, string>> rows, string name) =>
        [.. rows.Select(row => row[name]).Where(text => text != "-").Select(Repository.Number)];
}
