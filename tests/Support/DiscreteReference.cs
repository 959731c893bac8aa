namespace MklTE.Tests.Support;

/// <summary>Linear-element eigenvalues on the meshes of tests/Data, from a dense solve in another code.</summary>
internal static class DiscreteReference
{
    public static double[] K(string mesh, string medium, int count = 6) =>
    [
        .. Repository.Table(Repository.DataFile("discrete.tsv"))
            .Single(row => row["mesh"] == mesh && row["A"] == medium)["smallest_real_k"]
            .Split(' ').Take(count).Select(Repository.Number),
    ];
}
