using MklTE.Assembly;
using MklTE.Meshing;
using MklTE.Meshing.Checks;

namespace MklTE.Studies;

/// <summary>
/// Has CAD geometry meshed with curved cells that follow it as closely as an accuracy needs. Refining those cells keeps
/// their shape, so this is settled once. The nodes of any mesh lie on the true surfaces, and so measure another.
/// </summary>
internal sealed class FaithfulShape(double accuracy, Run run)
{
    /// <summary>The share of the accuracy that the shape may take.</summary>
    private const double Share = 0.4;

    /// <summary>The relative change of k over that of a region's measure. A thin coat showed 0.8.</summary>
    private const double Sensitivity = 2;

    /// <summary>The power of the edge length by which the misfit of quartic cells falls.</summary>
    private const double Rate = 5;

    /// <summary>Two meshes whose curved faces differ less in number may have the same nodes.</summary>
    private const double LeastGrowth = 1.15;

    /// <summary>The factors by which one try may shorten the edges along curves.</summary>
    private const double LeastStep = 1.47, MostStepInPlane = 3.7;

    private const double FirstCellsPerCircle = 10;
    private const int MostTries = 7, MostCells = 100_000;

    /// <summary>The estimated relative error of k that the mesh's shape leaves.</summary>
    public double Error { get; private set; }

    /// <param name="mesh">The mesh at the usual size.</param>
    /// <param name="remesh">Meshes again, with at least the given number of cells around a full turn.</param>
    public Mesh Fit(Mesh mesh, Func<double, Mesh> remesh)
    {
        var faces = CurvedFaces(mesh);
        double perCircle = Math.Max(FirstCellsPerCircle, CellsPerCircle(faces)), step = LeastStep;
        for (int tries = 0; tries < MostTries && faces.Count > 0 && mesh.CellCount < MostCells; tries++)
        {
            perCircle *= step;
            var finer = remesh(perCircle);
            var finerFaces = CurvedFaces(finer);
            if (finerFaces.Count < LeastGrowth * faces.Count)
            {
                continue;
            }

            Error = Misfit(mesh, finerFaces);
            if (Error > Share * accuracy)
            {
                (mesh, Error, faces) = (finer, Misfit(finer, faces), finerFaces);
            }

            if (Error <= Share * accuracy)
            {
                return mesh;
            }

            double wanted = LeastGrowth * Math.Pow(Error / (Share * accuracy), 1 / Rate);
            step = Math.Clamp(wanted, LeastStep, mesh.Dimension == 2 ? MostStepInPlane : LeastStep);
        }

        if (Error == 0 && faces.Count > 0)
        {
            run.Warn("No other mesh of the curves could be made to check this one. "
                + "The error estimates are for the shape of the mesh, not for that of the geometry.");
        }

        return mesh;
    }

    // The few sharpest faces may be at the tip of a cone.
    private static double CellsPerCircle(List<SurfaceFace> faces)
    {
        static double Turn(SurfaceFace face)
        {
            Point3[] normals = [.. face.Corners.Select(corner => face.Normal(face.At(each => each == corner ? 1 : 0)))];
            return normals.Max(one => normals.Max(other => Math.Atan2(one.Cross(other).Length, one.Dot(other))));
        }

        double[] turns = [.. faces.Select(Turn).Order()];
        return turns is [] ? 0 : Math.Tau / turns[turns.Length * 9 / 10];
    }

    // A cell may be curved although its face on the surface is flat.
    private List<SurfaceFace> CurvedFaces(Mesh mesh)
    {
        const double Flat = 1e-10;
        bool IsCurved(SurfaceFace face) =>
            face.MayBeCurved && face.Sliver() > Flat * Math.Abs(Simplex.SignedMeasure(mesh, face.Face.Cell));
        return mesh.Curved is null ? [] : SurfaceFace.AllOf(mesh, run.Workers).FindAll(IsCurved);
    }

    // The measure between a region's surfaces and the true ones, over its own, for the worst region. Bulges and hollows
    // both count, since a mode can be as short as they are.
    private double Misfit(Mesh mesh, List<SurfaceFace> witnesses)
    {
        var basis = new LagrangeBasis(mesh.Dimension, LagrangeBasis.MaxOrder);
        var samples =
            witnesses.SelectMany(face => face.Nodes(basis), (face, point) => (Face: face, Point: point)).ToList();
        double[] distances = Distances(mesh, [.. samples.Select(sample => sample.Point)]);
        var gaps =
            from onFace in samples.Zip(distances).Where(pair => double.IsFinite(pair.Second))
                .GroupBy(pair => pair.First.Face, pair => pair.Second)
            from cell in onFace.Key.Cells
            group onFace.Key.Area * onFace.Average() by onFace.Key.Mesh.Regions[cell];
        var measures = Enumerable.Range(0, mesh.CellCount)
            .ToLookup(cell => mesh.Regions[cell], cell => Math.Abs(Simplex.SignedMeasure(mesh, cell)));
        double worst = gaps.Select(region => region.Sum() / measures[region.Key].Sum()).DefaultIfEmpty(1).Max();
        return Math.Min(1, Sensitivity * worst);
    }

    private double[] Distances(Mesh mesh, Point3[] points)
    {
        const int FacesPerChunk = 16;
        var (tree, faces) = (new BoxTree(points), SurfaceFace.AllOf(mesh, run.Workers));
        var basis = new LagrangeBasis(mesh.Dimension, LagrangeBasis.MaxOrder);
        var found = new List<(int Point, double Distance)>[faces.Count];
        run.Workers.For(faces.Count, FacesPerChunk, () => new List<int>(), (near, start, end) =>
        {
            for (int face = start; face < end; face++)
            {
                tree.Find(Around(faces[face].Nodes(basis)), near);
                found[face] = near.ConvertAll(point => (point, faces[face].Distance(points[point])));
            }
        });

        double[] distances = [.. points.Select(_ => double.PositiveInfinity)];
        foreach (var (point, distance) in found.SelectMany(onFace => onFace))
        {
            distances[point] = Math.Min(distances[point], distance);
        }

        return distances;
    }

    private static Box Around(IEnumerable<Point3> points)
    {
        const double Margin = 0.05;
        var box = points.Aggregate(Box.Empty, (sofar, point) => sofar.With(point));
        var margin = Margin * (box.High - box.Low).Length * new Point3(1, 1, 1);
        return box.With(box.Low - margin).With(box.High + margin);
    }
}
