using MklTE.Assembly;
using MklTE.Results;

namespace MklTE.Storage;

/// <summary>
/// The groups /modes and /complex_modes. Vector fields have groups of other names, so that a reader who expects one
/// number per node finds none.
/// </summary>
internal sealed class ModesGroup(NodalMesh mesh, bool holdsVectors)
{
    private const string Vector = "vector_";

    private string RealPath => holdsVectors ? $"{Vector}modes" : "modes";

    private string ComplexPath => $"complex_{RealPath}";

    private int[] Shape => holdsVectors ? [mesh.NodeCount, mesh.Dimension] : [mesh.NodeCount];

    public static ModesGroup In(Hdf5Reader file, NodalMesh mesh) => new(mesh, file.Has($"{Vector}modes"));

    public void Add(Hdf5Writer file, Result result)
    {
        Add(file, RealPath, result.Modes);
        if (result.ComplexModes.Count > 0)
        {
            Add(file, $"{ComplexPath}/real", [.. result.ComplexModes.Select(mode => mode.Real)]);
            Add(file, $"{ComplexPath}/imaginary", [.. result.ComplexModes.Select(mode => mode.Imaginary)]);
        }
    }

    public ModeFields[] ReadReal(Hdf5Reader file, int count) => Read(file, RealPath, count);

    public ComplexModeFields[] ReadComplex(Hdf5Reader file, int count) => !file.Has(ComplexPath) ? [] :
    [
        .. Read(file, $"{ComplexPath}/real", count).Zip(
            Read(file, $"{ComplexPath}/imaginary", count), (re, im) => new ComplexModeFields(re, im)),
    ];

    private void Add(Hdf5Writer file, string group, IReadOnlyList<ModeFields> modes)
    {
        file.AddRows($"{group}/w", [.. modes.Select(mode => mode.W)], Shape);
        file.AddRows($"{group}/v", [.. modes.Select(mode => mode.V)], Shape);
    }

    private ModeFields[] Read(Hdf5Reader file, string group, int count)
    {
        double[] Field(string name, int mode)
        {
            double[] values = file.Row($"{group}/{name}", mode, count, Shape);
            Hdf5Reader.Require(Array.TrueForAll(values, double.IsFinite), "a mode is not finite");
            return values;
        }

        ModeFields Mode(int mode) =>
            new(Field("w", mode), Field("v", mode)) { Components = holdsVectors ? mesh.Dimension : 1 };
        return [.. Enumerable.Range(0, count).Select(Mode)];
    }
}
