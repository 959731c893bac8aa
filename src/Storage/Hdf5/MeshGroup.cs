using MklTE.Meshing;
using MklTE.Results;

namespace MklTE.Storage;

/// <summary>The group /mesh.</summary>
internal static class MeshGroup
{
    public static void Add(Hdf5Writer file, NodalMesh mesh)
    {
        var basis = new LagrangeBasis(mesh.Dimension, mesh.Order);
        file.Attributes("mesh")["dimension"] = mesh.Dimension;
        file.Attributes("mesh")["order"] = mesh.Order;
        file.AddTable("mesh/points", mesh.Points, mesh.Dimension);
        file.AddTable("mesh/cells", mesh.Cells, basis.Count);
        file.Add("mesh/regions", mesh.Regions);

        var named = mesh.RegionNames.OrderBy(pair => pair.Key).ToList();
        file.Add("mesh/region_numbers", named.Select(pair => pair.Key).ToArray());
        file.AddTexts("mesh/region_names", named.Select(pair => pair.Value));
        file.AddTable("mesh/reference_nodes", basis.ReferencePoints, mesh.Dimension);
    }

    public static NodalMesh Read(Hdf5Reader file)
    {
        int dimension = file.Attribute<int>("mesh", "dimension");
        int order = file.Attribute<int>("mesh", "order");
        Hdf5Reader.Require(
            dimension is 2 or 3 && order is >= 1 and <= LagrangeBasis.MaxOrder, "its dimension or order is impossible");

        double[] points = file.Array<double>("mesh/points", Hdf5Reader.Any, dimension);
        int[] regions = file.Array<int>("mesh/regions", Hdf5Reader.Any);
        int[] cells = file.Array<int>("mesh/cells", regions.Length, new LagrangeBasis(dimension, order).Count);
        Hdf5Reader.Require(Array.TrueForAll(points, double.IsFinite), "a point of its mesh is not finite");
        Hdf5Reader.Require(cells.Length > 0 && points.Length > 0, "its mesh is empty");
        Hdf5Reader.Require(
            !cells.AsSpan().ContainsAnyExceptInRange(0, (points.Length / dimension) - 1),
            "a cell of its mesh names a node that does not exist");

        int[] numbers = file.Array<int>("mesh/region_numbers", Hdf5Reader.Any);
        var names = numbers.Zip(file.Texts("mesh/region_names", numbers.Length)).ToDictionary();
        return new(dimension, order, points, cells, regions, names);
    }

    public static void AddSummary(Hdf5Writer file, MeshSummary summary)
    {
        var attributes = file.Attributes("mesh");
        attributes["vertices"] = summary.Vertices;
        attributes["interior_vertices"] = summary.InteriorVertices;
        attributes["bodies"] = summary.Bodies;
        attributes["measure"] = summary.Measure;
    }

    public static MeshSummary ReadSummary(Hdf5Reader file, NodalMesh mesh) => new(
        mesh.Dimension,
        file.Attribute<int>("mesh", "vertices"),
        file.Attribute<int>("mesh", "interior_vertices"),
        mesh.CellCount,
        file.Attribute<int>("mesh", "bodies"),
        file.Attribute<double>("mesh", "measure"));
}
