using System.Globalization;
using System.Text;
using MklTE.Meshing.Files;

namespace MklTE.Tests.Meshing.Files;

internal sealed class NumberTextTests
{
    [Test]
    public void Numbers_are_read_to_the_same_bits_as_by_the_runtime()
    {
        var random = new Random(1);
        string[] formats = ["R", "G16", "G15", "F6", "F20", "F25", "E10"];
        var texts = Enumerable.Range(0, 50_000).Select(i =>
            ((random.NextDouble() - 0.5) * Math.Pow(10, random.Next(-12, 20)))
                .ToString(formats[i % formats.Length], CultureInfo.InvariantCulture));

        Assert.That(
            texts.Where(text => NumberText.Real(Encoding.ASCII.GetBytes(text + " 1"), out double value) != text.Length
            || value != double.Parse(text, CultureInfo.InvariantCulture)), Is.Empty);
    }

    [Test]
    public void What_is_no_number_is_refused(
        [Values("", ".", "-", "-.", "1.2.3", "1,5", "1e", "0x10", "1-2")] string text) =>
        Assert.That(NumberText.Real(Encoding.ASCII.GetBytes(text), out _), Is.Zero);

    [Test]
    public void Words_are_counted_across_any_spacing()
    {
        var random = new Random(2);
        var (text, ends) = (new StringBuilder(), new List<int> { 0 });
        for (int word = 0; word < 500; word++)
        {
            ends.Add(text.Append(" \t\r\n"[word % 4], random.Next(1, 4))
                .Append('7', random.Next(1, word % 50 == 0 ? 90 : 3)).Length);
        }

        byte[] bytes = Encoding.ASCII.GetBytes(text.ToString());
        Assert.That(
            Enumerable.Range(0, 502).Select(words => NumberText.LengthOfWords(bytes, words)),
            Is.EqualTo(ends.Append(-1)));
    }
}
