using CommandLine;
using MklTE.Problems;

namespace MklTE.Cli;

/// <summary>The options that give a pencil on the mesh.</summary>
internal abstract class PencilOptions : MeshOptions
{
    [Option('A', "tensor", MetaValue = "A", HelpText =
        "The tensor: a number 11, a diagonal 1/2,1/8, rows '5,1;1,3' or '[5 1; 1 3]', or A1 ... A8. Entries may be " +
        "formulas in x, y, z, r. Default: 1.")]
    public string? Tensor { get; set; }

    [Option('n', "index", MetaValue = "N", HelpText = "The index of refraction n: a number or a formula. Default: 1.")]
    public string? Index { get; set; }

    [Option("order", MetaValue = "P", HelpText = "The order of the elements, 1 to 4. Default: 1.")]
    public string? Order { get; set; }

    [Option("pencil", MetaValue = "NAME", HelpText = "two-field (default), deflated or undeflated.")]
    public string? Pencil { get; set; }

    protected override void Check(ProblemDescription problem) => problem.Check();
}
