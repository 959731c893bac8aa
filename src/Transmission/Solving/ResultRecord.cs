using MklTE.Assembly;
using MklTE.Eigen;
using MklTE.Meshing;
using MklTE.Problems;
using MklTE.Results;

namespace MklTE.Solving;

/// <summary>Turns what a search found, in λ, into the result that users get, in k.</summary>
internal static class ResultRecord
{
    public static Result Of(
        SolveSettings settings, Formulation formulation, Findings found, ModeFields[] modes, Run run)
    {
        var (_, spectrum, solver, inertia) = found;
        var (from, upTo) = Searched(settings, found);
        return new()
        {
            Reason = Verdict.WhyIncomplete(found),
            Interrupted = spectrum.End == SearchEnd.Interrupted,
            Verified = settings.Verify ? inertia?.Agrees == true : null,
            SearchedFrom = from,
            SearchedUpTo = upTo,
            SearchedDisc = found.Nearest?.Disc,
            Eigenvalues = [.. found.Wanted.Select(pair => new Eigenvalue(pair.Value.Real, pair.Residual))],
            ComplexEigenvalues = [.. found.WantedComplex.Select(pair => new ComplexEigenvalue(pair.K, pair.Residual))],
            AllFound = [.. found.All.Select(pair => pair.K)],
            Modes = modes,
            Pencil = settings.KeepMatrices ? formulation.Pencil : null,
            Eigenvectors = settings.KeepMatrices ? [.. found.Wanted.Select(pair => pair.Vectors[0])] : [],
            Summary = MeshSummary.Of(formulation.Discrete.Mesh, new(run.Workers.Threads)),
            Mesh = NodalMesh.Of(formulation.Discrete.Space),
            Blends = spectrum.Blends,
            SolvedOn = formulation.Discrete.Mesh,
            PencilKind = settings.Pencil,
            Unknowns = formulation.Unknowns,
            OpticalCellSize = 2 * Math.PI / formulation.Waves.CellsPerWavelength(1),
            Nonzeros = formulation.Nonzeros,
            FactorNonzeros = spectrum.FactorNonzeros,
            Solver = solver,
            Method = spectrum.Method,
            Warnings = [.. run.Warnings],
        };
    }

    /// <summary>The real k between which the list is complete.</summary>
    public static (double From, double UpTo) Searched(SolveSettings settings, Findings found)
    {
        var (from, upTo) = found.Nearest?.Disc.RealInterval
            ?? (settings.Range?.Low ?? 0, Math.Sqrt(found.Spectrum.CompleteUpTo(found.Request)));
        return (Math.Max(from, Math.Sqrt(found.Spectrum.CompleteFrom)), upTo);
    }
}
