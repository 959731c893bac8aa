using System.Numerics;
using MklTE.Assembly;
using MklTE.Eigen;
using MklTE.Interop;
using MklTE.Meshing;
using MklTE.Storage;

namespace MklTE;

/// <summary>The main path, on one mesh: pencil, spectrum, fields.</summary>
internal static class MeshSolver
{
    public static Result Solve(Mesh mesh, Media media, SolveSettings settings, Run run)
    {
        using var threads = new MklThreads(run.Workers.Threads);
        var work = new Workload(MeshSize.Of(mesh, run.Workers), settings, run.Workers.Threads);
        SolverChoice.Require(work, Budget.For(settings));

        // 1. The pencil K x = λ M x.
        var discrete = Discretize(mesh, media, settings, run);

        // 2. Its eigenvalues, complete from the low end.
        var job = new SpectrumJob(discrete, settings, run);
        var (spectrum, solver, inertia) = job.Solve(work with { IsClassical = discrete.IsClassical });
        var wanted = spectrum.Wanted(job.Request);

        // 3. The fields w and v of each real one. What has converged is kept even after a cancellation.
        using var phase = run.Enter(Phase.Eigensolve);
        var workers = new Workers(run.Workers.Threads);
        var modes = new ModeFields[wanted.Count];
        workers.For(modes.Length, 1, (mode, _) =>
        {
            var (w, v) = discrete.Mode(wanted[mode].Value.Real, wanted[mode].Vectors[0]);
            modes[mode] = new(w, v);
        });

        // 4. How far it can be trusted.
        Verdict.WarnOfCoarseMesh(discrete, wanted, run);
        Verdict.WarnOfRounding(wanted, job.Request, run);
        Verdict.WarnOfZero(spectrum, job.Solved, job.Request, run);
        return new()
        {
            Reason = Verdict.WhyIncomplete(spectrum, job.Request, inertia),
            Interrupted = spectrum.End == SearchEnd.Interrupted,
            Verified = settings.Verify ? inertia?.Agrees == true : null,
            SearchedFrom = Math.Max(settings.Range?.Low ?? 0, Math.Sqrt(spectrum.CompleteFrom)),
            SearchedUpTo = Math.Sqrt(spectrum.CompleteUpTo(job.Request)),
            Eigenvalues = [.. wanted.Select(pair => new Eigenvalue(pair.Value.Real, pair.Residual))],
            ComplexEigenvalues =
            [
                .. spectrum
                    .WantedComplex(job.Request)
                    .Select(pair => new ComplexEigenvalue(Complex.Sqrt(pair.Value), pair.Residual)),
            ],
            Met = [.. spectrum.Real.Concat(spectrum.Other).Select(pair => Complex.Sqrt(pair.Value))],
            Modes = modes,
            Matrices = settings.KeepMatrices ? new(discrete.Pencil, [.. wanted.Select(pair => pair.Vectors[0])]) : null,
            Summary = MeshSummary.Of(mesh, workers),
            Mesh = NodalMesh.Of(discrete.Space),
            PencilKind = settings.Pencil,
            Unknowns = discrete.Unknowns,
            OpticalCellSize = 2 * Math.PI / discrete.Waves.CellsPerWavelength(1),
            Nonzeros = discrete.Nonzeros,
            FactorNonzeros = spectrum.FactorNonzeros,
            Solver = solver,
            Method = spectrum.Method,
            Warnings = [.. run.Warnings],
        };
    }

    public static (NodalMesh Mesh, Pencil Pencil) Assemble(Mesh mesh, Media media, SolveSettings settings, Run run)
    {
        var discrete = Discretize(mesh, media, settings, run);
        return (NodalMesh.Of(discrete.Space), discrete.Pencil);
    }

    private static Discretization Discretize(Mesh mesh, Media media, SolveSettings settings, Run run)
    {
        using var phase = run.Enter(Phase.Assembly);
        return new(mesh, media, settings.Order, settings.Pencil, run.Workers);
    }
}
