using System.Text.Json.Nodes;
using CommandLine;
using MklTE.Assembly;
using MklTE.Problems;
using MklTE.Results;
using MklTE.Storage;

namespace MklTE.Cli;

[Verb("plot", HelpText = "Draw a mode, a spectrum or a sweep, or write all modes for ParaView.")]
[HelpExample("mklte plot ball.h5 --mode 4 --slice z=0 --out mode.png")]
[HelpExample("mklte plot ball.h5 --spectrum --out spectrum.svg")]
[HelpExample("mklte plot ball.h5 --out ball.vtu")]
internal sealed class PlotCommand : Command
{
    [Value(0, MetaName = "RESULT.h5", Required = true, HelpText = "A file written by 'solve' or 'sweep'.")]
    public string ResultPath { get; set; } = "";

    [Option(
        "out",
        MetaValue = "FILE",
        Required = true,
        HelpText = "A picture, .png or .svg, or a .vtu file with all modes.")]
    public string OutPath { get; set; } = "";

    [Option("mode", MetaValue = "N", HelpText =
        "The mode to draw, counted from 1 as 'solve' lists them; c1, c2, ... are the complex ones. Default: 1.")]
    public string? Mode { get; set; }

    [Option("field", MetaValue = "NAME", HelpText = "Draw only w, v or w-v. Default: all three.")]
    public string? Field { get; set; }

    [Option("slice", MetaValue = "PLANE", HelpText =
        "In 3D, the plane to draw: z=0.25, or x for the middle one. Default: a plane on which the mode is large.")]
    public string? Plane { get; set; }

    [Option("spectrum", HelpText = "Draw the eigenvalues in the complex plane instead of a mode.")]
    public bool Spectrum { get; set; }

    private bool IsVtu => OutPath.EndsWith(".vtu", StringComparison.OrdinalIgnoreCase);

    public override ExitCode Execute(Session session)
    {
        CheckOptions();
        string content = SweepFile.ReadValues(ResultPath) is { } sweep ? Draw(sweep, session) : Draw(session);
        if (Json)
        {
            JsonOutput.Write(session.Out, new JsonObject { ["files"] = new JsonArray(OutPath) });
        }
        else
        {
            session.Out.WriteLine(Format.Printable($"Wrote {OutPath}: {content}."));
        }

        return ExitCode.Done;
    }

    private string Draw(Session session)
    {
        var result = ResultFile.Read(ResultPath, matrices: false);
        WarnIfIncomplete(result.Reason, session);
        return IsVtu ? WriteVtu(result, session) : Spectrum ? DrawSpectrum(result) : DrawMode(result);
    }

    private string Draw(SweepRecord sweep, Session session)
    {
        if (IsVtu || (Mode ?? Field ?? Plane) is not null)
        {
            throw new InputException(
                $"{ResultPath} holds a sweep, which has no modes. Draw it as .png or .svg with no other option.");
        }

        if (!SweepPlot.HasValues(sweep))
        {
            throw new InputException($"{ResultPath} holds no eigenvalue to draw. Sweep with another --range.");
        }

        WarnIfIncomplete(sweep.Reason, session);
        SweepPlot.Save(OutPath, sweep);
        return "the eigenvalues of the sweep";
    }

    private void WarnIfIncomplete(string? reason, Session session)
    {
        if (reason is not null)
        {
            session.Warn($"{ResultPath} is incomplete: {reason}");
        }
    }

    private void CheckOptions()
    {
        if (!IsVtu && !PlotFile.IsPicture(OutPath))
        {
            throw new InputException($"Cannot tell the format of {OutPath}. End its name in .png, .svg or .vtu.");
        }

        string? modeOption =
            Mode is not null ? "--mode"
            : Field is not null ? "--field"
            : Plane is not null ? "--slice"
            : null;
        if (IsVtu && (Spectrum ? "--spectrum" : modeOption) is { } option)
        {
            throw new InputException(
                $"{option} is for pictures; a .vtu file holds all modes whole. Leave it out, or write .png or .svg.");
        }

        if (Spectrum && modeOption is not null)
        {
            throw new InputException($"--spectrum and {modeOption} ask for two pictures. Make one at a time.");
        }

        OutputGuard.Check(OutPath, [ResultPath]);
    }

    private string WriteVtu(Result result, Session session)
    {
        VtuFile.Write(OutPath, result, session.Cancellation);
        string advice =
            result.Mesh.Order > 1 ? ". In ParaView, raise 'Nonlinear Subdivision Level' to 3 to see them smooth" : "";
        int modes = result.Modes.Count + result.ComplexModes.Count;
        return $"the mesh with {modes} {(modes == 1 ? "mode" : "modes")}{advice}";
    }

    private string DrawSpectrum(Result result)
    {
        if (result.Eigenvalues.Count + result.ComplexEigenvalues.Count == 0)
        {
            throw new InputException(
                $"{ResultPath} holds no eigenvalue to draw. Solve with another --range, or with --complex.");
        }

        SpectrumPlot.Save(OutPath, result);
        return result.ComplexEigenvalues.Count > 0
            ? "the real and complex eigenvalues"
            : "the real eigenvalues (the result lists no complex ones; 'solve --complex' looks for them)";
    }

    private string DrawMode(Result result)
    {
        var (number, k, parts) = ModeChoice.Find(Mode, result, ResultPath);
        var fields = Field is null
            ? ModeField.All
            :
            [
                ModeField.All[
                    new Setting("field", Field, "--field").IndexIn([.. ModeField.All.Select(field => field.Name)])
                ],
            ];
        var sampler = new ModeSampler(result.Mesh, result.Components > 1 ? parts[0].Lengths() : parts[0]);
        var slice = Plane is null
            ? sampler.ChooseSlice()
            : SliceOption.Parse(Plane, result.Mesh.Dimension, sampler.Box);
        ModePart Part(string name, ModeFields mode) => ModePart.Of(name, result.Mesh, mode, slice);
        ModePart[] drawn = parts is [var re, var im] ? [Part("Re", re), Part("Im", im)] : [Part("", parts[0])];
        string place = result.Mesh.Dimension == 3 ? $", {SliceOption.Describe(slice, sampler.Box)}" : "";
        if (drawn[0].Image.IsEmpty)
        {
            throw new InputException(
                $"There is nothing to draw for mode {number}{place}: the plane misses the domain. "
                + "Choose another --slice.");
        }

        string imaginary = k.Imaginary == 0 ? "" : $" + {Ticks.Number(k.Imaginary, 6)}i";
        string subject = $"{number}, k = {Ticks.Number(k.Real, 6)}{imaginary}{place}";
        ModePlot.Save(OutPath, $"Mode {subject}", drawn, slice, fields);
        return $"mode {subject}";
    }
}
