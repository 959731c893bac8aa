using System.Numerics;
using MklTE.Assembly;
using MklTE.Eigen;

namespace MklTE.Studies.Sweeps;

/// <summary>An eigenvalue by which a branch can be followed.</summary>
/// <param name="K">With Im k ≥ 0.</param>
/// <param name="IsListed">Whether it was asked for, or only met on the way.</param>
/// <param name="Sketches">Of its mode, or of the real and the imaginary part of that.</param>
internal sealed record Mark(Complex K, bool IsListed, ModeSketch[] Sketches);

internal enum PointOrigin
{
    Searched,
    Interpolated,
    Reused,
}

/// <summary>A point of a sweep, with what it takes to follow branches through it.</summary>
/// <param name="Point">What users get.</param>
/// <param name="Marks">Empty if no branches are followed.</param>
/// <param name="Width">That of the search.</param>
/// <param name="Origin">How it was come by.</param>
internal sealed record SolvedPoint(SweepPoint Point, Mark[] Marks, ReachWidth Width, PointOrigin Origin)
{
    /// <summary>For a point that is to be an anchor of a reduced model, until it has become one.</summary>
    public (Snapshot Snapshot, Formulation Formulation)? ForAnchor { get; init; }
}
