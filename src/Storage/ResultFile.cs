using MklTE.Results;

namespace MklTE.Storage;

/// <summary>A <see cref="Result"/> as an HDF5 file; docs/file-formats.md has the layout.</summary>
internal static class ResultFile
{
    public static void Write(string path, Result result, CancellationToken cancellation = default) =>
        OutputFile.Write(path, stream => WriteTo(stream, result, cancellation));

    public static void WriteTo(Stream stream, Result result, CancellationToken cancellation)
    {
        bool holdsVectors = result.Components > 1;
        var file = Hdf5Format.Begin(result.Status, result.ProblemText, result.Mesh, holdsVectors);
        MeshGroup.AddSummary(file, result.Summary);
        SpectrumGroup.Add(file, result);
        DerivativesGroup.Add(file, result);
        new ModesGroup(result.Mesh, holdsVectors).Add(file, result);
        AddRun(file, result);
        if (result.Pencil is { } pencil)
        {
            PencilGroup.Add(file, pencil);
            file.AddRows("pencil/eigenvectors", result.Eigenvectors, pencil.Size);
        }

        file.WriteTo(stream, cancellation);
    }

    /// <summary>Without <paramref name="matrices"/> a stored pencil stays on disk.</summary>
    public static Result Read(string path, bool matrices = true) => Hdf5Format.Read(path, file =>
    {
        if (!file.Has("spectrum") && file.Has("pencil"))
        {
            throw new InputException(
                $"{path} holds exported matrices and no eigenvalues. A solve with `out = NAME.h5` writes a result.");
        }

        var mesh = MeshOf(file, path);
        var modes = ModesGroup.In(file, mesh);
        var eigenvalues = SpectrumGroup.ReadReal(file);
        var complex = SpectrumGroup.ReadComplex(file);
        int unknowns = file.Attribute<int>("run", "unknowns");
        bool readsPencil = matrices && file.Has("pencil");
        var result = new Result
        {
            ProblemText = file.Text("problem"),
            Reason = file.Has("run/reason") ? file.Text("run/reason") : null,
            Interrupted = file.Attribute<int>("run", "interrupted") != 0,
            Summary = MeshGroup.ReadSummary(file, mesh),
            Mesh = mesh,
            PencilKind = file.Choice<PencilKind>("run", "pencil"),
            Unknowns = unknowns,
            Solver = file.Choice<SolverKind>("run", "solver"),
            Method = file.Choice<KrylovMethod>("run", "method"),
            Eigenvalues = eigenvalues,
            ComplexEigenvalues = complex,
            Modes = modes.ReadReal(file, eigenvalues.Length),
            ComplexModes = modes.ReadComplex(file, complex.Length),
            SearchedDisc = SpectrumGroup.ReadSearchedDisc(file),
            SearchedFrom = SpectrumGroup.ReadSearchedFrom(file),
            SearchedUpTo = file.Attribute<double>("spectrum", "searched_up_to"),
            Verified = SpectrumGroup.ReadVerified(file),
            Nonzeros = file.Attribute<long>("run", "nonzeros"),
            FactorNonzeros = file.Attribute<long>("run", "factor_nonzeros"),
            Pencil = readsPencil ? PencilGroup.Read(file, unknowns) : null,
            Eigenvectors = readsPencil ? ReadEigenvectors(file, eigenvalues.Length, unknowns) : [],
            Warnings = file.Texts("run/warnings"),
            Seconds = ReadSeconds(file),
            PeakMemoryBytes = file.Attribute<long>("run", "peak_memory_bytes"),
        };
        return DerivativesGroup.AddTo(result, file);
    });

    /// <summary>The mesh alone, of a result or of an export.</summary>
    public static NodalMesh ReadMesh(string path) => Hdf5Format.Read(path, file => MeshOf(file, path));

    /// <summary>Whether the file starts as HDF5 files do. False if it cannot be read.</summary>
    public static bool IsHdf5(string path)
    {
        try
        {
            // A pipe has no length, and would lose the bytes that were looked at.
            if (new FileInfo(path) is not { Exists: true, Length: > 0 })
            {
                return false;
            }

            using var stream = File.OpenRead(path);
            return stream.CanSeek && Hdf5Format.HasSignature(stream);
        }
        catch (Exception error) when (InputFile.IsReadFailure(error))
        {
            return false;
        }
    }

    private static NodalMesh MeshOf(Hdf5Reader file, string path) => file.Has(SweepFile.Group)
        ? throw new InputException($"{path} holds a sweep, which has no mesh and no modes. Solve one of its points.")
        : MeshGroup.Read(file);

    private static void AddRun(Hdf5Writer file, Result result)
    {
        var run = file.Attributes("run");
        run["pencil"] = result.PencilKind.Name();
        run["solver"] = result.Solver.Name();
        run["method"] = result.Method.Name();
        run["unknowns"] = result.Unknowns;
        run["nonzeros"] = result.Nonzeros;
        run["factor_nonzeros"] = result.FactorNonzeros;
        run["peak_memory_bytes"] = result.PeakMemoryBytes;
        run["interrupted"] = result.Interrupted ? 1 : 0;
        file.AddTexts("run/warnings", result.Warnings);
        if (result.Reason is { } reason)
        {
            file.AddText("run/reason", reason);
        }

        var seconds = file.Attributes("run/seconds");
        seconds["mesh"] = result.Seconds.Mesh;
        seconds["assembly"] = result.Seconds.Assembly;
        seconds["analysis"] = result.Seconds.Analysis;
        seconds["factorization"] = result.Seconds.Factorization;
        seconds["eigensolve"] = result.Seconds.Eigensolve;
        seconds["output"] = result.Seconds.Output;
        seconds["total"] = result.Seconds.Total;
    }

    private static Timings ReadSeconds(Hdf5Reader file)
    {
        double Of(string phase) => file.Attribute<double>("run/seconds", phase);
        return new(
            Of("mesh"), Of("assembly"), Of("analysis"), Of("factorization"), Of("eigensolve"), Of("output"),
            Of("total"));
    }

    private static double[][] ReadEigenvectors(Hdf5Reader file, int count, int unknowns) =>
        [.. Enumerable.Range(0, count).Select(row => file.Row("pencil/eigenvectors", row, count, unknowns))];
}
