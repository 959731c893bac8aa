namespace MklTE.Algebra;

/// <summary>
/// Some pivots of a front. With P their block and C their rows beyond it, the factor holds P⁻¹ and then P⁻¹C, by
/// columns.
/// </summary>
/// <param name="Slots">For each row of the front, its place in the work space of a solve.</param>
/// <param name="Start">The first of the pivots among those rows.</param>
/// <param name="Width">How many they are.</param>
/// <param name="Offset">Of the entries in the factor.</param>
internal sealed record PivotPanel(int[] Slots, int Start, int Width, long Offset)
{
    public int Height => Slots.Length - Start;
}

/// <summary>
/// A run of fronts that one thread can work through alone. It keeps what it has for later rows in slots of its own.
/// </summary>
internal sealed record Subtree(int First, int Last, int FirstSpareSlot);

/// <summary>What the pattern says of a multifrontal factor: its fronts, their storage and their order.</summary>
internal sealed class FrontalPlan
{
    /// <summary>Wide enough for dense products at full speed, narrow enough for the inverse to cost little.</summary>
    public const int WidestPanel = 128;

    /// <summary>A subtree has at most this share of the entries, or this number.</summary>
    private const double SubtreeShare = 1.0 / 24, LeastSubtree = 40_000;

    public FrontalPlan(CsrMatrix pattern, int[] ordering)
    {
        Tree = new(pattern, ordering);
        Fronts = new FrontFinder(pattern, Tree).FindAll();
        Panels = new PivotPanel[Fronts.Length][];
        SlotCount = pattern.RowCount;

        var (below, firstBelow) = (new double[Fronts.Length], new int[Fronts.Length]);
        foreach (var (number, front) in Fronts.Index())
        {
            below[number] = ((double)front.Pivots * front.Rows.Length) + front.Children.Sum(child => below[child]);
            firstBelow[number] = front.Children.Select(child => firstBelow[child]).Append(number).Min();
        }

        double all = Fronts.Sum(front => (double)front.Pivots * front.Rows.Length);
        double most = Math.Max(LeastSubtree, SubtreeShare * all);
        List<Subtree> subtrees = [];
        List<int> top = [];
        for (int number = Fronts.Length - 1; number >= 0; number--)
        {
            if (below[number] > most)
            {
                top.Add(number);
                Panels[number] = Cut(Fronts[number], Fronts[number].Rows);
            }
            else
            {
                subtrees.Add(Lay(firstBelow[number], number));
                number = firstBelow[number];
            }
        }

        (Top, Subtrees) = ([.. top.Order()], [.. subtrees.OrderByDescending(subtree => below[subtree.Last])]);
    }

    public EliminationTree Tree { get; }

    public Front[] Fronts { get; }

    /// <summary>Of each front.</summary>
    public PivotPanel[][] Panels { get; }

    /// <summary>The largest first.</summary>
    public Subtree[] Subtrees { get; }

    /// <summary>The fronts above the subtrees, in order. They are large enough for all threads to share each.</summary>
    public int[] Top { get; }

    public long Entries { get; private set; }

    /// <summary>One for each row, and then the spare ones.</summary>
    public int SlotCount { get; private set; }

    private Subtree Lay(int first, int last)
    {
        var (root, firstSpare) = (Fronts[last], SlotCount);
        int lastPivot = root.Rows[root.Pivots - 1];
        int SlotOf(int row) => row <= lastPivot ? row : firstSpare + root.Border.BinarySearch(row);
        for (int number = first; number <= last; number++)
        {
            Panels[number] = Cut(Fronts[number], Array.ConvertAll(Fronts[number].Rows, SlotOf));
        }

        SlotCount += root.Border.Length;
        return new(first, last, firstSpare);
    }

    private PivotPanel[] Cut(Front front, int[] slots)
    {
        var panels = new PivotPanel[Workers.ChunkCount(front.Pivots, WidestPanel)];
        for (int i = 0; i < panels.Length; i++)
        {
            int start = i * front.Pivots / panels.Length, end = (i + 1) * front.Pivots / panels.Length;
            panels[i] = new(slots, start, end - start, Entries);
            Entries += (long)panels[i].Width * panels[i].Height;
        }

        return panels;
    }
}
