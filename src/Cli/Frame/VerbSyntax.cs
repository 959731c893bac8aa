using System.Reflection;
using CommandLine;

namespace MklTE.Cli;

internal sealed record OptionSyntax(OptionAttribute Attribute, PropertyInfo Property)
{
    public string Name => Attribute.LongName;

    public Type ValueType => Nullable.GetUnderlyingType(Property.PropertyType) ?? Property.PropertyType;

    public bool IsSwitch => ValueType == typeof(bool);

    public bool IsRepeatable => Property.IsDefined(typeof(RepeatableAttribute));
}

/// <summary>The name, options and plain arguments of a verb, as its attributes declare them.</summary>
internal sealed class VerbSyntax(Type type)
{
    public static IEnumerable<VerbSyntax> All => Program.Verbs.Select(verb => new VerbSyntax(verb));

    public Type Type => type;

    public VerbAttribute Verb { get; } = type.GetCustomAttribute<VerbAttribute>()!;

    public IEnumerable<string> Examples =>
        type.GetCustomAttributes<HelpExampleAttribute>().Select(example => example.CommandLine);

    public IReadOnlyList<ValueAttribute> Values =>
        [
            .. type.GetProperties()
                .Select(property => property.GetCustomAttribute<ValueAttribute>())
                .OfType<ValueAttribute>(),
        ];

    public IReadOnlyList<OptionSyntax> Options =>
        field ??= [
            .. from property in type.GetProperties()
            let option = property.GetCustomAttribute<OptionAttribute>()
            where
                option is not null
                && type.GetCustomAttribute<WithoutAttribute>()?.Names.Contains(option.LongName) != true
            select new OptionSyntax(option, property),
        ];

    public static VerbSyntax Find(string name) =>
        All.FirstOrDefault(verb => verb.Verb.Name == name) ?? throw new InputException(
            $"'{name}' is not a verb. {Spelling.Advice(name, [.. All.Select(verb => verb.Verb.Name)])}");
}
