using System.Globalization;
using System.Text.RegularExpressions;

namespace MklTE.Problems;

/// <summary>
/// Finds the one column or row of numbers in a text as people, spreadsheets, MATLAB and NumPy write it. It passes over
/// titles, labels and a running number. Whatever could be read in two ways is refused.
/// </summary>
internal static partial class MeasurementText
{
    private const string AsColumn = "Write one value on each line, with a decimal point.";

    /// <summary>Each number with a decimal point, and with its place.</summary>
    /// <param name="text">The text.</param>
    /// <param name="placeOf">Names a line by its number, or the whole text for null.</param>
    public static Setting[] ValuesIn(string text, Func<int?, string> placeOf)
    {
        List<Row> rows = [.. text.ReplaceLineEndings("\n").Split('\n')
            .Select((line, i) => new Row(new("measured", Cleaned(line), placeOf(i + 1))))
            .Where(row => row.Words.Length > 0)];
        if (NamedColumn(rows) is { } named)
        {
            return named;
        }

        rows.ForEach(RefuseDamaged);

        // pandas heads a column that has no name with a 0.
        rows = rows is [{ Words: ["0"] }, _, ..] ? rows[1..] : rows;
        int first = FirstOfData(rows);
        if (first < 0)
        {
            throw new InputException($"{placeOf(null)} has no column or row of numbers. {AsColumn}");
        }

        var (header, data) = (first > 0 ? rows[first - 1] : null, rows[first..]);
        bool commaIsDecimal = CommaIsDecimal(data);
        var table = data.ConvertAll(row => Cells(row, commaIsDecimal));
        Setting[] values = Choose(WithoutRunningNumber(table), header, table);
        RefuseStrayFirst(values);
        RefuseDatumAsTitle(header, values[0]);
        if (values.Length > 2 && values.All(IsWhole) && IsRunningNumber(values.Select(value => value.Text)))
        {
            throw new InputException($"{placeOf(null)} has only running numbers. {AsColumn}");
        }

        return values;
    }

    private static string Cleaned(string line)
    {
        line = string.Concat(line.Where(unit => unit is not ('\uFEFF' or '\u200B' or '\u001A'))).Replace('−', '-');
        return Assignment().Replace(Comment().Replace(line, ""), "").Trim();
    }

    // In a regular table with decimal points under the heading k, the other columns may hold anything.
    private static Setting[]? NamedColumn(List<Row> rows)
    {
        int top = rows.FindIndex(
            row => Names().Split(row.Source.Text).Any(name => NameOfK().IsMatch(name.Trim(' ', '"'))));
        string heading = top < 0 ? "" : rows[top].Source.Text;
        if (heading.AsSpan().IndexOfAny(",;\t") is not (>= 0 and var at) || rows[..top].Exists(row => row.IsNumeric))
        {
            return null;
        }

        string[] Split(string line) => [.. line.Split(heading[at]).Select(cell => cell.Trim().Trim('"'))];
        string[] names = Split(heading);
        var table = rows[(top + 1)..].ConvertAll(row => (row.Source, Cells: Split(row.Source.Text)));
        int[] columns = [.. Enumerable.Range(0, names.Length).Where(i => NameOfK().IsMatch(names[i]))];
        return columns is [var column] && table.Count > 0 && !names.Any(PointDecimal().IsMatch)
            && table.TrueForAll(row => row.Cells.Length == names.Length && PointDecimal().IsMatch(row.Cells[column]))
            ? [.. table.Select(row => row.Source with { Text = row.Cells[column] })]
            : null;
    }

    // Such a line must not pass for a title.
    private static void RefuseDamaged(Row row)
    {
        string[] others = [.. row.Words.Where(word => !Numbers().IsMatch(word))];
        if (others is [var missing, ..] && others.All(Missing().IsMatch))
        {
            throw (row.Source with { Text = missing }).Error(
                "is no number. Leave a missing eigenvalue out, and say `match = some`.");
        }

        if (ComplexNumber().IsMatch(row.Source.Text))
        {
            throw row.Source.Error("is complex, but a fit takes real eigenvalues only. Leave it out.");
        }

        if (!row.IsNumeric && StartsAsDecimal().IsMatch(row.Source.Text) && !row.IsLabelled)
        {
            throw row.Source.Error($"cannot be read as numbers alone. {AsColumn}");
        }
    }

