using System.Reflection;
using CommandLine;
using MklTE.Problems;

namespace MklTE.Cli;

internal sealed record OptionSyntax(OptionAttribute Attribute, PropertyInfo Property)
{
    public string Name => Attribute.LongName;

    /// <summary>The shortest way to write it.</summary>
    public string Spelling => Attribute.ShortName is "" ? $"--{Name}" : $"-{Attribute.ShortName}";

    public Type ValueType => Nullable.GetUnderlyingType(Property.PropertyType) ?? Property.PropertyType;

    public bool IsSwitch => ValueType == typeof(bool);

    /// <summary>An option that may be given several times is a list.</summary>
    public bool IsRepeatable => ValueType == typeof(IReadOnlyList<string>);
}

/// <summary>The name, options and plain arguments of a verb, as its attributes declare them.</summary>
internal sealed class VerbSyntax(Type type)
{
    public static IEnumerable<VerbSyntax> All => Program.Verbs.Select(verb => new VerbSyntax(verb));

    public Type Type => type;

    public VerbAttribute Verb { get; } = type.GetCustomAttribute<VerbAttribute>()!;

    public IEnumerable<string> Examples =>
        type.GetCustomAttributes<HelpExampleAttribute>().Select(example => example.CommandLine);

    public IReadOnlyList<(ValueAttribute Attribute, PropertyInfo Property)> Values => [.. Declared<ValueAttribute>()];

    public IReadOnlyList<OptionSyntax> Options => field ??=
    [
        .. Declared<OptionAttribute>()
            .Select(option => new OptionSyntax(option.Attribute, option.Property))
            .Where(option => type.GetCustomAttribute<WithoutAttribute>()?.Names.Contains(option.Name) != true),
    ];

    public static VerbSyntax Find(string name) =>
        All.FirstOrDefault(verb => verb.Verb.Name == name) ?? throw new InputException(
            $"'{name}' is not a verb. {Spelling.Advice(name, [.. All.Select(verb => verb.Verb.Name)])}");

    private IEnumerable<(T Attribute, PropertyInfo Property)> Declared<T>()
        where T : Attribute =>
        from property in type.GetProperties()
        let attribute = property.GetCustomAttribute<T>()
        where attribute is not null
        select (attribute, property);
}
