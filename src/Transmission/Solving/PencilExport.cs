using MklTE.Assembly;
using MklTE.Storage;

namespace MklTE;

/// <summary>Assembles what an export holds, without solving.</summary>
internal static class PencilExport
{
    public static ExportContent Assemble(ProblemDescription problem, bool blocks, Run run)
    {
        var settings = problem.Settings;
        if (blocks && settings.Order > 1)
        {
            throw new InputException("--blocks: the paper's blocks are those of linear elements. Leave out --order.");
        }

        // The blocks need the largest of the pencils to fit.
        var mesh = (
            blocks ? problem with { Settings = settings with { Pencil = PencilKind.Undeflated } } : problem
        ).BuildMesh(run);
        var media = problem.MediaFor(mesh, run);
        var (nodes, pencil) = MeshSolver.Assemble(mesh, media, settings, run);

        Pencil Mixed(PencilKind kind)
        {
            try
            {
                return kind == pencil.Kind
                    ? pencil
                    : MeshSolver.Assemble(mesh, media, settings with { Pencil = kind }, run).Pencil;
            }
            catch (InputException refusal)
            {
                throw new InputException(
                    $"Leave out --blocks: they are blocks of the paper's pencils. {refusal.Message}", refusal);
            }
        }

        return new(
            problem.ToText(),
            nodes,
            pencil,
            blocks ? PaperBlocks.Of(Mixed(PencilKind.Undeflated), Mixed(PencilKind.Deflated)) : null);
    }
}
