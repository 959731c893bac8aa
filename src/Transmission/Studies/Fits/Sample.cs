using MklTE.Eigen;
using MklTE.Solving;

namespace MklTE.Studies.Fits;

/// <summary>The real eigenvalues that could match the data at one place of the search box, and their slopes.</summary>
/// <param name="Place">In the unit cube.</param>
/// <param name="LogK">Ascending, with their copies. Empty if the place could not be solved.</param>
/// <param name="Slopes">[eigenvalue][axis]: the derivatives of log k.</param>
/// <param name="MeshError">The largest relative error that the mesh is likely to leave in those near the data.</param>
internal sealed record Sample(double[] Place, double[] LogK, double[][] Slopes, double MeshError)
{
    /// <summary>A symmetry's copies agree to this in log k, or to the mesh's error, and to a share in slope.</summary>
    private const double SameK = 3e-5, SameSlope = 0.01;

    /// <summary>The mesh that it stands for.</summary>
    public SharedMesh? Mesh { get; init; }

    /// <summary>The further error of one that comes from a <see cref="Surrogate"/>.</summary>
    public double ModelError { get; init; }

    /// <summary>Its modes, if it is to be an anchor of one.</summary>
    public Snapshot? Snapshot { get; init; }

    /// <summary>Why the problem has no meaning there, as where the medium has no contrast.</summary>
    public string? Fault { get; init; }

    /// <summary>Whether so many eigenvalues lie among the data that any data would match some.</summary>
    public bool IsCrowded { get; init; }

    /// <summary>Whether the search for its eigenvalues fell short.</summary>
    public bool IsIncomplete { get; init; }

    public IReadOnlyList<string> Warnings { get; init; } = [];

    public static Sample Empty(double[] place) => new(place, [], [], 0);

    /// <summary>With each multiple eigenvalue once, unless fewer than a given number would be left.</summary>
    public Sample WithoutCopies(int fewest)
    {
        bool IsCopy(int j) => j > 0 && LogK[j] - LogK[j - 1] <= SameK + MeshError + ModelError
            && Metric.Distance(Slopes[j], Slopes[j - 1]) <= SameSlope * Metric.Length(Slopes[j]);
        int[] kept = [.. Enumerable.Range(0, Slopes.Length).Where(j => !IsCopy(j))];
        T[] Kept<T>(T[] all) => Array.ConvertAll(kept, j => all[j]);
        return kept.Length < fewest ? this : this with { LogK = Kept(LogK), Slopes = Kept(Slopes) };
    }
}
