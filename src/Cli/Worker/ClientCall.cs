using System.Text.Json.Nodes;
using MklTE.Problems;
using MklTE.Results;
using MklTE.Solving;
using MklTE.Storage;
using MklTE.Studies.Fits;
using MklTE.Studies.Sweeps;

namespace MklTE.Cli.Worker;

/// <summary>One request of a client, from its settings to its reply. Dispose of it once that is sent.</summary>
/// <param name="request">Has a verb, the client's language and folder, and the settings.</param>
/// <param name="progress">Shows the client where the work stands.</param>
/// <param name="ask">Puts a question to the client; null if it cannot answer.</param>
/// <param name="cancellation">Set when the client has gone.</param>
internal sealed class ClientCall(
    Table request, IProgress<SolveProgress> progress, Func<Table, Table>? ask, CancellationToken cancellation)
    : IDisposable
{
    private readonly Table settings = (Table)request["settings"]!;
    private readonly Dialect dialect = new(isMatlab: request["language"] is "matlab");
    private MemoryFile? file = request.Find("file") as MemoryFile;

    /// <summary>A failure is a reply too, with the exit code that the program would have.</summary>
    public Table Answer()
    {
        try
        {
            if (request.Find("folder") is string folder)
            {
                Environment.CurrentDirectory = folder;
            }

            var (kind, answer) = Dispatch();
            return new() { ["kind"] = kind, ["answer"] = answer };
        }
        catch (Exception error) when (!cancellation.IsCancellationRequested)
        {
            var (code, message) = Failure.Explain(error);
            message = message.StartsWith("error: ", StringComparison.Ordinal) ? message["error: ".Length..] : message;
            message = file is null ? message : message.Replace(file.Path, "this result", StringComparison.Ordinal);
            return new() { ["kind"] = "error", ["code"] = (int)code, ["message"] = dialect.Reword(message) };
        }
        catch (Exception error) when (error is not OperationCanceledException)
        {
            throw new OperationCanceledException(null, error, cancellation);
        }
    }

    public void Dispose() => file?.Dispose();

    private (string Kind, Table Answer) Dispatch() => request["verb"] switch
    {
        "solve" => Solve(),
        "matrices" => ("matrices", Assemble()),
        "sweep" => ("sweep", Sweep()),
        "fit" => ("fit", Fit()),
        "load" => Load(Text("path")!),
        "plot" => ("done", Plot()),
        "save" => ("done", Save(Text("path")!)),
        var verb => throw new InvalidOperationException($"There is no call '{verb}'."),
    };

    private (string, Table) Solve()
    {
        var problem = Stated("solve");
        problem.Check();
        CheckOutput(problem, "solve");
        var run = NewRun(problem);
        if (problem.Output.DryRun)
        {
            return ("forecast", Forecast(problem, run));
        }

        var result = ProblemSolver.Solve(problem, run);
        cancellation.ThrowIfCancellationRequested();
        var mesh = new CallerMesh(result.Mesh, keepsUnused: problem.Mesh.Raw is not null);
        var reply = ResultReply.Of(result, mesh, dialect);
        if (!dialect.IsMatlab || problem.Output.Path is not null)
        {
            var stored = mesh.FollowsCaller ? new Renumbered(mesh).Of(result) : result;
            Store(reply, problem, stream => ResultFile.WriteTo(stream, stored, cancellation));
        }

        return ("result", reply);
    }

    private Table Forecast(ProblemDescription problem, Run run)
    {
        using var text = new StringWriter();
        ForecastReport.Write(problem, run, json: true, new(text, TextWriter.Null, isTerminal: false, cancellation));
        var json = JsonNode.Parse(text.ToString())!;
        return new()
        {
            ["unknowns"] = (long)json["unknowns"]!,
            ["solver"] = (string?)json["solver"],
            ["memory_bytes"] = (long)json["predictedMemoryBytes"]!,
            ["scratch_bytes"] = (long)json["predictedScratchBytes"]!,
            ["seconds"] = (double)json["predictedSeconds"]!,
            ["allowed_memory_bytes"] = (long)json["allowedMemoryBytes"]!,
            ["warnings"] = dialect.Reword(run.Warnings),
        };
    }

    private Table Assemble()
    {
        bool blocks = Text("blocks") is { } given && Setting.Of("blocks", given).Switch();
        string? path = Text("out");
        var problem = Stated("export", "matrices");
        problem.Check();
        Array.ForEach(path is null ? [] : ExportFile.Paths(path, blocks), problem.CheckOutput);
        var run = NewRun(problem);
        if (problem.Accuracy is not null)
        {
            run.Warn("`accuracy` is left aside: the matrices are those of the one mesh and order given.");
        }

        // The rows and columns of the blocks are nodes and cells, so those keep the solver's numbers.
        var content = PencilExport.Assemble(problem with { Accuracy = null }, blocks, run);
        var solved = blocks ? content.Mesh with { Geometry = null } : content.Mesh;
        var mesh = new CallerMesh(solved, keepsUnused: problem.Mesh.Raw is not null);
        if (path is not null)
        {
            var moved = new Renumbered(mesh);
            ExportFile.Write(path, content with { Mesh = moved.Mesh, Pencil = moved.Of(content.Pencil) }, run);
        }

        var reply = PencilReply.Of(content.Pencil, content.Blocks, mesh);
        reply["warnings"] = dialect.Reword(run.Warnings);
        return reply;
    }

    // A client leaves no file behind, so no points are kept between runs and every sweep is fresh.
    private Table Sweep()
    {
        var (picture, _) = (Text("plot"), Text("fresh"));
        var problem = Stated("sweep");
        problem.Mesh.Check(problem.FilePath);
        PlotFile.Check(picture, problem);
        CheckOutput(problem, "sweep");
        var sweep = new Sweep(problem, NewRun(problem)).Solve();
        cancellation.ThrowIfCancellationRequested();
        if (picture is not null && SweepPlot.HasValues(sweep))
        {
            SweepPlot.Save(picture, sweep);
        }
        else if (picture is not null)
        {
            sweep = sweep with { Warnings = [.. sweep.Warnings, "There is no eigenvalue for `plot` to draw."] };
        }

        var reply = new Table();
        Store(reply, problem, stream => SweepFile.WriteTo(stream, sweep));
        return Hdf5Format.Read(file!.Path, stored => SweepReply.Fill(reply, stored, dialect));
    }

    private Table Fit()
    {
        var problem = Stated("fit");
        problem.Mesh.Check(problem.FilePath);
        return FitReply.Of(new Fit(problem, NewRun(problem)).Solve(), problem.Study.Measured!.K, dialect);
    }

    private (string, Table) Load(string path)
    {
        if (Hdf5Format.Read(path, stored => stored.Has(SweepFile.Group) ? SweepReply.Fill([], stored, dialect) : null)
            is { } sweep)
        {
            return ("sweep", sweep);
        }

        var result = ResultFile.Read(path);
        return ("result", ResultReply.Of(result, new(result.Mesh, keepsUnused: false), dialect));
    }

    private Table Plot()
    {
        var options =
            from name in settings.Keys.ToList()
            let text = Text(name)
            where text is not "false"
            select text is "true" ? $"--{name}" : $"--{name}={text}";
        var command = Arguments.Parse(VerbSyntax.Find("plot"), [.. options, file!.Path]);
        command.Execute(new(TextWriter.Null, TextWriter.Null, isTerminal: false, cancellation));
        return [];
    }

    private Table Save(string path)
    {
        ResultPath.Check(path, new(), "save");
        file!.SaveAs(path);
        return [];
    }

    private static void CheckOutput(ProblemDescription problem, string verb)
    {
        if (problem.Output.Path is { } path)
        {
            ResultPath.Check(path, problem, verb);
        }
    }

    private void Store(Table reply, ProblemDescription problem, Action<Stream> write)
    {
        file = new();
        write(file.Stream);
        file.Stream.Flush();
        if (problem.Output.Path is { } path)
        {
            file.SaveAs(path);
        }

        if (!dialect.IsMatlab)
        {
            reply["file"] = file.Bytes;
        }
    }

    private ProblemDescription Stated(string verb, string? call = null) =>
        new Keywords(verb, call ?? verb, dialect, ask).Read(settings);

    private Run NewRun(ProblemDescription problem) => new(problem.Threads, progress, cancellation);

    /// <summary>Takes a setting that is no key of problem files.</summary>
    private string? Text(string name) => settings.Take(name) is { } value ? ValueText.Of(value, ", ", name) : null;
}
