using System.Numerics;
using MklTE.Results;
using MklTE.Storage;

namespace MklTE;

/// <summary>What a sweep found.</summary>
public sealed class SweepResult
{
    private readonly SweepRecord sweep;

    internal SweepResult(SweepRecord sweep) => this.sweep = sweep;

    /// <summary>In order. On a grid the last parameter changes fastest.</summary>
    public IReadOnlyList<SweepPoint> Points => sweep.Points;

    /// <summary>
    /// With one parameter: each branch's k at each point, or null. Those that are listed at the first point come first,
    /// and are followed to the last. A conjugate pair is two branches.
    /// </summary>
    public IReadOnlyList<IReadOnlyList<Complex?>> Branches => sweep.Branches;

    /// <summary>False if a point has less than was asked for. Points that were skipped do not count.</summary>
    public bool IsComplete => sweep.Reason is null;

    /// <summary>Why the sweep is incomplete; null if it is complete.</summary>
    public string? Reason => sweep.Reason;

    /// <summary>What deserves caution, such as a point that was skipped or a branch that was lost.</summary>
    public IReadOnlyList<string> Warnings => sweep.Warnings;

    /// <summary>Writes an HDF5 file. An older file of that name stays whole until the new one is.</summary>
    /// <exception cref="InputException">The path cannot be written.</exception>
    /// <exception cref="ResourceException">The disk is full.</exception>
    public void Save(string path)
    {
        ArgumentNullException.ThrowIfNull(path);
        using var culture = new InvariantCultureScope();
        SweepFile.Write(path, sweep);
    }
}
