namespace MklTE.Meshing;

/// <summary>
/// A smooth map from the reference simplex onto each cell, continuous across faces. The origin goes to the cell's
/// vertex 0 and the j-th unit point to its vertex j + 1. Safe to call from many threads.
/// </summary>
internal abstract class CurvedGeometry
{
    /// <summary>The degree of the polynomials that stand for the true shape; null if the map is that shape.</summary>
    public virtual int? Degree => null;

    /// <summary>How often the cells that those polynomials were fitted to have been halved since.</summary>
    public virtual int Halvings => 0;

    /// <summary>False where the map is known to be affine.</summary>
    public virtual bool IsCurved(int cell) => true;

    /// <summary>Gives the image x of the reference point ξ, and jacobian[i · dimension + j] = ∂xᵢ/∂ξⱼ.</summary>
    public abstract void Map(int cell, ReadOnlySpan<double> reference, Span<double> point, Span<double> jacobian);
}
