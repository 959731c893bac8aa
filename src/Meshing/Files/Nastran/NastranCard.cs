using System.Text;
using System.Text.RegularExpressions;

namespace MklTE.Meshing.Files.Nastran;

/// <summary>
/// One entry of Nastran's bulk data, with its continuation lines. Fields are 8 columns wide, or 16 after a star, or
/// parted by commas.
/// </summary>
internal sealed partial class NastranCard
{
    private const int NameWidth = 8, DataWidth = 64;

    private readonly List<string> fields = [];
    private readonly Scanner place;

    private NastranCard(string name, Scanner place) => (Name, this.place) = (name, place);

    /// <summary>In capitals, without the star.</summary>
    public string Name { get; }

    /// <summary>The fields after the name, up to the last that is filled.</summary>
    public int Count => fields.FindLastIndex(text => text != "") + 1;

    public static IEnumerable<NastranCard> All(Scanner scanner)
    {
        NastranCard? card = null;
        while (scanner.Rest.Length > 0)
        {
            string line = ExpandTabs(TextDecoder.Decode(scanner.Line()).Split('$')[0].TrimEnd());
            if (line is "")
            {
                continue;
            }

            var (head, data) = Split(line);
            if (head is not ("" or ['+' or '*', ..]))
            {
                if (card is not null)
                {
                    yield return card;
                }

                card = new(head.TrimEnd('*').ToUpperInvariant(), scanner.Fork());
            }

            card?.fields.AddRange(data);
        }

        if (card is not null)
        {
            yield return card;
        }
    }

    /// <summary>An empty field has the given value, or is an error without one.</summary>
    public int Integer(int field, int? blank = null) => Text(field) switch
    {
        "" when blank is { } value => value,
        var text when NumberText.Integer(Encoding.UTF8.GetBytes(text), out long value) == text.Length
            && text is not "" && value is >= 0 and <= int.MaxValue => (int)value,
        var text => throw place.Unexpected($"a whole number in {Name}", text is "" ? " " : text),
    };

    /// <summary>An exponent may lack its letter: 1.5-3 is 0.0015. An empty field is 0.</summary>
    public double Real(int field)
    {
        byte[] text = Encoding.UTF8.GetBytes(BareExponent().Replace(Text(field), "E"));
        return NumberText.Real(text, out double value) == text.Length
            ? value
            : throw place.Unexpected($"a number in {Name}", Text(field));
    }

    public InputException Error(string message) => place.Error(message);

    private static (string Head, IEnumerable<string> Data) Split(string line)
    {
        string[] free = line.Split(',', StringSplitOptions.TrimEntries);
        string head = free.Length > 1 ? free[0] : line[..Math.Min(NameWidth, line.Length)].Trim();
        int width = head.Contains('*') ? 2 * NameWidth : NameWidth, perLine = DataWidth / width;
        if (free.Length == 1)
        {
            string columns = line.PadRight(NameWidth + DataWidth).Substring(NameWidth, DataWidth);
            return (head, Enumerable.Range(0, perLine).Select(i => columns.Substring(i * width, width).Trim()));
        }

        // A marker may end the line, or the line may go on past the usual number of fields.
        bool hasMarker = free.Length == perLine + 2 && free[^1] is "" or ['+' or '*', ..];
        string[] data = hasMarker ? free[1..^1] : free[1..];
        return (head, data.Concat(Enumerable.Repeat("", Math.Max(0, perLine - data.Length))));
    }

    private static string ExpandTabs(string line) => line.Split('\t').Aggregate(
        (before, after) => before.PadRight(((before.Length / NameWidth) + 1) * NameWidth) + after);

    [GeneratedRegex("(?<=[0-9.])(?=[-+])")]
    private static partial Regex BareExponent();

    private string Text(int field) => field < fields.Count ? fields[field] : "";
}
