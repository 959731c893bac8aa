using MklTE.Assembly;
using MklTE.Meshing;

namespace MklTE.Problems;

/// <summary>The media a small step to either side of a parameter's value, for central differences.</summary>
internal static class Variations
{
    /// <summary>Near the cube root of the rounding unit, where truncation and rounding are both about 1e-10.</summary>
    private const double RelativeStep = 1e-5;

    /// <summary>
    /// The most that a second difference may be of the first. The derivative is off by about the square of that.
    /// </summary>
    private const double MostBend = 2e-4;

    private const double Rounding = 1e-14, Shrinking = 30;
    private const int MostShrinkings = 8, SampledCells = 100;

    /// <summary>Those for `derivatives`: of every parameter whose derivative the modes can give.</summary>
    public static MediaVariation[] ForDerivatives(ProblemDescription problem, Mesh mesh, Run run)
    {
        var use = new ParameterUse(problem);
        foreach (string name in problem.Parameters.Names.Where(use.MovesShape))
        {
            run.Warn($"The parameter '{name}' moves a boundary or a jump, so the modes do not give its derivative. "
                + "Take it from the differences of a sweep.");
        }

        var smooth = problem.Parameters.Names.Where(name => use.ChangesMedia(name) && !use.MovesShape(name));
        return [.. smooth.Select(name => Of(problem, name, mesh))];
    }

    // A value near zero says nothing of the parameter's scale. So the step begins as for a value of 1, and shrinks
    // toward its share of the value only while the media are not linear over it.
    public static MediaVariation Of(ProblemDescription problem, string name, Mesh mesh)
    {
        double value = problem.Parameters[name], least = RelativeStep * Math.Abs(value);
        Media At(double moved) =>
            (problem with { Parameters = problem.Parameters.With(name, moved) }).MaterialsFor(mesh, new(1));
        MediaVariation Over(double step) => new(name, step, At(value - step), At(value + step));

        double step = Math.Max(least, RelativeStep);
        for (int shrinkings = 0; shrinkings < MostShrinkings && step > least; shrinkings++)
        {
            try
            {
                if (Over(step) is var variation && IsLinear(variation, At(value), mesh))
                {
                    return variation;
                }
            }
            catch (InputException)
            {
                // The step has left the valid media.
            }

            step = Math.Max(least, step / Shrinking);
        }

        return Over(step);
    }

    private static bool IsLinear(MediaVariation variation, Media middle, Mesh mesh)
    {
        int stride = (mesh.CellCount / SampledCells) + 1;
        int[] cells = [.. Enumerable.Range(0, Workers.ChunkCount(mesh.CellCount, stride)).Select(i => i * stride)];
        var probes = new MediaProbes(mesh, cells, middle);
        var values = probes.Values(variation.Below).Zip(probes.Values(middle), probes.Values(variation.Above));
        double first = 0, second = 0, size = 0;
        foreach (var (below, at, above) in values)
        {
            first += Math.Abs(above - below);
            second += Math.Abs(above - (2 * at) + below);
            size += Math.Abs(at);
        }

        return second <= (MostBend * first) + (Rounding * size);
    }
}
