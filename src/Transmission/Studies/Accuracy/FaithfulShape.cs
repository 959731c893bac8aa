using MklTE.Assembly;
using MklTE.Meshing;
using MklTE.Meshing.Checks;
using MklTE.Meshing.Files;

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
    private const double Sensitivity = 1;

    /// <summary>Two meshes whose curved faces differ less in number may have the same nodes.</summary>
    private const double LeastGrowth = 1.15;

    /// <summary>The factors by which one try may shorten the edges along curves.</summary>
    private const double LeastStep = 1.47, MostStepInPlane = 3.7;

    private const int WitnessDegree = 2;
    private const double FirstCellsPerCircle = 10, FewCellsPerCircle = 15;
    private const int MostTries = 7, MostCells = 100_000;

    /// <summary>
    /// By degree, the error that faces leave if they turn by one radian. In space each two degrees take gmsh five times
    /// as long.
    /// </summary>
    private static readonly (int Degree, double Misfit)[] MisfitsInPlane = [(4, 1e-3), (6, 1e-4), (10, 1e-7)],
        MisfitsInSpace = [(4, 7e-4), (6, 2.5e-4)];

    /// <summary>The estimated relative error of k that the mesh's shape leaves.</summary>
    public double Error { get; private set; }

    public Mesh Fit(Mesher mesher)
    {
        // Quadratic cells are quick to make, and show whether and how the surfaces turn.
        var trial = run.Step("");
        var mesh = mesher(null, WitnessDegree, trial);
        var faces = CurvedFaces(mesh);
        if (faces.Count == 0)
        {
            trial.Warnings.ToList().ForEach(run.Warn);
            return mesh;
        }

        var (degree, wanted) = Choose(mesh.Dimension);
        double perCircle = Math.Max(wanted, CellsPerCircle(faces, sharper: 0.1));
        double usual = Math.Min(CellsPerCircle(faces, sharper: 0.5), MostStepInPlane * perCircle);
        for (int tries = 0; tries < MostTries; tries++)
        {
            run.Report("meshing with gmsh again, to follow the curves");
            (mesh, var witnesses, trial) = MeshWithWitness(mesher, perCircle, degree, Math.Max(perCircle, usual));
            bool isChecked = witnesses.Count >= LeastGrowth * CurvedFaces(mesh).Count;
            Error = isChecked ? Misfit(mesh, witnesses) : Error;
            if (isChecked && (Error <= Share * accuracy || mesh.CellCount > MostCells))
            {
                break;
            }

            double step = LeastGrowth * Math.Pow(Error / (Share * accuracy), 1.0 / (degree + 1));
            perCircle *= Math.Clamp(step, LeastStep, mesh.Dimension == 2 ? MostStepInPlane : LeastStep);
        }

        trial.Warnings.ToList().ForEach(run.Warn);
        if (Error == 0)
        {
            run.Warn("No other mesh of the curves could be made to check this one. "
                + "The error estimates are for the shape of the mesh, not for that of the geometry.");
        }

        return mesh;
    }

    // By the face than which the given share turn more sharply. The very sharpest may be at the tip of a cone.
    private static double CellsPerCircle(List<SurfaceFace> faces, double sharper)
    {
        static double Turn(SurfaceFace face)
        {
            Point3[] normals = [.. face.Corners.Select(corner => face.Normal(face.At(each => each == corner ? 1 : 0)))];
            return normals.Max(one => normals.Max(other => Math.Atan2(one.Cross(other).Length, one.Dot(other))));
        }

        double[] turns = [.. faces.Select(Turn).Order()];
        return turns is [] ? 0 : Math.Tau / turns[(int)(turns.Length * (1 - sharper))];
    }

    // The lowest degree that needs few cells on a circle or a sphere, and that number.
    private (int Degree, double CellsPerCircle) Choose(int dimension)
    {
        double Needed((int Degree, double Misfit) shape) =>
            Math.Tau / Math.Pow(Share * accuracy / shape.Misfit, 1.0 / (shape.Degree + 1));
        var shapes = dimension == 2 ? MisfitsInPlane : MisfitsInSpace;
        var chosen = shapes.FirstOrDefault(shape => Needed(shape) <= FewCellsPerCircle, shapes[^1]);
        return (chosen.Degree, Math.Max(FirstCellsPerCircle, Needed(chosen)));
    }

    // Gmsh takes one core, so the two are made side by side. Only the mesh's own warnings matter.
    private (Mesh Mesh, List<SurfaceFace> Witnesses, Run Made) MeshWithWitness(
        Mesher mesher, double perCircle, int degree, double finest)
    {
        var (meshes, made) = (new Mesh[2], run.Step(""));
        run.Workers.For(meshes.Length, 1, (which, _) => meshes[which] = which == 0
            ? mesher(perCircle, degree, made)
            : mesher(LeastStep * finest, WitnessDegree, new(run.Workers.Threads, null, run.Cancellation)));
        return (meshes[0], CurvedFaces(meshes[1]), made);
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
        var basis = new LagrangeBasis(mesh.Dimension, WitnessDegree);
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
