using System.Text.Json;
using System.Text.Json.Nodes;
using MklTE.Storage;
using MklTE.Tests.Support;

namespace MklTE.Tests.Cli;

/// <summary>
/// Holds this build to what release 1 printed and wrote. Data/release-1 is that program's own output.
/// </summary>
[Parallelizable(ParallelScope.Children)]
public sealed class ReleaseTests
{
    /// <summary>
    /// Keys whose values measure a run, not its problem: a search may end anywhere in the gap after its last
    /// eigenvalue. They must be there, with a value of the same kind.
    /// </summary>
    private static readonly string[] Measurements =
    [
        "seconds", "peakMemoryBytes", "residual", "factorNonzeros", "method", "errorEstimate", "files", "ratios",
        "predictedMemoryBytes", "predictedSeconds", "largestDifference", "searchedUpTo",
    ];

    private static IEnumerable<JsonNode> Recorded =>
        File.ReadLines(Released("commands.jsonl")).Select(line => JsonNode.Parse(line)!);

    private static IEnumerable<string> Commands => Recorded.Select(record => (string)record["command"]!);

    private static IEnumerable<string> ResultFiles =>
        Commands.Where(command => command.StartsWith("solve", StringComparison.Ordinal) && command.Contains("--out"))
            .Select(command => command.Split(' ')[^1]);

    [Test]
    public void A_recorded_command_gives_its_keys_and_values([ValueSource(nameof(Commands))] string command)
    {
        using var folder = new TemporaryFolder();
        string Placed(string word) =>
            word.StartsWith("examples/", StringComparison.Ordinal) ? Path.Combine(Repository.Root, word)
            : Path.GetExtension(word) is ".h5" or ".mtx" ? folder.File(word)
            : word;
        var record = Recorded.Single(each => (string)each["command"]! == command);
        var outcome = Mklte.Run([.. command.Split(' ').Select(Placed), "--json"]).Exited((int)record["exitCode"]!);

        Assert.That(Differences(record["json"], outcome.Json, "", isMeasurement: false), Is.Empty);
    }

    [Test]
    public void A_released_result_opens_whole([ValueSource(nameof(ResultFiles))] string name)
    {
        var record = Recorded.Single(each => ((string)each["command"]!).EndsWith($" {name}", StringComparison.Ordinal));
        var (json, solution) = (record["json"]!, Solution.Load(Released(name)));
        int nodes = solution.Mesh.Points.Length / solution.Mesh.Dimension;

        Assert.That(
            solution.Eigenvalues.Select(value => value.K),
            Is.EqualTo(json["eigenvalues"]!.AsArray().Select(value => (double)value!["k"]!)).Within(1e-12));
        Assert.That(solution.ComplexEigenvalues, Has.Count.EqualTo(json["complexEigenvalues"]!.AsArray().Count));
        Assert.That(
            (solution.Reason, solution.Unknowns), Is.EqualTo(((string?)json["reason"], (int)json["unknowns"]!)));
        Assert.That(solution.Modes.Select(mode => (mode.W.Length, mode.V.Length)), Has.All.EqualTo((nodes, nodes)));
        Assert.That(solution.Matrices is not null, Is.EqualTo(((string)record["command"]!).Contains("--matrices")));
        for (int mode = 0; solution.Matrices is { } matrices && mode < solution.Modes.Count; mode++)
        {
            double[] kx = Product(matrices.K, solution.Modes[mode].Eigenvector);
            double[] mx = Product(matrices.M, solution.Modes[mode].Eigenvector);
            double lambda = solution.Eigenvalues[mode].Lambda;
            Assert.That(kx, Is.EqualTo(mx.Select(entry => lambda * entry)).Within(1e-6 * kx.Max(Math.Abs)));
        }
    }

    [Test]
    public void A_released_result_can_be_drawn_and_its_mesh_solved_again()
    {
        using var folder = new TemporaryFolder();
        Mklte.Run("plot", Released("ball.h5"), "--out", folder.File("ball.vtu")).Succeeded();

        Assert.That(
            Mklte.Run("solve", "--mesh", Released("ball.h5"), "-A", "A5", "--count", "4", "--json").Succeeded().K,
            Is.EqualTo(Solution.Load(Released("ball.h5")).Eigenvalues.Select(value => value.K)).Within(1e-6).Percent);
    }

    [Test]
    public void A_released_export_still_gives_its_mesh() =>
        Assert.That(ResultFile.ReadMesh(Released("export.h5")).CellCount, Is.EqualTo(24));

    private static string Released(string name) => Repository.DataFile(Path.Combine("release-1", name));

    private static double[] Product(SparseMatrix matrix, ReadOnlyMemory<double> x)
    {
        double Row(int row) =>
            Enumerable.Range(matrix.RowStart.Span[row], matrix.RowStart.Span[row + 1] - matrix.RowStart.Span[row])
            .Sum(entry => matrix.Values.Span[entry] * x.Span[matrix.Columns.Span[entry]]);
        return [.. Enumerable.Range(0, matrix.Size).Select(Row)];
    }

    // New keys are allowed. Everything that was there must stay.
    private static IEnumerable<string> Differences(JsonNode? old, JsonNode? now, string path, bool isMeasurement) =>
        (old, now) switch
        {
            (JsonObject before, JsonObject after) => before.SelectMany(member => after.ContainsKey(member.Key)
                ? Differences(
                    member.Value,
                    after[member.Key],
                    $"{path}/{member.Key}",
                    isMeasurement || Measurements.Contains(member.Key))
                : [$"{path}/{member.Key} is gone"]),
            (JsonArray before, JsonArray after) when before.Count == after.Count =>
                before.SelectMany((item, i) => Differences(item, after[i], $"{path}/{i}", isMeasurement)),
            _ when old?.GetValueKind() == now?.GetValueKind() && (isMeasurement || IsSame(old, now)) => [],
            _ => [$"{path} was {old?.ToJsonString()} and is {now?.ToJsonString()}"],
        };

    private static bool IsSame(JsonNode? old, JsonNode? now) => old?.GetValueKind() == JsonValueKind.Number
        ? Math.Abs((double)old - (double)now!) <= (1e-7 * Math.Abs((double)old)) + 1e-9
        : JsonNode.DeepEquals(old, now);
}
