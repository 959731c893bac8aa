using MklTE.Meshing.Checks;
using static System.FormattableString;

namespace MklTE.Meshing.Files.Cad;

/// <summary>
/// The bodies of an STL file, each a region. Facets say nothing of curvature, so the cells stay straight. A mesh is
/// accepted only if it has the volume that the facets enclose.
/// </summary>
internal sealed class StlModel(string source, List<StlBody> bodies) : CadModel(source)
{
    /// <summary>k is then off by about a third as much. A draft need only give the scale.</summary>
    private const double VolumeTolerance = 0.004, DraftTolerance = 0.2;

    /// <summary>Gmsh never ends if it is to cut a shell of only a handful of facets into patches.</summary>
    private const int FewestFacetsToRemesh = 100;

    private const int MostRemeshings = 3;

    /// <summary>Beyond this, cutting bodies to fit each other would take gmsh many minutes.</summary>
    private const int MostFacetsToCut = 10_000;

    /// <summary>Single precision leaves flat faces this uneven. OpenCASCADE needs them flatter.</summary>
    private const double Flatness = 3e-7, StrictFlatness = 1e-12;

    // The facets are split into patches at edges sharper than 40 degrees, and each patch is meshed anew.
    private const string Remeshing = "ClassifySurfaces{40 * Pi / 180, 1, 1, 40 * Pi / 180};\nCreateGeometry;\n";
    private const string Filling = "Surface Loop(1) = Surface{:};\nVolume(1) = {1};\n";

    public static StlModel Read(string path, byte[] bytes, Run run)
    {
        var bodies = StlSurface.Read(path, bytes).Bodies();
        if (bodies.SelectMany(body => body.Shells.Skip(1)).FirstOrDefault() is { } cavity)
        {
            run.Warn($"{path}: the surface around {cavity.Extent.Centre.Format(3)} lies inside another, and is taken "
                + "as the wall of a cavity. If it is a core of another medium, give the solids as STEP or as a .geo "
                + "script.");
        }

        return new(path, bodies);
    }

    protected override Mesh Mesh(CadSize size, MeshReadOptions options, Run run)
    {
        var extent = bodies.Aggregate(
            Box.Empty, (box, body) => box.With(body.Shells[0].Extent.Low).With(body.Shells[0].Extent.High));
        double edge = size.Edge ?? ((extent.High - extent.Low).Length / 10);
        var pieces = bodies.ConvertAll(body => Fill(body, edge, size.IsDraft ? DraftTolerance : VolumeTolerance, run));
        foreach (var (place, piece) in pieces.Index())
        {
            piece.Blocks.ToList().ForEach(block => Array.Fill(block.Regions, place + 1));
        }

        var apart = RawMesh.Join(Source, pieces);
        if (bodies.Count == 1 || bodies.Sum(body => body.FacetCount) > MostFacetsToCut)
        {
            return options.Build(apart, run);
        }

        return TryBuild(apart, options, run) ?? CutToFit(edge, options with { Order = 1 }, run);
    }

    private static double Volume(RawMesh raw) =>
        raw.Blocks.Where(block => block.Shape.Dimension == 3).SelectMany(block => block.Nodes.Chunk(4)).Sum(cell =>
        {
            Point3 Side(int corner) => Point3.At(raw.Points, 3, cell[corner]) - Point3.At(raw.Points, 3, cell[0]);
            return Math.Abs(Side(1).Cross(Side(2)).Dot(Side(3))) / 6;
        });

    private static string Sizes(double edge) =>
        $"Mesh.CharacteristicLengthFromPoints = 0;\n{new CadSize(edge).Commands(order: 1)}";

    private static double TrianglesOn(StlBody body, double edge) => body.Area / (Math.Sqrt(3) / 4 * edge * edge);

    // A new surface has the best cells, but cuts corners. Flat patches have the true shape, but at least one cell each.
    // The facets as they are always enclose their volume, but may be far too large or too thin.
    private RawMesh Fill(StlBody body, double edge, double tolerance, Run run)
    {
        var stl = GmshFolder.Holding("model.stl", body.ToStl());
        string? complaint = null;
        var mesh = body.Shells.All(shell => shell.Facets.Count >= FewestFacetsToRemesh) ? Remeshed() : null;
        mesh ??= Accepted(Attempt(_ => [], FacetScript.Of([body], Flatness) + Sizes(edge)));
        if (mesh is null && Accepted(Attempt(stl, $"Merge \"model.stl\";\n{Filling}{Sizes(edge)}")) is { } plain)
        {
            run.Warn($"{Source}: gmsh could not mesh the surface anew, so the facets are kept, whatever the size.");
            mesh = plain;
        }

        return mesh ?? throw new InputException($"{Source}: gmsh could not fill the surface, which may cut itself; "
            + $"repair it, or export the solid as STEP. {complaint}");

        RawMesh? Remeshed()
        {
            double finer = edge;
            for (int pass = 0; pass < MostRemeshings; pass++)
            {
                var trial = Attempt(stl, $"Merge \"model.stl\";\n{Remeshing}{Filling}{Sizes(finer)}");
                if (trial is null || Accepted(trial) is not null)
                {
                    return trial;
                }

                // The volume that chords cut off goes as the square of their length.
                int triangles = trial.Blocks.Where(block => block.Shape.Dimension == 2).Sum(block => block.Count);
                double chord = Math.Min(finer, Math.Sqrt(TrianglesOn(body, 1) / triangles));
                finer = chord * Math.Sqrt(tolerance / 2 / Miss(trial));
                if (body.FacetCount <= TrianglesOn(body, finer))
                {
                    break;
                }

                run.Report(Invariant($"meshing the surface again at size {finer:g3}, to keep its volume"));
            }

            return null;
        }

        RawMesh? Attempt(Func<string, string[]> prepare, string script)
        {
            var outcome = GmshFolder.Run(Source, prepare, script, run);
            complaint = outcome.Complaint ?? complaint;
            return outcome.File is { Dimension: 3 } file ? file.Mesh : null;
        }

        RawMesh? Accepted(RawMesh? trial) => trial is not null && Miss(trial) <= tolerance ? trial : null;

        double Miss(RawMesh trial) => Math.Abs((Volume(trial) / body.Volume) - 1);
    }

    private Mesh CutToFit(double edge, MeshReadOptions options, Run run)
    {
        string script = $"SetFactory(\"OpenCASCADE\");\n{FacetScript.Of(bodies, StrictFlatness)}"
            + "BooleanFragments{ Volume{:}; Delete; }{ }\nMesh.CharacteristicLengthFromPoints = 0;\n"
            + "pieces() = Volume{:};\nFor i In {1:#pieces()}\n  Physical Volume(i) = {pieces(i - 1)};\nEndFor\n";
        var mesh = options.Build(Generate(_ => [], settings => script + settings, new(edge), options, run).Mesh, run);
        run.Warn($"{Source}: its solids touch or overlap. They are cut to fit each other, and each piece is a region.");
        return mesh;
    }
}
