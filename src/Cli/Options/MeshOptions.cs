using CommandLine;
using MklTE.Problems;

namespace MklTE.Cli;

/// <summary>The options that give a mesh.</summary>
internal abstract class MeshOptions : ResourceOptions
{
    [Value(0, MetaName = "PROBLEM.toml", HelpText =
        "The same settings in a file, plus [regions.NAME] tables that give a region its own medium. " +
        "Options override it.")]
    public string? ProblemPath { get; set; }

    [Option("domain", MetaValue = "NAME", HelpText =
        "A built-in domain: disk, square, lshape, ring, ball, cube, cube-cavity or cube-drilled.")]
    public string? Domain { get; set; }

    [Option("mesh", MetaValue = "FILE", HelpText =
        "A mesh file (Gmsh, Medit, TetGen, Triangle, Abaqus, VTK, FreeFem++, COMSOL, Netgen, MFEM, Nastran, UNV, " +
        "MED, or a result), or a .geo, STEP, IGES, BREP or STL file for gmsh to mesh.")]
    public string? Mesh { get; set; }

    [Option("omit", MetaValue = "REGION", HelpText =
        "Leave a region out of the domain, such as the air around a scatterer; by name or number. Repeatable.")]
    public IReadOnlyList<string> Omit { get; set; } = [];

    [Option("size", MetaValue = "H", HelpText =
        "The edge length for a built-in domain or for gmsh. Default for geometry: from its shape and waves.")]
    public string? Size { get; set; }

    [Option("unknowns", MetaValue = "N", HelpText =
        "Mesh a built-in domain for a two-field pencil of about this size. Default: 10000.")]
    public string? Unknowns { get; set; }

    [Option("refine", MetaValue = "R", HelpText = "Refine the mesh uniformly R times.")]
    public string? Refine { get; set; }

    [Option("coincident", MetaValue = "WHAT", HelpText =
        "What to do with separate nodes at one point: refuse (default), merge, or keep them as a crack.")]
    public string? Coincident { get; set; }

    [Option("set", MetaValue = "NAME=VALUE", HelpText = "A parameter for formulas and .geo scripts. Repeatable.")]
    public IReadOnlyList<string> Set { get; set; } = [];

    /// <summary>The problem file with the options over it.</summary>
    public ProblemDescription Stated() => WithOptions(ProblemPath is null ? new() : ProblemFile.Read(ProblemPath));

    /// <summary>The stated problem, checked as far as can be without a mesh.</summary>
    protected ProblemDescription ReadProblem(Session session)
    {
        var problem = Stated();
        Check(problem);
        session.Quiet = Quiet = problem.Output.Quiet;
        Json = problem.Output.Json;
        return problem with { Settings = problem.Settings with { Cluster = session.Cluster } };
    }

    protected virtual void Check(ProblemDescription problem) => problem.Mesh.Check(problem.FilePath);
}
