namespace MklTE.Cli;

/// <summary>The three pencils on one mesh.</summary>
internal sealed record ComparisonLevel(int Number, PencilRun Undeflated, PencilRun Deflated, PencilRun TwoField)
{
    public PencilRun[] Runs => [Undeflated, Deflated, TwoField];

    /// <summary>The largest relative difference in k between any two pencils; null if no two found any.</summary>
    public double? LargestDifference =>
        Pairs
            .SelectMany(pair =>
                pair.Larger.K.Zip(pair.Smaller.K, (a, b) => (double?)(Math.Abs(a - b) / Math.Min(a, b))))
            .Max();

    public (string Key, PencilRun Larger, PencilRun Smaller)[] Pairs =>
    [
        ("undeflatedToDeflated", Undeflated, Deflated),
        ("undeflatedToTwoField", Undeflated, TwoField),
        ("deflatedToTwoField", Deflated, TwoField),
    ];

    public bool CountsAgree => Runs.Where(run => run.WasSolved).Select(run => run.K.Length).Distinct().Count() <= 1;
}
