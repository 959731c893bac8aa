using System.Globalization;
using System.Runtime.CompilerServices;
using System.Security.Cryptography;
using System.Text;
using System.Xml;
using MklTE.Assembly;
using MklTE.Meshing;
using MklTE.Meshing.Files;
using MklTE.Results;

namespace MklTE.Storage;

/// <summary>A mesh and its modes for ParaView: VTK's XML format, with the arrays streamed in base 64.</summary>
internal sealed class VtuFile(XmlWriter xml, Stream stream, CancellationToken cancellation)
{
    public static void Write(string path, NodalMesh mesh, CancellationToken cancellation = default) =>
        Write(path, mesh, null, cancellation);

    public static void Write(string path, Result result, CancellationToken cancellation = default) =>
        Write(path, result.Mesh, result, cancellation);

    private static void Write(string path, NodalMesh mesh, Result? result, CancellationToken cancellation) =>
        OutputFile.Write(path, stream =>
        {
            using var xml = XmlWriter.Create(stream, new() { Indent = true, Encoding = new UTF8Encoding(false) });
            new VtuFile(xml, stream, cancellation).WriteGrid(mesh, result);
        });

    private static IEnumerable<(string Number, ModeFields Fields)> NamedModes(Result result)
    {
        static string Number(int index) => (index + 1).ToString(CultureInfo.InvariantCulture);
        return result.Modes.Select((mode, i) => (Number(i), mode)).Concat(result.ComplexModes.SelectMany((mode, i) =>
            new[] { ($"c{Number(i)}_real", mode.Real), ($"c{Number(i)}_imaginary", mode.Imaginary) }));
    }

    // Linear, quadratic or Lagrange. More programs know the quadratic cells than the general ones.
    private static byte CellType(int dimension, int order) => (dimension, order) switch
    {
        (2, 1) => 5,
        (2, 2) => 22,
        (2, _) => 69,
        (_, 1) => 10,
        (_, 2) => 24,
        _ => 71,
    };

    private static bool IsMirrored(NodalMesh mesh, ReadOnlySpan<int> cell)
    {
        int dimension = mesh.Dimension;
        Span<double> edges = stackalloc double[9];
        for (int entry = 0; entry < dimension * dimension; entry++)
        {
            var (edge, axis) = Math.DivRem(entry, dimension);
            edges[entry] = mesh.Point(cell[edge + 1])[axis] - mesh.Point(cell[0])[axis];
        }

        return Simplex.Determinant(dimension, edges) < 0;
    }

    private void WriteGrid(NodalMesh mesh, Result? result)
    {
        Open(
            "VTKFile", ("type", "UnstructuredGrid"), ("version", "1.0"), ("byte_order", "LittleEndian"),
            ("header_type", "UInt64"));
        Open("UnstructuredGrid");
        WriteFieldData(mesh, result);
        Open("Piece", ("NumberOfPoints", mesh.NodeCount), ("NumberOfCells", mesh.CellCount));
        WritePoints(mesh);
        WriteCells(mesh);
        Open("CellData");
        WriteArray<int>("region", mesh.CellCount, output => output.Write<int>(mesh.Regions));
        xml.WriteEndElement();
        WriteModes(result is null ? [] : [.. NamedModes(result)]);
        xml.WriteEndDocument();
    }

    // A region's name stands for its number and dimension, as meshio passes on the names of Gmsh.
    private void WriteFieldData(NodalMesh mesh, Result? result)
    {
        Open("FieldData");
        foreach (var (number, name) in mesh.RegionNames.OrderBy(pair => pair.Key))
        {
            string legal = string.Concat(name.Select(unit => XmlConvert.IsXmlChar(unit) ? unit : '?'));
            WriteArray<int>(legal, 2, output => output.Write([number, mesh.Dimension]));
        }

        if (result is { Eigenvalues: [_, ..] real })
        {
            WriteArray<double>("wavenumbers", real.Count, output => output.Write<double>([.. real.Select(k => k.K)]));
        }

        if (result is { ComplexEigenvalues: [_, ..] complex })
        {
            double[] parts = [.. complex.SelectMany(value => new[] { value.K.Real, value.K.Imaginary })];
            WriteArray<double>("complex_wavenumbers", complex.Count, output => output.Write<double>(parts), 2);
        }

        xml.WriteEndElement();
    }

