using MklTE.Meshing;

namespace MklTE.Assembly;

/// <summary>What the term −∫ η v² of a conductive boundary adds to the error of an eigenvalue.</summary>
internal sealed class ConductiveError(SolvedModes modes)
{
    private readonly BoundaryRule used = new(modes.Space), finer = new(modes.Space, modes.Space.Basis.Order + 1);

    /// <summary>η, or 0 where it has no value.</summary>
    public double At(Point3 point) =>
        modes.Media.Conductivity!(point.X, point.Y, point.Z) is var eta && double.IsFinite(eta) ? eta : 0;

    /// <summary>The term on a face by the assembly's rule, less the same by a finer one.</summary>
    public void AddQuadrature(Span<ErrorShare> shares, ModesOnCell cell, int opposite)
    {
        var difference = new double[shares.Length];
        foreach (var (rule, sign) in new[] { (used, -1), (finer, 1) })
        {
            foreach (var (place, weight, values) in rule.PointsOf(new(cell.Cell, opposite)))
            {
                double weighted = sign * weight * At(place);
                for (int mode = 0; mode < difference.Length; mode++)
                {
                    difference[mode] += weighted * Math.Pow(ModesOnCell.Dot(values, cell.V(mode)), 2);
                }
            }
        }

        for (int mode = 0; mode < shares.Length; mode++)
        {
            shares[mode] += ErrorShare.Of(difference[mode]);
        }
    }

    /// <summary>
    /// How much the boundary grows for each unit of a sliver's measure. That is its total curvature, but flat pieces
    /// have gained half of it already by their slope.
    /// </summary>
    public double Growth(in Sliver sliver)
    {
        var mesh = modes.Mesh;
        var hinge = Point3.At(mesh, sliver.Hinge.One) - Point3.At(mesh, sliver.Hinge.Other);
        double width = Math.Sqrt(12 * sliver.Measure / (sliver.Bend * (mesh.Dimension == 2 ? 1 : hinge.Length)));
        double curvature = (mesh.Dimension == 2 ? 1 : 3) * sliver.Bend / width;
        return modes.Space.Basis.Order > 1 && mesh.Curved is not null ? curvature : curvature / 2;
    }
}
