using System.Text;
using MklTE.Problems;
using MklTE.Tests.Support;

namespace MklTE.Tests.Transmission;

internal sealed class MeasurementTests
{
    private static readonly double[] Values = [5.2036, 5.8861, 6.1047];

    [TestCase("k,height,\n5.2036,0.8,\n5.8861,0.35,\n6.1047,0.2,\n")]
    [TestCase("Sample 3\nheight;k;remark\nNaN;5.2036;checked\n;5.8861;\n1;6.1047;weak")]
    [TestCase("5.2036\n5.8861\n6.1047")]
    [TestCase("5.2036,5.8861,6.1047\r\n")]
    [TestCase("Run 3, 2024-03-01 12:30\rk (1/m)\r\r5.2036\r5.8861\r6.1047\r")]
    [TestCase("01.03.2024\n5.2036; 5.8861; 6.1047;")]
    [TestCase("sep=;\nEigenwerte;;\n5,2036;5,8861;6,1047\n;;\n")]
    [TestCase("k\n5,2036\n5,8861\n6,1047")]
    [TestCase("\"k\"\n\"5,2036\"\n\"5,8861\"\n\"6,1047\"")]
    [TestCase("   5.2036000e+00\t   5.8861000e+00\t   6.1047000e+00\t\n")]
    [TestCase("# by savetxt\n5.203599999999999781e+00\n5.886099999999999888e+00\n6.104700000000000237e+00")]
    [TestCase("% peaks\nk = [5.2036, 5.8861, 6.1047];")]
    [TestCase("k =\n\n    5.2036\n    5.8861   % weak\n    6.1047\n")]
    [TestCase("np.array([5.2036, 5.8861, 6.1047])")]
    [TestCase(",k\n0,5.2036\n1,5.8861\n2,6.1047")]
    [TestCase("0\n5.2036\n5.8861\n6.1047")]
    [TestCase("0,1,2\n5.2036,5.8861,6.1047")]
    [TestCase("Nr;Wert\n1;5,2036\n2;5,8861\n3;6,1047")]
    [TestCase("Peaks\nk1,5.2036\nk2,5.8861\nk3,6.1047")]
    [TestCase("k1,k2,k3\n5.2036,5.8861,6.1047")]
    [TestCase("k,5.2036,5.8861,6.1047")]
    [TestCase("height,k,width\n0.5,5.2036,0.01\n0.7,5.8861,0.02\n0.2,6.1047,0.01")]
    [TestCase("5.2036D0 5.8861D0 6.1047D0")]
    public void A_column_or_a_row_is_read_with_its_digits(string text)
    {
        var read = Read(Encoding.UTF8.GetBytes(text));
        Assert.That(read.K, Is.EqualTo(Values).Within(1e-15));
        Assert.That(read.RoundingErrors, Is.EqualTo(Values.Select(k => 5e-5 / k)).Within(1e-12));
    }

    [TestCase(1200)]
    [TestCase(1201)]
    [TestCase(1252)]
    [TestCase(65001)]
    public void Any_encoding_will_do(int codePage)
    {
        var encoding = CodePagesEncodingProvider.Instance.GetEncoding(codePage) ?? Encoding.GetEncoding(codePage);
        byte[] bytes = [.. encoding.Preamble, .. encoding.GetBytes("Größe\r\n5,2036\u00A0\r\n5,8861\r\n6,1047\r\n")];
        Assert.That(Read(bytes).K, Is.EqualTo(Values));
    }

    [TestCase("", "no column or row")]
    [TestCase("5,2036", "line 1: '5,2036' may be one number")]
    [TestCase("5,2036,5,8861", "decimal commas")]
    [TestCase("5.2036\n5,8861", "line 2")]
    [TestCase("1,5\n2,6\n3,7", "may be one number")]
    [TestCase("\"5,203\"\n\"5,886\"", "may be one number")]
    [TestCase("1.205,5\n1.305,5", "decimal commas")]
    [TestCase("5.2 0.1\n5.8 0.1", "several rows and several columns")]
    [TestCase("5.2O36\n5.8861", "line 1")]
    [TestCase("about 5.2036\n5.8861", "a title or a value")]
    [TestCase("５．２０３６\n5.8861", "a title or a value")]
    [TestCase("i,k\n1,\n2,\n3,", "only running numbers")]
    [TestCase("5.2036\nsecond run\n5.8861", "line 2")]
    [TestCase("NaN\n5.8861", "match = some")]
    [TestCase("5.2036\n#N/A\n5.8861", "match = some")]
    [TestCase("3.8+1.6i\n5.8861", "is complex")]
    [TestCase("1.0e+03 *\n5.2036\n5.8861", "line 1")]
    [TestCase("2024\n5.2036\n5.8861", "a title or a count")]
    [TestCase("5.2036\n-5.8861", "above 0")]
    [TestCase("PK\u0003\u0004\0\0", "not a text file")]
    public void What_is_ambiguous_or_damaged_is_refused(string text, string cause) =>
        Assert.That(
            () => Read(Encoding.UTF8.GetBytes(text)), Throws.TypeOf<InputException>().With.Message.Contains(cause));

    [TestCase("3,4.5", 0.5 / 3)]
    [TestCase("5.20, 6.10", 0.005 / 5.2)]
    [TestCase("[1.25e3 2e3]", 5 / 1250.0)]
    public void A_list_keeps_the_digits_that_were_typed(string list, double first) =>
        Assert.That(
            Measurements.Parse(Setting.Of("measured", list)).RoundingErrors[0], Is.EqualTo(first).Within(1e-15));

    private static Measurements Read(byte[] bytes)
    {
        using var folder = new TemporaryFolder();
        File.WriteAllBytes(folder.File("k.csv"), bytes);
        return Measurements.Parse(Setting.Of("measured", folder.File("k.csv")));
    }
}