    private void WritePoints(NodalMesh mesh)
    {
        Open("Points");
        WriteField("points", mesh.NodeCount, mesh.Dimension, entry => mesh.Points[entry]);
        xml.WriteEndElement();
    }

    // VTK wants cells of positive orientation: its volumes and integrals carry the sign.
    private void WriteCells(NodalMesh mesh)
    {
        var basis = new LagrangeBasis(mesh.Dimension, mesh.Order);
        int[] straight = NodeOrders.Vtk.BasisNodes(basis, mirrored: false);
        int[] mirrored = NodeOrders.Vtk.BasisNodes(basis, mirrored: true);
        byte type = CellType(mesh.Dimension, mesh.Order);
        Action<BinaryOutput> EachCell(Action<BinaryOutput, int> write) => output =>
        {
            for (int cell = 0; cell < mesh.CellCount; cell++)
            {
                write(output, cell);
            }
        };

        Open("Cells");
        WriteArray<int>("connectivity", mesh.Cells.Length, EachCell((output, cell) =>
        {
            var nodes = mesh.Cell(cell);
            foreach (int local in IsMirrored(mesh, nodes) ? mirrored : straight)
            {
                output.Put(nodes[local]);
            }
        }));
        WriteArray<int>(
            "offsets", mesh.CellCount, EachCell((output, cell) => output.Put((cell + 1) * straight.Length)));
        WriteArray<byte>("types", mesh.CellCount, EachCell((output, _) => output.Put(type)));
        xml.WriteEndElement();
    }

    private void WriteModes(IReadOnlyList<(string Number, ModeFields Fields)> modes)
    {
        string kind = modes.Any(mode => mode.Fields.Components > 1) ? "Vectors" : "Scalars";
        Open("PointData", modes.Count > 0 ? [(kind, $"w_{modes[0].Number}")] : []);
        foreach (var (number, fields) in modes)
        {
            var ((w, v), components) = (fields, fields.Components);
            int nodes = w.Length / components;
            WriteField($"w_{number}", nodes, components, entry => w[entry]);
            WriteField($"v_{number}", nodes, components, entry => v[entry]);
            WriteField($"w_minus_v_{number}", nodes, components, entry => w[entry] - v[entry]);
        }

        xml.WriteEndElement();
    }

    // VTK's points and vectors have three components, in the plane too.
    private void WriteField(string name, int nodes, int components, Func<int, double> entry)
    {
        int width = components == 1 ? 1 : 3;
        WriteArray<double>(name, nodes, components: width, fill: output =>
        {
            for (int node = 0; node < nodes; node++)
            {
                for (int axis = 0; axis < width; axis++)
                {
                    output.Put(axis < components ? entry((node * components) + axis) : 0);
                }
            }
        });
    }

    private void WriteArray<T>(string name, int tuples, Action<BinaryOutput> fill, int components = 1)
        where T : unmanaged
    {
        string type = default(T) switch { double => "Float64", int => "Int32", _ => "UInt8" };
        Open("DataArray", ("type", type), ("Name", name), ("NumberOfTuples", tuples), ("format", "binary"));
        if (components > 1)
        {
            xml.WriteAttributeString("NumberOfComponents", XmlConvert.ToString(components));
        }

        xml.WriteString("");
        xml.Flush();
        using (var base64 = new CryptoStream(stream, new ToBase64Transform(), CryptoStreamMode.Write, leaveOpen: true))
        {
            var output = new BinaryOutput(base64, cancellation);
            output.Put((long)tuples * components * Unsafe.SizeOf<T>());
            fill(output);
            output.Flush();
        }

        xml.WriteFullEndElement();
    }

    private void Open(string element, params (string Name, object Value)[] attributes)
    {
        xml.WriteStartElement(element);
        foreach (var (name, value) in attributes)
        {
            xml.WriteAttributeString(name, Convert.ToString(value, CultureInfo.InvariantCulture));
        }
    }
}
