namespace MklTE.Studies.Fits;

/// <summary>The real eigenvalues that could match the data at one place of the search box, and their slopes.</summary>
/// <param name="Place">In the unit cube.</param>
/// <param name="LogK">Ascending, with their copies. Empty if the place could not be solved.</param>
/// <param name="Slopes">[eigenvalue][axis]: the derivatives of log k.</param>
/// <param name="MeshError">The largest relative error that the mesh is likely to leave in those near the data.</param>
internal sealed record Sample(double[] Place, double[] LogK, double[][] Slopes, double MeshError)
{
    /// <summary>Why the problem has no meaning there, as where the medium has no contrast.</summary>
    public string? Fault { get; init; }

    /// <summary>Whether so many eigenvalues lie among the data that any data would match some.</summary>
    public bool IsCrowded { get; init; }

    /// <summary>Whether the search for its eigenvalues fell short.</summary>
    public bool IsIncomplete { get; init; }

    public IReadOnlyList<string> Warnings { get; init; } = [];

    public static Sample Empty(double[] place) => new(place, [], [], 0);
}
