using System.Runtime.CompilerServices;

namespace MklTE.Meshing.Checks;

/// <summary>Refuses a cell without area or volume, in any unit and at any distance from the origin.</summary>
internal static class FlatnessCheck
{
    /// <summary>A cell this thin for its length leaves no digits in its stiffness matrix.</summary>
    private const double LeastThickness = 1e-12;

    /// <summary>A few roundings of a coordinate: a thickness below that is noise.</summary>
    private const double Rounding = 1e-15;

    private const int CellsPerChunk = 16384;

    public static void Run(TracedMesh traced, Workers workers)
    {
        var mesh = traced.Mesh;
        bool plane = mesh.Dimension == 2;
        workers.For(
            mesh.CellCount,
            CellsPerChunk,
            [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        (start, end) =>
            {
                for (int cell = start; cell < end; cell++)
                {
                    var frame = new StraightCell(mesh, cell);
                    double square = frame.A.Dot(frame.A) + frame.B.Dot(frame.B) + (plane ? 0 : frame.C.Dot(frame.C));
                    double length = Math.Sqrt(square);
                    double thickness = (LeastThickness * length) + (Rounding * frame.Origin.Length);
                    if (Math.Abs(frame.Determinant) <= thickness * (plane ? length : square))
                    {
                        throw traced.CellError([cell], $"zero {(plane ? "area" : "volume")}; remove it or remesh.");
                    }
                }
            });
    }
}
