using System.Text.Json.Nodes;
using CommandLine;
using MklTE.Meshing;
using MklTE.Studies;

namespace MklTE.Cli;

[Verb("reproduce", HelpText = "Run the paper's eight examples and print its values beside ours.")]
[HelpExample("mklte reproduce --example 1")]
internal sealed class ReproduceCommand : ResourceOptions
{
    [Option(
        "example",
        MetaValue = "N",
        HelpText = "Only this one: 1 disk, 2 square, 3 lshape, 4 ring, 5 ball, 6 cube, 7 cube-cavity, 8 cube-drilled.")]
    public int? Example { get; set; }

    [Option("full", HelpText = "Use the paper's sizes, up to 2.9 million unknowns, instead of reduced ones.")]
    public bool Full { get; set; }

    [Option("csv", HelpText = "Print CSV instead of text.")]
    public bool Csv { get; set; }

    [Option("fresh", HelpText = "Solve every step again, even those kept from an earlier run.")]
    public bool Fresh { get; set; }

    public override ExitCode Execute(Session session)
    {
        StudyVerbs.RequireOneFormat(Json, Csv);
        if (Example < 1 || Example > BuiltInDomain.All.Count)
        {
            throw new InputException(
                $"--example: '{Example}' is not in the paper. Its examples are 1 to {BuiltInDomain.All.Count}.");
        }

        var resources = WithOptions(new());
        var run = session.NewRun(resources.Threads);
        var checkpoints = new Checkpoints(Checkpoints.DefaultFolder, reuse: !Fresh);
        var done = new List<(PaperCase Case, Convergence Study)>();
        foreach (var paperCase in PaperTables.Cases.Where(paperCase => Example is null || paperCase.Example == Example))
        {
            var study = paperCase.Solve(resources, Full, checkpoints, run);
            done.Add((paperCase, study));
            if (!Json && !Csv && study.Steps.Count > 0)
            {
                WriteTables(paperCase, study, session.Out);
            }

            // A case that lacks memory need not keep the smaller ones from running.
            if (study.Stop is OperationCanceledException)
            {
                break;
            }
        }

        StudyVerbs.NoteReuse(done.SelectMany(entry => entry.Study.Steps), session);
        var worst = done.LastOrDefault(entry => entry.Study.Reason is not null, done[^1]).Study;
        WriteEnd(done, worst, session.Out);
        return StudyVerbs.Conclude(worst, session);
    }

    private static StudyOutput Output(PaperCase paperCase, Convergence study) =>
        new(study, paperCase.Tracks(study), paperCase.Rows[^1].K);

    private static JsonObject JsonOf(PaperCase paperCase, Convergence study) => Output(paperCase, study).AddTo(new()
    {
        ["example"] = paperCase.Example,
        ["domain"] = paperCase.DomainName,
        ["tensor"] = paperCase.Tensor,
        ["paperLevels"] = JsonOutput.Array(paperCase.Rows, row => new JsonObject
        {
            ["unknowns"] = row.Unknowns,
            ["k"] = JsonOutput.Array(row.K, k => k),
        }),
    });

    private void WriteTables(PaperCase paperCase, Convergence study, TextWriter writer)
    {
        string distinct = paperCase.ListsDistinctValues ? "; distinct values, each the mean of its copies" : "";
        writer.WriteLine($"Example {paperCase.Example}: {paperCase.DomainName} with {paperCase.Tensor} " +
            $"(the paper: {Format.Count(paperCase.Rows[^1].Unknowns)} unknowns{distinct})");
        Output(paperCase, study).WriteTable(writer);
        writer.WriteLine();
        if (Full && paperCase.Rows.Length > 1)
        {
            string[] header = ["the paper", .. paperCase.Rows.Select(row => Format.Count(row.Unknowns))];
            var table = new TextTable(header) { LeftColumns = 1 };
            for (int i = 0; i < paperCase.Rows[0].K.Length; i++)
            {
                table.Add([$"k{i + 1}", .. paperCase.Rows.Select(row => $"{row.K[i]:F4}")]);
            }

            table.WriteTo(writer);
            writer.WriteLine();
        }
    }

    private void WriteEnd(List<(PaperCase Case, Convergence Study)> done, Convergence worst, TextWriter writer)
    {
        if (Json)
        {
            JsonOutput.Write(writer, new JsonObject
            {
                ["status"] = worst.Status,
                ["full"] = Full,
                ["examples"] = JsonOutput.Array(done, entry => JsonOf(entry.Case, entry.Study)),
            });
        }
        else if (Csv)
        {
            CsvOutput.WriteRow(writer, ["example", "domain", "tensor", .. StudyOutput.CsvHeader, "paper"]);
            foreach (var (paperCase, study) in done)
            {
                Output(paperCase, study)
                    .CsvRows()
                    .ToList()
                    .ForEach(row =>
                        CsvOutput.WriteRow(writer, [paperCase.Example, paperCase.DomainName, paperCase.Tensor, .. row])
                    );
            }
        }
        else if (done.Any(entry => entry.Study.Steps.Count > 0))
        {
            StudyOutput.WriteLegend(writer, done.Any(entry => entry.Study.Exact.Count > 0));
            writer.WriteLine(
                "paper: the value on the finest mesh of Q. Liu, T. Li and S. Zhang, with linear elements like ours");
        }
    }
}
