using System.Text.Json;

namespace MklTE;

/// <summary>The spelling of choices in options, JSON and files: <c>TwoField</c> is "two-field".</summary>
internal static class ChoiceNames
{
    public static string Name<T>(this T choice)
        where T : struct, Enum => JsonNamingPolicy.KebabCaseLower.ConvertName(choice.ToString());

    public static T? Find<T>(string name)
        where T : struct, Enum => Enum.GetValues<T>().Cast<T?>().FirstOrDefault(choice => choice!.Value.Name() == name);
}
