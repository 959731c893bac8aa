using System.Runtime.CompilerServices;
using MklTE.Assembly;
using MklTE.Meshing;

namespace MklTE.Problems;

/// <summary>Gives the values of a function at points with so many coordinates. Any thread may call it.</summary>
internal delegate SuppliedValues BatchFunction(Point3[] points, int dimension);

/// <summary>
/// A function in another process, where a call costs as much as a thousand values. The solver asks for one point at a
/// time, but for the same reference points in every cell. So a reference point that comes up in a second cell is
/// evaluated in a whole block of cells at once. Every value is the function's own: nothing is interpolated.
/// </summary>
internal sealed class RemoteFunction(BatchFunction function) : SuppliedField
{
    private readonly ConditionalWeakTable<Mesh, MeshSamples> samples = [];

    public override bool IsConstantInCells => false;

    public override Func<double, double, double, SymmetricTensor> In(Mesh mesh, int cell) =>
        samples.GetValue(mesh, key => new(key, function)).In(cell);
}
