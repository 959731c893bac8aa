namespace MklTE.Meshing.Files.Abaqus;

/// <summary>The labels first, first + step, … up to last.</summary>
internal readonly record struct LabelRange(int First, int Last, int Step)
{
    public long Count => (((long)Last - First) / Step) + 1;

    public bool Holds(long label) => label >= First && label <= Last && (label - First) % Step == 0;
}

internal sealed class ElementSet(string name)
{
    public string Name => name;

    public HashSet<LabelRange> Members { get; } = [];

    /// <summary>Made by Abaqus/CAE for its own use, under a name that the user never saw.</summary>
    public bool IsInternal { get; set; }

    /// <summary>The material that a section gives this set.</summary>
    public string? Material { get; set; }
}

/// <summary>A scope of labels: a part, an instance of one, or the file outside them.</summary>
internal sealed class AbaqusPart(string name)
{
    public string Name => name;

    public List<long> NodeLabels { get; } = [];

    /// <summary>Three coordinates for each node.</summary>
    public List<double> Points { get; } = [];

    /// <summary>Their nodes are still labels.</summary>
    public CellCollector Cells { get; } = new();

    public OrderedDictionary<string, ElementSet> Sets { get; } = new(StringComparer.OrdinalIgnoreCase);

    /// <summary>The part that an instance repeats.</summary>
    public AbaqusPart? Original { get; init; }

    /// <summary>
    /// The data lines of an instance: a translation, then two points on an axis and an angle in degrees.
    /// </summary>
    public List<double[]> Placement { get; } = [];

    public ElementSet Set(string setName) =>
        Sets.TryGetValue(setName, out var set) ? set : Sets[setName] = new(setName);
}
