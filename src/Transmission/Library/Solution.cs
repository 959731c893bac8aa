using MklTE.Results;
using MklTE.Storage;

namespace MklTE;

/// <summary>What a solve found. It holds managed memory only, so there is nothing to dispose.</summary>
public sealed class Solution
{
    private readonly Result result;

    internal Solution(Result result)
    {
        this.result = result;
        Mesh = new(result.Mesh);
        Modes = [.. result.Modes.Select((mode, i) => new Mode(mode, result.Eigenvectors.ElementAtOrDefault(i)))];
        ComplexModes = [.. result.ComplexModes.Select(mode => new ComplexMode(mode))];
        Matrices = result.Pencil is { } kept ? new(kept, Mesh) : null;
    }

    /// <summary>The real eigenvalues in ascending order, each as often as its multiplicity.</summary>
    public IReadOnlyList<Eigenvalue> Eigenvalues => result.Eigenvalues;

    /// <summary>Empty unless <see cref="Problem.Complex"/> or <see cref="Problem.Near"/> was set.</summary>
    public IReadOnlyList<ComplexEigenvalue> ComplexEigenvalues => result.ComplexEigenvalues;

    /// <summary>One for each real eigenvalue.</summary>
    public IReadOnlyList<Mode> Modes { get; }

    /// <summary>One for each complex eigenvalue. Files of the first release have none.</summary>
    public IReadOnlyList<ComplexMode> ComplexModes { get; }

    /// <summary>The nodes that carry the modes.</summary>
    public ElementMesh Mesh { get; }

    /// <summary>Null unless <see cref="Problem.Matrices"/> was set.</summary>
    public PencilMatrices? Matrices { get; }

    /// <summary>False if less was found or verified than was asked for; <see cref="Reason"/> then says why.</summary>
    public bool IsComplete => result.Reason is null;

    /// <summary>Why the solution is incomplete and what to try; null if it is complete.</summary>
    public string? Reason => result.Reason;

    /// <summary>
    /// The k from which the list is complete: zero or the start of the range, unless the search had to begin above it.
    /// </summary>
    public double SearchedFrom => result.SearchedFrom;

    /// <summary>The list holds every real k from <see cref="SearchedFrom"/> up to here.</summary>
    public double SearchedUpTo => result.SearchedUpTo;

    /// <summary>
    /// Given <see cref="Problem.Near"/>, the lists hold every eigenvalue nearer to it than this. Null otherwise.
    /// </summary>
    public double? SearchedRadius => result.SearchedDisc?.Radius;

    /// <summary>What deserves caution, such as a mesh too coarse for some k.</summary>
    public IReadOnlyList<string> Warnings => result.Warnings;

    /// <summary>The size of the pencil.</summary>
    public int Unknowns => result.Unknowns;

    /// <summary>Reads a result written by <see cref="Save"/> or by the solve verb.</summary>
    /// <exception cref="InputException">The file is missing, damaged or no result.</exception>
    public static Solution Load(string path)
    {
        ArgumentNullException.ThrowIfNull(path);
        using var culture = new InvariantCultureScope();
        return new(ResultFile.Read(path));
    }

    /// <summary>Writes an HDF5 file. An older file of that name stays whole until the new one is.</summary>
    /// <exception cref="InputException">The path cannot be written.</exception>
    /// <exception cref="ResourceException">The disk is full.</exception>
    public void Save(string path)
    {
        ArgumentNullException.ThrowIfNull(path);
        using var culture = new InvariantCultureScope();
        ResultFile.Write(path, result);
    }
}
