using MklTE.Problems;

namespace MklTE.Cli;

/// <summary>The names that an HDF5 result may have.</summary>
internal static class ResultPath
{
    // A result under one of these names would be of no use, and might replace somebody's work.
    private static readonly string[] OtherFormats =
    [
        ".mat", ".mtx", ".petsc", ".png", ".svg", ".json", ".csv", ".toml", ".vtu", ".vtk",
        ".msh", ".mesh", ".node", ".ele", ".inp", ".geo", ".step", ".stp", ".stl",
    ];

    /// <summary>Refuses a name of another format, or one that cannot be written. Call it before the work.</summary>
    public static void Check(string path, ProblemDescription problem, string verb)
    {
        problem.CheckOutput(path);
        if (OtherFormats.Contains(Path.GetExtension(path), StringComparer.OrdinalIgnoreCase))
        {
            throw new InputException(
                $"Cannot write {path}: '{verb}' saves HDF5 (MATLAB has h5read), so end the name with .h5. "
                    + "'export' writes matrices, 'plot' pictures and ParaView files, and --json prints JSON.");
        }
    }
}