    // Lines of numbers alone are the data, and what stands above them is a title. If there are none, each line of the
    // data has a label before its numbers.
    private static int FirstOfData(List<Row> rows)
    {
        bool hasPlainLines = rows.Exists(row => row.IsNumeric);
        int first = rows.FindIndex(row => hasPlainLines ? row.IsNumeric : row.IsLabelled);
        var stray = first < 0 ? null : rows.Skip(first).FirstOrDefault(
            row => hasPlainLines ? !row.IsNumeric : !row.IsLabelled || row.Label != rows[first].Label);
        return stray is null
            ? first
            : throw stray.Source.Error("stands among the values, but is not like them. Remove it, or begin it with #.");
    }

    private static bool CommaIsDecimal(List<Row> data)
    {
        var words = data.SelectMany(row => row.Numeric.Select(word => row.Source with { Text = word })).ToList();
        var pairs = words.FindAll(word => CommaDecimal().IsMatch(word.Text));
        if (pairs.Count == 0)
        {
            return words.Find(word => ManyCommas().IsMatch(word.Text)) is { } unclear
                ? throw unclear.Error($"may have decimal commas, or commas between whole numbers. {AsColumn}")
                : false;
        }

        bool hasPoints = words.Exists(word => word.Text.Contains('.'));
        bool countsUp = words.Count > 1 && words.Count == data.Count
            && IsRunningNumber(words.Select(word => word.Text.Split(',')[0]));
        bool mayBeThousands = pairs.TrueForAll(word => Thousands().IsMatch(word.Text))
            && data.Exists(row => row.Source.Text.Contains('"'));
        bool isShort = pairs.TrueForAll(word => word.Text.Split(',')[1].Length < 3);
        return hasPoints || words.Count == 1 || (countsUp && isShort) || mayBeThousands
            ? throw pairs[0].Error($"may be one number with a comma in it, or two numbers. {AsColumn}")
            : true;
    }

    private static Setting[] Cells(Row row, bool commaIsDecimal) =>
    [
        .. row.Numeric.SelectMany(word => commaIsDecimal ? [word.Trim(',').Replace(',', '.')] : word.Split(','))
            .Where(cell => cell.Length > 0)
            .Select(cell => row.Source with { Text = cell.Replace('d', 'e').Replace('D', 'e') }),
    ];

    private static bool IsRunningNumber(IEnumerable<string> cells)
    {
        double?[] numbers = [.. cells.Select(Formulas.Formula.PlainNumber)];
        return numbers is [0 or 1, _, ..] && numbers.Index().All(entry => entry.Item == numbers[0] + entry.Index);
    }

    private static List<Setting[]> WithoutRunningNumber(List<Setting[]> table)
    {
        if (table.TrueForAll(row => row.Length > 1) && IsRunningNumber(table.Select(row => row[0].Text)))
        {
            return table.ConvertAll(row => row[1..]);
        }

        // The row below such a header may have a number of its own.
        return table is [var header, var values] && IsRunningNumber(header.Select(cell => cell.Text))
            && values.Length - header.Length is 0 or 1
            ? [values[^header.Length..]]
            : table;
    }

    private static Setting[] Choose(List<Setting[]> table, Row? header, List<Setting[]> whole)
    {
        // A header of one name for each column picks the column, even of a single row.
        string[] names = [.. Names().Split(header?.Source.Text ?? "").Select(name => name.Trim().Trim('"', '\''))];
        int[] columns = [.. Enumerable.Range(0, names.Length).Where(i => NameOfK().IsMatch(names[i]))];
        if (columns is [var column] && names.Length > 1 && whole.TrueForAll(row => row.Length == names.Length))
        {
            return [.. whole.Select(row => row[column])];
        }

        if (table.Count == 1 || table.TrueForAll(row => row.Length == 1))
        {
            return [.. table.SelectMany(row => row)];
        }

        var wide = table.Find(row => row.Length > 1)!;
        throw new InputException($"{wide[0].Place}: there are several rows and several columns of numbers. "
            + "Keep the eigenvalues alone, or give their column the heading k.");
    }

    private static bool IsWhole(Setting value) => value.Text.All(char.IsAsciiDigit);

    // A first value with a remark or a typing error: it has as many decimals as the next.
    private static void RefuseDatumAsTitle(Row? header, Setting first)
    {
        int decimals = Decimals().Match(first.Text).Length;
        if (decimals > 1 && header is not null && Decimals().Matches(header.Source.Text).Any(d => d.Length == decimals))
        {
            throw header.Source.Error("may be a title or a value. Begin it with #, or write the value alone.");
        }
    }

