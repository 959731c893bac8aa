namespace MklTE.Problems;

/// <summary>What a sweep varies, and what a fit seeks and matches. A single solve ignores all of it.</summary>
internal sealed record StudySettings
{
    public IReadOnlyList<SweepAxis> Vary { get; init; } = [];

    public IReadOnlyList<UnknownParameter> Unknown { get; init; } = [];

    public Measurements? Measured { get; init; }

    public MatchKind Match { get; init; }

    /// <summary>The relative standard deviation of the data; null for that of their last digits.</summary>
    public double? Noise { get; init; }

    /// <summary>Whether some parameters get their values from the study.</summary>
    public bool SuppliesValues => Vary.Count + Unknown.Count > 0;
}
