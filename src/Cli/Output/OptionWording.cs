using System.Text.RegularExpressions;

namespace MklTE.Cli;

/// <summary>
/// The layers below name a setting by its key, as `order` or `solver = pardiso`, which a problem file and the library
/// know too. On the command line that becomes the option.
/// </summary>
internal static partial class OptionWording
{
    public static string Of(string message) =>
        message.Contains('`') ? NamedSetting().Replace(message, AsOption) : message;

    private static string AsOption(Match setting)
    {
        var option = VerbSyntax.All.SelectMany(verb => verb.Options)
            .FirstOrDefault(known => known.Name == setting.Groups[1].Value);
        return option is null ? setting.Value : $"{option.Spelling} {setting.Groups[2].Value}".TrimEnd();
    }

    [GeneratedRegex("`([a-z-]+)(?: = ([^`]+))?`")]
    private static partial Regex NamedSetting();
}
