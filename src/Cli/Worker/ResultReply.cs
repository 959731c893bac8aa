using System.Numerics;
using MklTE.Assembly;
using MklTE.Results;

namespace MklTE.Cli.Worker;

/// <summary>A result for a client. The names are those that it has in Python and in MATLAB.</summary>
internal static class ResultReply
{
    public static Table Of(Result result, CallerMesh mesh, Dialect dialect)
    {
        var (real, complex) = (result.Eigenvalues.ToArray(), result.ComplexEigenvalues.ToArray());
        int components = result.Components;
        long[] shape = components == 1 ? [mesh.NodeCount] : [mesh.NodeCount, components];
        double[] Given(double[] field) => mesh.Values(field, components);
        Payload Field(Func<ModeFields, double[]> of) => Payload.OfRows(result.Modes, shape, mode => Given(of(mode)));
        Payload ComplexField(Func<ModeFields, double[]> of) =>
            Payload.OfRows(result.ComplexModes, shape, mode => Join(Given(of(mode.Real)), Given(of(mode.Imaginary))));

        var pencil = result.Pencil;
        return WithMesh(mesh, new()
        {
            ["k"] = Column(real, value => value.K),
            ["residual"] = Column(real, value => value.Residual),
            ["mesh_error"] = Column(real, value => value.MeshError),
            ["error_estimate"] = Column(real, value => value.ErrorEstimate),
            ["derivatives"] =
                Table.Of(result.DerivativeNames, name => name, name => Column(real, value => value.Derivatives[name])),
            ["w"] = Field(mode => mode.W),
            ["v"] = Field(mode => mode.V),
            ["complex_k"] = Payload.Of(Array.ConvertAll(complex, value => value.K)),
            ["complex_residual"] = Column(complex, value => value.Residual),
            ["complex_error_estimate"] = Column(complex, value => value.ErrorEstimate),
            ["complex_derivatives"] = Table.Of(
                result.DerivativeNames,
                name => name,
                name => Payload.Of(Array.ConvertAll(complex, value => value.Derivatives[name]))),
            ["complex_w"] = ComplexField(mode => mode.W),
            ["complex_v"] = ComplexField(mode => mode.V),
            ["complete"] = result.Reason is null,
            ["reason"] = dialect.Reword(result.Reason),
            ["warnings"] = dialect.Reword(result.Warnings),
            ["searched_from"] = result.SearchedFrom,
            ["searched_up_to"] = result.SearchedUpTo,
            ["searched_radius"] = result.SearchedDisc?.Radius,
            ["verified"] = result.Verified,
            ["unknowns"] = result.Unknowns,
            ["pencil"] = result.PencilKind.Name(),
            ["solver"] = result.Solver.Name(),
            ["seconds"] = result.Seconds.Total,
            ["problem"] = result.ProblemText,
            ["matrices"] = pencil is null ? null : PencilReply.Of(pencil, blocks: null, mesh),
            ["eigenvectors"] = pencil is null ? null : Payload.OfRows(result.Eigenvectors, [pencil.Size], row => row),
        });
    }

    public static Table WithMesh(CallerMesh mesh, Table reply)
    {
        var solved = mesh.Solved;
        reply["points"] = Payload.Of(mesh.Points, mesh.NodeCount, solved.Dimension);
        reply["cells"] = Payload.Of(mesh.Cells(), solved.CellCount, solved.NodesPerCell);
        reply["regions"] = Payload.Of(mesh.Regions);
        reply["region_numbers"] = Payload.Of(solved.RegionNames.Keys.ToArray());
        reply["region_names"] = solved.RegionNames.Values.ToArray();
        reply["order"] = solved.Order;
        reply["reference_nodes"] = Payload.Of(mesh.ReferenceNodes, solved.NodesPerCell, solved.Dimension);
        return reply;
    }

    public static Complex[] Join(double[] real, double[] imaginary) =>
        [.. real.Zip(imaginary, (re, im) => new Complex(re, im))];

    private static Payload Column<T>(T[] eigenvalues, Func<T, double?> entry) =>
        Payload.Of(Array.ConvertAll(eigenvalues, value => entry(value) ?? double.NaN));
}
