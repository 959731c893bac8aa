using System.Diagnostics;
using System.Globalization;

namespace MklTE.Tests.Support;

internal static class Processes
{
    /// <summary>Makes a command the last arguments of another, such as mpirun.</summary>
    public static ProcessStartInfo Under(this ProcessStartInfo start, string launcher, params string[] arguments)
    {
        foreach (var (place, word) in arguments.Append(start.FileName).Index())
        {
            start.ArgumentList.Insert(place, word);
        }

        start.FileName = launcher;
        return start;
    }

    public static void Signal(int process, string name)
    {
        using var kill =
            Process.Start("sh", ["-c", $"kill -{name} \"$0\"", process.ToString(CultureInfo.InvariantCulture)]);
        kill.WaitForExit();
    }

    /// <summary>The limit only keeps a broken test from hanging.</summary>
    public static void WaitUntil(Func<bool> condition) => Assert.That(SpinWait.SpinUntil(
        () =>
        {
            Thread.Sleep(10);
            return condition();
        },
        TimeSpan.FromMinutes(2)));
}
