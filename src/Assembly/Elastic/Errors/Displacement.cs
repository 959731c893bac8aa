using MklTE.Meshing;

namespace MklTE.Assembly;

/// <summary>A displacement at one point, with its derivatives by x, y and z.</summary>
internal readonly record struct Displacement(Point3 Value, Point3 ByX, Point3 ByY, Point3 ByZ)
{
    public Point3 Along(Point3 direction) => (direction.X * ByX) + (direction.Y * ByY) + (direction.Z * ByZ);

    /// <summary>The stress λ div u I + μ (∇u + ∇uᵀ), times a vector.</summary>
    public Point3 Traction(Solid solid, Point3 normal) => (solid.Lame * (ByX.X + ByY.Y + ByZ.Z) * normal)
        + (solid.Shear * (Along(normal) + new Point3(ByX.Dot(normal), ByY.Dot(normal), ByZ.Dot(normal))));

    /// <summary>The integrand of K − λM, for the eigenvalue λ: stress : strain − λ ρ |u|².</summary>
    public double Form(Solid solid, double lambda) =>
        Traction(solid, new(1, 0, 0)).Dot(ByX) + Traction(solid, new(0, 1, 0)).Dot(ByY)
        + Traction(solid, new(0, 0, 1)).Dot(ByZ) - (lambda * solid.Density * Value.Dot(Value));
}
