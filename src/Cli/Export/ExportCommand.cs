using System.Text.Json.Nodes;
using CommandLine;
using MklTE.Assembly;
using MklTE.Solving;
using MklTE.Storage;

namespace MklTE.Cli;

[Verb("export", HelpText = "Write the matrices K and M of a pencil for other programs, without solving.")]
[HelpExample("mklte export --domain disk -A A1 --size 0.05 --pencil deflated --blocks --out disk.mat")]
internal sealed class ExportCommand : PencilOptions
{
    [Option(
        "out",
        MetaValue = "FILE",
        Required = true,
        HelpText = "The extension picks the format: .h5, .mat, .mtx (NAME.K.mtx and NAME.M.mtx) or .petsc.")]
    public string OutPath { get; set; } = "";

    [Option("blocks", HelpText =
        "Add the paper's blocks K_P, F_P, M_P, G, X, Y, alpha, beta, K_hat, F_hat and G_hat to an .h5 or .mat " +
        "file.")]
    public bool Blocks { get; set; }

    public override ExitCode Execute(Session session)
    {
        var problem = ReadProblem(session);
        string[] files = ExportFile.Paths(OutPath, Blocks);
        Array.ForEach(files, problem.CheckOutput);
        if (problem.Accuracy is not null)
        {
            session.Warn("'accuracy' is left aside: an export is of the one mesh and order given.");
        }

        var run = session.NewRun(problem.Threads);
        var content = PencilExport.Assemble(problem with { Accuracy = null }, Blocks, run);
        ExportFile.Write(OutPath, content, run);
        if (Json)
        {
            JsonOutput.Write(session.Out, ToJson(content, files));
        }
        else
        {
            Print(session.Out, content.Pencil, files);
        }

        return ExitCode.Done;
    }

    private static JsonObject ToJson(ExportContent content, string[] files) => new()
    {
        ["pencil"] = content.Pencil.Kind.Name(),
        ["order"] = content.Mesh.Order,
        ["unknowns"] = content.Pencil.Size,
        ["nonzeros"] = content.Pencil.K.Nonzeros,
        ["fields"] = JsonOutput.Array(content.Pencil.Fields, field => new JsonObject
        {
            ["name"] = field.Name,
            ["carrier"] = field.Carrier.Name(),
            ["start"] = field.Start,
            ["count"] = field.Count,
        }),
        ["files"] = JsonOutput.Array(files, file => file),
    };

    private static void Print(TextWriter output, Pencil pencil, string[] files)
    {
        output.WriteLine(
            $"{pencil.Kind.Name()} pencil: {Format.Count(pencil.Size)} unknowns, "
            + $"{Format.Count(pencil.K.Nonzeros)} nonzeros in K\n");
        var table = new TextTable("field", "per", "unknowns") { LeftColumns = 2 };
        foreach (var field in pencil.Fields)
        {
            table.Add(
                field.Name,
                (field.Members is null ? "" : "interior ") + field.Carrier.Name(),
                Format.Count(field.Count));
        }

        table.WriteTo(output);
        output.WriteLine(
            "\nK and M are indefinite, so eigs(K, M) and eigsh give false values. Give the solver the operator");
        output.WriteLine("x -> (K - sigma*M) \\ (M*x) instead; its eigenvalues are 1/(k^2 - sigma). Leave out k = 0.");
        output.WriteLine(Format.Printable($"\nWrote {string.Join(", ", files)}."));
    }
}
