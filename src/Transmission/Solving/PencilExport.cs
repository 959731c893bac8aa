using MklTE.Assembly;
using MklTE.Planning;
using MklTE.Problems;
using MklTE.Results;
using MklTE.Storage;

namespace MklTE.Solving;

/// <summary>Assembles what an export holds, without solving.</summary>
internal static class PencilExport
{
    public static ExportContent Assemble(ProblemDescription problem, bool blocks, Run run)
    {
        var settings = problem.Settings;
        if (blocks && settings.Order > 1)
        {
            throw new InputException("`blocks`: the paper's blocks are those of linear elements. Leave out `order`.");
        }

        // The blocks need the largest of the pencils to fit.
        var largest = blocks ? problem with { Settings = settings with { Pencil = PencilKind.Undeflated } } : problem;
        var mesh = Preflight.MeshToAssemble(largest, run);
        var media = problem.MediaFor(mesh, run);
        var discrete = new Discretization(mesh, settings.Order, run.Workers);
        var pencil = MeshSolver.Assemble(settings.Pencil, discrete, media, run).Pencil;

        Pencil Mixed(PencilKind kind)
        {
            try
            {
                return kind == pencil.Kind ? pencil : MeshSolver.Assemble(kind, discrete, media, run).Pencil;
            }
            catch (InputException refusal)
            {
                throw new InputException(
                    $"Leave out `blocks`: they are blocks of the paper's pencils. {refusal.Message}", refusal);
            }
        }

        var named = blocks ? PaperBlocks.Of(Mixed(PencilKind.Undeflated), Mixed(PencilKind.Deflated)) : null;
        return new(problem.ToText(), NodalMesh.Of(discrete.Space), pencil, named);
    }
}
