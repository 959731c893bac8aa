using MklTE.Formulas;
using static System.FormattableString;

namespace MklTE.Problems;

/// <summary>Named numbers for formulas and .geo scripts, in the order in which they were given.</summary>
internal sealed class Parameters
{
    private readonly OrderedDictionary<string, double> values;

    private Parameters(OrderedDictionary<string, double> values) => this.values = values;

    public static Parameters None { get; } = new([]);

    /// <summary>It is never changed.</summary>
    public IReadOnlyDictionary<string, double> Values => values;

    public IEnumerable<string> Names => values.Keys;

    public int Count => values.Count;

    public double this[string name] => values[name];

    /// <summary>A letter, then letters, digits and underscores.</summary>
    public static bool IsName(string text) =>
        text is [var first, ..] && char.IsLetter(first) && text.All(unit => char.IsLetterOrDigit(unit) || unit == '_');

    public static string RequireName(string name, string place) => IsName(name)
        ? name
        : throw new Setting("", name, place).Error(
            "is not a name for a parameter. Begin with a letter, and go on with letters, digits or _.");

    /// <summary>Parts NAME=REST. The form is an example of the whole, for the message.</summary>
    public static (string Name, string Value) Split(Setting setting, string form) =>
        setting.Text.Split('=', 2, StringSplitOptions.TrimEntries) is [var name, not "" and var rest]
            ? (RequireName(name, setting.Place), rest)
            : throw setting.Error($"is not of the form {form}.");

    /// <summary>A number, or a formula of numbers such as pi/4.</summary>
    public static double Number(string text, Setting source) =>
        (text.Contains(',') && !text.Contains('(') ? null : Formula.Parse(text, source).Constant)
            ?? throw source.Error($"needs a number in place of '{text}'.{DecimalComma.HintIfAny(text)}");

    public bool Has(string name) => values.ContainsKey(name);

    public Parameters With(string name, double value) => new(new(values) { [name] = value });

    public Parameters With(IEnumerable<string> names, IEnumerable<double> numbers) =>
        names.Zip(numbers).Aggregate(this, (all, next) => all.With(next.First, next.Second));

    /// <summary>With one more, written NAME=VALUE.</summary>
    public Parameters With(Setting assignment)
    {
        var (name, text) = Split(assignment, "NAME=VALUE, such as a=0.25");
        return With(name, Number(text, assignment));
    }

    /// <summary>The value of a name that a formula uses.</summary>
    public double ValueFor(string name, Setting formula)
    {
        if (values.TryGetValue(name, out double value))
        {
            return value;
        }

        string advice = Spelling.Advice(name, [.. Names, .. FormulaCompiler.BuiltInNames]);
        throw formula.Error($"has the unknown name '{name}'. {advice} A parameter needs a value: `set = {name}=…`.");
    }

    /// <summary>As in "a = 0.25, n = 16".</summary>
    public override string ToString() =>
        string.Join(", ", values.Select(entry => Invariant($"{entry.Key} = {entry.Value:G8}")));
}
