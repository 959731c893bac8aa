using System.Numerics;
using MklTE.Assembly;
using MklTE.Meshing;

namespace MklTE.Results;

/// <summary>Wall-clock seconds. Factorization includes the analysis.</summary>
internal sealed record Timings(
    double Mesh, double Assembly, double Analysis, double Factorization, double Eigensolve, double Output,
    double Total);

/// <summary>A disc in the plane of k. The list has every eigenvalue that is nearer to its centre.</summary>
internal sealed record SearchedDisc(Complex Centre, double Radius)
{
    public bool HoldsImaginary => Radius > Centre.Real;

    /// <summary>The real k in it.</summary>
    public (double From, double UpTo) RealInterval
    {
        get
        {
            double half = Math.Sqrt(Math.Max(0, (Radius * Radius) - (Centre.Imaginary * Centre.Imaginary)));
            return (Math.Max(0, Centre.Real - half), Centre.Real + half);
        }
    }
}

/// <summary>Everything that one solve found, and its record of itself.</summary>
internal sealed record Result
{
    /// <summary>The resolved problem file.</summary>
    public string ProblemText { get; init; } = "";

    /// <summary>Why the result is incomplete and what to try; null if it converged.</summary>
    public string? Reason { get; init; }

    /// <summary>True if it is incomplete because the run was cancelled.</summary>
    public bool Interrupted { get; init; }

    public required MeshSummary Summary { get; init; }

    public required NodalMesh Mesh { get; init; }

    /// <summary>The mesh with its true shape, for further solves on it. Not saved.</summary>
    public Mesh? SolvedOn { get; init; }

    public required PencilKind PencilKind { get; init; }

    public required int Unknowns { get; init; }

    public required SolverKind Solver { get; init; }

    public required KrylovMethod Method { get; init; }

    public required IReadOnlyList<Eigenvalue> Eigenvalues { get; init; }

    public IReadOnlyList<ComplexEigenvalue> ComplexEigenvalues { get; init; } = [];

    /// <summary>The parameters by which the eigenvalues were differentiated.</summary>
    public string[] DerivativeNames => Eigenvalue.DerivativeNames(Eigenvalues, ComplexEigenvalues);

    /// <summary>Every k that the search met, listed or not, real or complex. It is not stored.</summary>
    public IReadOnlyList<Complex> AllFound { get; init; } = [];

    /// <summary>One for each real eigenvalue.</summary>
    public required IReadOnlyList<ModeFields> Modes { get; init; }

    /// <summary>One for each complex eigenvalue, or none in a file of the first release.</summary>
    public IReadOnlyList<ComplexModeFields> ComplexModes { get; init; } = [];

    /// <summary>The numbers that a mode has at each node.</summary>
    public int Components =>
        Modes.Concat(ComplexModes.Select(mode => mode.Real)).Select(mode => mode.Components).FirstOrDefault(1);

    /// <summary>Set by a search for the eigenvalues nearest to a point.</summary>
    public SearchedDisc? SearchedDisc { get; init; }

    /// <summary>Where the complete list begins: zero, the start of a range, or above what lies too near zero.</summary>
    public double SearchedFrom { get; init; }

    /// <summary>The list holds every real k from there up to here.</summary>
    public required double SearchedUpTo { get; init; }

    /// <summary>Whether the list agrees with the inertia; null if that was not asked.</summary>
    public bool? Verified { get; init; }

    /// <summary>The phase that the shortest wave with k = 1 gains along a cell's edge. Not saved.</summary>
    public double OpticalCellSize { get; init; }

    /// <summary>Nonzeros of K, both triangles.</summary>
    public long Nonzeros { get; init; }

    /// <summary>Nonzeros of the direct factor; with multigrid, that of the coarsest level.</summary>
    public long FactorNonzeros { get; init; }

    /// <summary>
    /// Random combinations of the eigenvectors, for a later solve to start from. They are not stored.
    /// </summary>
    public IReadOnlyList<double[]> Blends { get; init; } = [];

    /// <summary>Kept only when the matrices were asked for.</summary>
    public Pencil? Pencil { get; init; }

    /// <summary>With the pencil, one for each real eigenvalue.</summary>
    public IReadOnlyList<double[]> Eigenvectors { get; init; } = [];

    public IReadOnlyList<string> Warnings { get; init; } = [];

    public Timings Seconds { get; init; } = new(0, 0, 0, 0, 0, 0, 0);

    public long PeakMemoryBytes { get; init; }

    public string Status => Reason is null ? "converged" : "incomplete";

    /// <summary>With only the real eigenvalues at these places, in this order.</summary>
    public Result Keeping(int[] places)
    {
        T[] Kept<T>(IReadOnlyList<T> items) => items.Count == 0 ? [] : Array.ConvertAll(places, place => items[place]);
        return this with { Eigenvalues = Kept(Eigenvalues), Modes = Kept(Modes), Eigenvectors = Kept(Eigenvectors) };
    }

    /// <summary>With only some of the complex eigenvalues.</summary>
    public Result KeepingComplex(Predicate<Complex> isKept) => this with
    {
        ComplexEigenvalues = [.. ComplexEigenvalues.Where(eigenvalue => isKept(eigenvalue.K))],
        ComplexModes = [.. ComplexModes.Where((_, place) => isKept(ComplexEigenvalues[place].K))],
    };

    /// <summary>The modes, given the space and the media that they were solved for.</summary>
    public SolvedModes ModesIn(LagrangeSpace space, Media media) =>
        new(space, media, [.. Eigenvalues.Select(eigenvalue => eigenvalue.Lambda)], Modes);
}