    // A year or a count on a line of its own.
    private static void RefuseStrayFirst(Setting[] values)
    {
        static double Value(Setting value) => double.Parse(value.Text, CultureInfo.InvariantCulture);
        if (values is not [var first, _, _, ..] || !IsWhole(first) || values.Skip(1).Any(IsWhole))
        {
            return;
        }

        bool isOutOfOrder = Value(first) > Value(values[1]) && Value(values[1]) < Value(values[^1]);
        if (isOutOfOrder || Value(first) == values.Length - 1)
        {
            throw first.Error($"may be a title or a count. Remove it, or write {first.Text}.0 if it is an eigenvalue.");
        }
    }

    [GeneratedRegex(@"(?:#(?![A-Z/]+[!?0]*(?:\z|[,;\s]))|//|\A\s*%|(?<![0-9])%(?=\s*\w)).*|\Asep=.\z")]
    private static partial Regex Comment();

    // k = [, np.array([ or c(.
    [GeneratedRegex(@"\A\s*(?:\w+\s*(?:=|<-)\s*)?(?:(?:np\.|numpy\.)?array\s*\(|c\(|\[)")]
    private static partial Regex Assignment();

    // Between words: anything but a comma that has a digit right after it.
    [GeneratedRegex(@"(?:[\s;|=""'‘’“”\[\](){}]|,(?![-+.0-9])|(?<![0-9.]),|:(?![0-9]))+")]
    private static partial Regex Gap();

    [GeneratedRegex(@"\A(?:[-+]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eEdD][-+]?[0-9]{1,3})?(?:,|\z))+\z")]
    private static partial Regex Numbers();

    [GeneratedRegex(@"\A[-+]?[0-9]+,[0-9]+(?:[eE][-+]?[0-9]+)?\z")]
    private static partial Regex CommaDecimal();

    [GeneratedRegex(@"\A[0-9]+\.[0-9]+(?:[eE][-+]?[0-9]{1,3})?\z")]
    private static partial Regex PointDecimal();

    [GeneratedRegex(@"\A[0-9]+,[0-9]+(?:,[0-9]+,[0-9]+)+\z|\A[0-9]{1,3}(?:\.[0-9]{3})+,[0-9]+\z")]
    private static partial Regex ManyCommas();

    [GeneratedRegex(@"\A[1-9][0-9]{0,2},[0-9]{3}\z")]
    private static partial Regex Thousands();

    // Those of a number, not the parts of a date.
    [GeneratedRegex(@"(?<=(?<![\d.])\d+[.,．])\d+(?![\d.])")]
    private static partial Regex Decimals();

    // But not as a date does.
    [GeneratedRegex(@"\A[""']?[-+]?[0-9]*[.,][0-9](?![0-9]?\.[0-9]{2})")]
    private static partial Regex StartsAsDecimal();

    [GeneratedRegex(@"\A(?:nan|n/?a|null|none|[-+]?inf|#[A-Z/0]+[!?]?|[-–?])\z", RegexOptions.IgnoreCase)]
    private static partial Regex Missing();

    [GeneratedRegex(@"[0-9]\s*[-+]\s*[0-9.]+(?:[eE][-+]?[0-9]+)?\*?[ij]\b")]
    private static partial Regex ComplexNumber();

    [GeneratedRegex(@"[,;\t|]|(?<!\A[^,;\t|]*[,;\t|].*) +(?![^,;\t|]*[,;\t|])(?![(\[])")]
    private static partial Regex Names();

    [GeneratedRegex(@"\A(?:k|eigenvalues?|wave ?numbers?|measured)\s*(?:[(\[].*)?\z", RegexOptions.IgnoreCase)]
    private static partial Regex NameOfK();

    /// <summary>A line, cut into words at everything that cannot be part of a number.</summary>
    private sealed class Row(Setting source)
    {
        public Setting Source => source;

        public string[] Words { get; } = [.. Gap().Split(source.Text).Where(word => word.Length > 0)];

        /// <summary>The numbers at its end. One word may hold several, with commas between them.</summary>
        public string[] Numeric => Split[(Array.FindLastIndex(Split, word => !Numbers().IsMatch(word)) + 1)..];

        public bool IsNumeric => Numeric.Length == Split.Length;

        /// <summary>Whether words are followed by numbers that are not all whole, as in "k1, 5.2".</summary>
        public bool IsLabelled => !IsNumeric && Numeric.Any(word => word.AsSpan().ContainsAny('.', ','))
            && !StartsAsDecimal().IsMatch(Split[0]);

        /// <summary>Its letters.</summary>
        public string Label => string.Concat(string.Concat(Split.SkipLast(Numeric.Length)).Where(char.IsLetter));

        // A label that ends in a digit is still joined to its number by the comma: k1,5.2.
        private string[] Split => field ??=
            [.. Words.SelectMany(word => char.IsLetter(word[0]) ? word.Split(',', 2) : [word])];
    }
}
