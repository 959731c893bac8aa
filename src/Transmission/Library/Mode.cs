using MklTE.Assembly;

namespace MklTE;

/// <summary>
/// The fields of one eigenvalue at the nodes, with ‖w‖² + ‖v‖² = 1 in L² and the largest entry of w positive. For
/// elastic waves they are displacements, whose components at a node follow each other.
/// </summary>
public sealed class Mode
{
    internal Mode(ModeFields fields, double[]? eigenvector) => (W, V, Eigenvector) = (fields.W, fields.V, eigenvector);

    /// <summary>The field in the medium.</summary>
    public ReadOnlyMemory<double> W { get; }

    /// <summary>The field in the background.</summary>
    public ReadOnlyMemory<double> V { get; }

    /// <summary>The x of K x = λ M x. Empty unless <see cref="Problem.Matrices"/> was set.</summary>
    public ReadOnlyMemory<double> Eigenvector { get; }
}
