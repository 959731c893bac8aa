namespace MklTE.Cli;

/// <summary>Plain columns, the same on a terminal and in a file. The header may be left out.</summary>
internal sealed class TextTable(params string[] header)
{
    private readonly List<string[]> rows = header.Length > 0 ? [header] : [];

    /// <summary>So many columns from the left hold words and are set flush left; the rest are flush right.</summary>
    public int LeftColumns { get; init; }

    public void Add(params string[] cells) => rows.Add([.. cells.Select(Format.Printable)]);

    public void WriteTo(TextWriter writer)
    {
        int[] widths = new int[rows.Select(row => row.Length).DefaultIfEmpty().Max()];
        foreach (var (column, cell) in rows.SelectMany(row => row.Index()))
        {
            widths[column] = Math.Max(widths[column], cell.Length);
        }

        foreach (string[] row in rows)
        {
            var cells = row.Select((cell, column) =>
                column < LeftColumns ? cell.PadRight(widths[column]) : cell.PadLeft(widths[column]));
            writer.WriteLine(string.Join("  ", cells).TrimEnd());
        }
    }
}
