using CommandLine;
using MklTE.Meshing.Checks;
using MklTE.Planning;
using MklTE.Storage;

namespace MklTE.Cli;

[Verb("mesh", HelpText = "Check and describe a mesh; refine or convert it.")]
[HelpExample("mklte mesh --domain ring --size 0.1 --order 2 --out ring.msh")]
[HelpExample("mklte mesh --mesh ring.msh --refine 1 --out ring.vtu")]
internal sealed class MeshCommand : MeshOptions
{
    [Option("order", MetaValue = "P", HelpText = "The order of the cells that are written, 1 to 4; above 1 they are "
        + "curved. Default: that of the mesh file, or 1.")]
    public string? Order { get; set; }

    [Option("out", MetaValue = "FILE", HelpText = "Write the mesh for Gmsh (.msh) or ParaView (.vtu).")]
    public string? Out { get; set; }

    public override ExitCode Execute(Session session)
    {
        // "mklte mesh part.msh" can only mean one thing.
        if (Mesh is null && Domain is null
            && ProblemPath?.EndsWith(".toml", StringComparison.OrdinalIgnoreCase) is false)
        {
            (Mesh, ProblemPath) = (ProblemPath, null);
        }

        var problem = ReadProblem(session);
        if (Out is not null)
        {
            MeshOutput.CheckName(Out);
            problem.CheckOutput(Out);
        }

        var run = session.NewRun(problem.Threads);
        var given = Preflight.UnrefinedMesh(problem, run);
        int order = !problem.OrderIsGiven && given.Curved is LagrangeGeometry curved
            ? curved.Basis.Order
            : problem.Settings.Order;
        var mesh = PlannedMesh.Of(given, run.Workers).Refined(problem.Mesh.Refine).Build(run);
        var survey = MeshSurvey.Of(mesh, run.Workers);
        if (survey.Summary.InteriorVertices == 0)
        {
            run.Warn("The mesh has no interior vertex, so linear elements find no eigenvalue on it; use --refine.");
        }

        if (Out is not null)
        {
            MeshOutput.Write(Out, mesh, order, run);
        }

        if (Json)
        {
            JsonOutput.Write(session.Out, JsonOutput.Of(survey.Summary));
        }
        else
        {
            MeshReport.Write(session.Out, survey, Out is null ? null : $"{Out}, order {order}");
        }

        return ExitCode.Done;
    }
}
