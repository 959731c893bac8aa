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

    [Option("background-tensor", MetaValue = "A", HelpText = "The tensor of the background, as for -A. Default: 1.")]
    public string? BackgroundTensor { get; set; }

    [Option("background-index", MetaValue = "N", HelpText = "The index of the background, as for -n. Default: 1.")]
    public string? BackgroundIndex { get; set; }

    [Option("conductivity", MetaValue = "ETA", HelpText =
        "A conductive boundary: the flux of w exceeds that of v by ETA times v. A number or a formula. Default: 0.")]
    public string? Conductivity { get; set; }

    [Option("physics", MetaValue = "NAME", HelpText =
        "helmholtz (default), or elastic for a solid, in plane strain or in 3D. k is then the angular frequency.")]
    public string? Physics { get; set; }

    [Option("lame", MetaValue = "LAMBDA,MU", HelpText =
        "The Lamé constants of the solid: numbers or formulas. Default: those of the background.")]
    public string? Lame { get; set; }

    [Option("density", MetaValue = "RHO", HelpText = "The density of the solid: a number or a formula. Default: 1.")]
    public string? Density { get; set; }

    [Option("background-lame", MetaValue = "LAMBDA,MU", HelpText =
        "The Lamé constants of the background. Default: those of --lame.")]
    public string? BackgroundLame { get; set; }

    [Option("background-density", MetaValue = "RHO", HelpText = "The density of the background. Default: 1.")]
    public string? BackgroundDensity { get; set; }

    [Option("order", MetaValue = "P", HelpText = "The order of the elements, 1 to 4. Default: 1.")]
    public string? Order { get; set; }

    [Option("pencil", MetaValue = "NAME", HelpText = "two-field (default), deflated or undeflated.")]
    public string? Pencil { get; set; }

    protected override void Check(ProblemDescription problem) => problem.Check();
}
