using System.Numerics;
using MklTE.Algebra;
using MklTE.Assembly;
using MklTE.Meshing;
using MklTE.Results;

namespace MklTE.Tests.Storage;

/// <summary>Made-up results in which every member has a value of its own.</summary>
internal static class SampleResults
{
    /// <summary>The reference simplex as a mesh of one cell.</summary>
    public static NodalMesh OneCell(int dimension, int order)
    {
        var basis = new LagrangeBasis(dimension, order);
        int[] nodes = [.. Enumerable.Range(0, basis.Count)];
        return new(
            dimension,
            order,
            basis.ReferencePoints,
            nodes,
            [7],
            new Dictionary<int, string> { [7] = "cœur <\"a\"> & b" });
    }

    public static Result Bare(NodalMesh mesh) => new()
    {
        Summary = new(mesh.Dimension, 11, 12, mesh.CellCount, 13, 0.5),
        Mesh = mesh,
        PencilKind = PencilKind.Undeflated,
        Unknowns = 3,
        Solver = SolverKind.OutOfCore,
        Method = KrylovMethod.Arnoldi,
        Eigenvalues = [],
        Modes = [],
        SearchedUpTo = 9.5,
    };

    public static Result Full(NodalMesh mesh)
    {
        var random = new Random(1);
        double[] Values(int count) => [.. Enumerable.Range(0, count).Select(_ => random.NextDouble() - 0.5)];
        var k = new CsrMatrix(3, [0, 2, 3, 5], [0, 2, 1, 0, 2], [1, 0.1, 2, 0.1, 3]);
        var m = new CsrMatrix(3, [0, 1, 1, 1], [0], [4]);
        UnknownField[] fields = [new("phi", Carrier.Node, 0, 1, [2]), new("y", Carrier.Cell, 1, 2, [0], 2)];
        return Bare(mesh) with
        {
            ProblemText = "domain = \"disk\" # λ\n",
            Reason = "stopped",
            Interrupted = true,
            Eigenvalues = [new(4, 1e-12, 1e-5), new(9, 2e-12)],
            ComplexEigenvalues = [new(new Complex(1, 2), 3e-12)],
            Modes =
            [
                new(Values(mesh.NodeCount), Values(mesh.NodeCount)),
                new(Values(mesh.NodeCount), Values(mesh.NodeCount)),
            ],
            Verified = false,
            Nonzeros = 5,
            FactorNonzeros = 1L << 33,
            Pencil = new(PencilKind.Undeflated, k, m, fields) { LengthScale = 4 },
            Eigenvectors = [Values(3), Values(3)],
            Warnings = ["coarse", "très grossier"],
            Seconds = new(1, 2, 3, 4, 5, 6, 7),
            PeakMemoryBytes = 1L << 34,
        };
    }
}
