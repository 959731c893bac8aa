using System.Text.Json;
using System.Text.Json.Serialization;
using MklTE.Algebra;
using MklTE.Results;
using MklTE.Storage;
using MklTE.Tests.Support;
using PureHDF;

namespace MklTE.Tests.Storage;

internal sealed class ResultFileTests
{
    [TestCase(2, 1)]
    [TestCase(3, 4)]
    public void Every_member_comes_back(int dimension, int order) =>
        AssertRoundTrip(SampleResults.Full(SampleResults.OneCell(dimension, order)));

    [Test]
    public void A_result_without_eigenvalues_comes_back() =>
        AssertRoundTrip(
            SampleResults.Bare(SampleResults.OneCell(2, 2) with { RegionNames = new Dictionary<int, string>() }));

    [Test]
    public void Foreign_and_newer_files_are_named_as_such()
    {
        using var folder = new TemporaryFolder();
        new H5File { ["x"] = 1 }.Write(folder.File("other.h5"));
        new H5File { Attributes = { ["format"] = "mklte", ["format_version"] = 3 } }.Write(folder.File("newer.h5"));

        AssertRefused(folder.File("none.h5"), "no such file");
        AssertRefused(folder.Path, "folder");
        AssertRefused(folder.Write("text.h5", "hello"), "not an HDF5 file");
        AssertRefused(folder.File("other.h5"), "another program");
        AssertRefused(folder.File("newer.h5"), "format version 3");
    }

    [Test]
    public void A_file_cut_short_is_called_damaged()
    {
        using var folder = new TemporaryFolder();
        string path = folder.File("a.h5");
        ResultFile.Write(path, SampleResults.Full(SampleResults.OneCell(3, 3)));
        byte[] whole = File.ReadAllBytes(path);
        for (int length = whole.Length - 1; length > 8; length -= 211)
        {
            File.WriteAllBytes(path, whole[..length]);
            AssertRefused(path, "damaged");
        }
    }

    private static void AssertRefused(string path, string words) =>
        Assert.That(() => ResultFile.Read(path), Throws.TypeOf<InputException>().With.Message.Contains(words));

    private static void AssertRoundTrip(Result result)
    {
        using var folder = new TemporaryFolder();
        ResultFile.Write(folder.File("a.h5"), result);
        var back = ResultFile.Read(folder.File("a.h5"));
        Assert.That(JsonSerializer.Serialize(back, Whole), Is.EqualTo(JsonSerializer.Serialize(result, Whole)));
    }

    private static JsonSerializerOptions Whole { get; } =
        new() { Converters = { new EntryLister<int>(), new EntryLister<double>() } };

    private sealed class EntryLister<T> : JsonConverter<LongArray<T>>
        where T : unmanaged
    {
        public override LongArray<T> Read(ref Utf8JsonReader reader, Type type, JsonSerializerOptions options) =>
            new(JsonSerializer.Deserialize<T[]>(ref reader)!);

        public override void Write(Utf8JsonWriter writer, LongArray<T> value, JsonSerializerOptions options) =>
            JsonSerializer.Serialize(writer, value.AsSpan().ToArray());
    }
}
