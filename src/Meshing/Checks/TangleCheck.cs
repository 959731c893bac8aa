using System.Runtime.CompilerServices;

namespace MklTE.Meshing.Checks;

/// <summary>
/// Finds the curved cells whose Jacobian changes sign, by sampling it on a lattice that includes the corners.
/// </summary>
internal static class TangleCheck
{
    /// <summary>
    /// The Jacobian may vanish at a corner, as in a quarter-point cell, to the digits that files hold.
    /// </summary>
    private const double Rounding = 1e-5;

    private const int CellsPerChunk = 64;

    /// <summary>The tangled cells, in ascending order.</summary>
    public static int[] Find(Mesh mesh, Workers workers)
    {
        if (mesh.Curved is not LagrangeGeometry geometry)
        {
            return [];
        }

        double[][] samples = SampleGradients(geometry.Basis);
        bool[] tangled = new bool[mesh.CellCount];
        workers.For(mesh.CellCount, CellsPerChunk, () => new Point3[geometry.Basis.Count], (offsets, start, end) =>
        {
            for (int cell = start; cell < end; cell++)
            {
                tangled[cell] = geometry.IsCurved(cell) && IsTangled(geometry, cell, new(mesh, cell), samples, offsets);
            }
        });
        return [.. Enumerable.Range(0, tangled.Length).Where(cell => tangled[cell])];
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static bool IsTangled(
        LagrangeGeometry geometry, int cell, in StraightCell straight, double[][] samples, Point3[] offsets)
    {
        int dimension = geometry.Basis.Dimension;
        for (int node = 0; node < offsets.Length; node++)
        {
            offsets[node] = geometry.Node(cell, node) - straight.Origin;
        }

        foreach (double[] gradients in samples)
        {
            Point3 a = default, b = default, c = default;
            for (int node = 1, at = dimension; node < offsets.Length; node++, at += dimension)
            {
                a += gradients[at] * offsets[node];
                b += gradients[at + 1] * offsets[node];
                c += gradients[at + dimension - 1] * offsets[node];
            }

            if (a.Cross(b).Dot(dimension == 3 ? c : straight.C) / straight.Determinant < -Rounding)
            {
                return true;
            }
        }

        return false;
    }

    // The determinant has degree dimension × (order − 1); up to order 4 the lattice is finer than it takes to fix such
    // a polynomial. Higher terms are too small to change its sign.
    private static double[][] SampleGradients(LagrangeBasis basis)
    {
        int order = Math.Min(basis.Order, LagrangeBasis.MaxOrder);
        var lattice = new LagrangeBasis(basis.Dimension, (basis.Dimension * (order - 1)) + 3);
        double[] values = new double[basis.Count];
        return [.. Enumerable.Range(0, lattice.Count).Select(sample =>
        {
            double[] gradients = new double[basis.Count * basis.Dimension];
            basis.Evaluate(lattice.ReferencePoint(sample), values, gradients);
            return gradients;
        })];
    }
}
