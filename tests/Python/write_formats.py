"""Writes tests/Data/formats again: small models, as Gmsh, meshio, VTK and TetGen save them.

Usage: write_formats.py FOLDER. The tests read the stored files and do not run this script.
Every box-* file holds the same cells, and so does every plate-* file. The order* files have
straight cells with all the nodes of their order, so a wrong node order would show as curvature.
"""
import gzip
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

import meshio
import numpy as np
import vtk

PLATE = """
SetFactory("OpenCASCADE");
Rectangle(1) = {0, 0, 0, 0.5, 1}; Rectangle(2) = {0.5, 0, 0, 0.75, 1};
Coherence;
Physical Surface("core", 7) = {1}; Physical Surface("shell", 9) = {2};
Physical Curve("rim", 7) = {1}; Physical Point(3) = {1};
Mesh.CharacteristicLengthFromPoints = 0; Mesh.CharacteristicLengthMax = 0.25;
"""
BOX = """
SetFactory("OpenCASCADE");
Box(1) = {0, 0, 0, 0.5, 1, 1}; Box(2) = {0.5, 0, 0, 0.75, 1, 1};
Coherence;
Physical Volume("core", 7) = {1}; Physical Volume("shell", 9) = {2};
Physical Surface("lid", 7) = {1}; Physical Curve(3) = {1};
Mesh.CharacteristicLengthFromPoints = 0; Mesh.CharacteristicLengthMax = 2;
"""
WEDGE = """
Point(1) = {0, 0, 0, 9}; Point(2) = {1, 0.1, 0, 9}; Point(3) = {0.3, 1, 0, 9};
Line(1) = {1, 2}; Line(2) = {2, 3}; Line(3) = {3, 1}; Curve Loop(1) = {1:3}; Plane Surface(1) = {1};
Transfinite Curve{:} = 2; Transfinite Surface{1};
"""
PRISM = WEDGE + "Extrude {0.1, 0.2, 1} { Surface{1}; Layers{1}; }\nPhysical Volume(1) = {1};\n"


def gmsh(script: str, out: Path, *options: str, settings: str = "") -> None:
    with tempfile.TemporaryDirectory() as folder:
        geo = Path(folder, "model.geo")
        geo.write_text(script + settings + "\n")
        subprocess.run(["gmsh", str(geo), "-3", "-v", "2", *options, "-o", out.name], cwd=out.parent, check=True)


def with_gmsh(folder: Path) -> None:
    for name, script in ("plate", PLATE), ("box", BOX):
        gmsh(script, folder / f"{name}-41.msh")
        gmsh(script, folder / f"{name}-gmsh.inp")
        gmsh(script, folder / f"{name}-gmsh.mesh", settings="Mesh.SaveElementTagType = 2;")
    gmsh(BOX, folder / "box-41-binary.msh", "-bin")
    gmsh(BOX, folder / "box-40.msh", "-format", "msh40")
    gmsh(BOX, folder / "box-22.msh", "-format", "msh22")
    gmsh(BOX, folder / "box-22-binary.msh", "-format", "msh22", "-bin")
    gmsh(BOX, folder / "box-gmsh.vtk", "-bin")
    for version in "22", "40", "41":
        gmsh(PLATE, folder / f"plate-{version}-parametric.msh", "-format", f"msh{version}", "-save_parametric")
        gmsh(PLATE, folder / f"plate-{version}-partitioned.msh", "-format", f"msh{version}", "-part", "3",
             "-part_ghosts")
    gmsh(PLATE, folder / "plate-41-binary-partitioned.msh", "-bin", "-part", "3", "-save_parametric")
    for version in "22", "41":
        gmsh(PLATE, folder / f"plate-{version}-groups.msh", "-format", f"msh{version}",
             settings='Physical Surface("all", 1) = {1, 2};')
    gmsh(PLATE, folder / "plate-41-second-order.msh", "-order", "2")
    for name, script in ("triangle", WEDGE), ("prism", PRISM):
        for order in "2", "3", "4":
            gmsh(script, folder / f"order{order}-{name}.msh", "-order", order)
        for extension in "inp", "vtk", "mesh":
            gmsh(script, folder / f"order2-{name}-gmsh.{extension}", "-order", "2")


def solid_cells(path: Path, kind: str, array: str) -> Any:
    mesh = meshio.read(path)
    regions = mesh.cell_data_dict["gmsh:physical"][kind]
    return meshio.Mesh(mesh.points, [(kind, mesh.cells_dict[kind])], cell_data={array: [regions]})


def with_meshio(folder: Path) -> None:
    def box(array: str = "gmsh:physical") -> Any:
        return solid_cells(folder / "box-41.msh", "tetra", array)

    meshio.vtk.write(folder / "box-meshio-51.vtk", box(), binary=False)
    meshio.vtu.write(folder / "box-meshio-lzma.vtu", box(), compression="lzma")
    meshio.vtu.write(folder / "box-meshio-base64.vtu", box(), compression=None)
    meshio.write(str(folder / "box-meshio.meshb"), box("medit:ref"))
    meshio.write(folder / "box-meshio.node", box("tetgen:ref"))
    meshio.gmsh.write(folder / "box-meshio-40-binary.msh", meshio.Mesh(box().points, box().cells), "4.0")
    prism = solid_cells(folder / "order2-prism.msh", "tetra10", "region")
    meshio.write(folder / "order2-prism-meshio.vtu", prism)
    meshio.write(folder / "order2-prism-meshio.inp", prism)


def for_engineers(folder: Path) -> None:
    """Nastran, UNV, Netgen, MED and gzip, from Gmsh and meshio."""
    for number, name in enumerate(("free", "small", "large")):
        gmsh(BOX, folder / f"box-gmsh-{name}.bdf",
             settings=f"Mesh.SaveElementTagType = 2; Mesh.BdfFieldFormat = {number};")
    for name, script in ("plate", PLATE), ("box", BOX):
        gmsh(script, folder / f"{name}-gmsh.unv", settings="Mesh.SaveGroupsOfElements = 1;")
    gmsh(WEDGE, folder / "order2-triangle-gmsh.unv", "-order", "2")
    gmsh(PRISM, folder / "order2-prism-gmsh.unv", "-order", "2")
    gmsh(PRISM, folder / "order2-prism-gmsh.bdf", "-order", "2", settings="Mesh.BdfFieldFormat = 2;")
    named = solid_cells(folder / "box-41.msh", "tetra", "netgen:index")
    named.field_data = {"core": [7, 3], "shell": [9, 3]}
    meshio.write(folder / "box-netgen.vol", named)
    meshio.write(folder / "order2-prism-netgen.vol", solid_cells(folder / "order2-prism.msh", "tetra10", "region"))
    triangle = meshio.read(folder / "order2-triangle.msh")
    meshio.write_points_cells(folder / "order2-triangle-netgen.vol", triangle.points[:, :2],
                              [("triangle6", triangle.cells_dict["triangle6"])])
    box = solid_cells(folder / "box-41.msh", "tetra", "cell_tags")
    box.cell_data["cell_tags"][0] *= -1
    box.cell_tags = {-7: ["core", "all"], -9: ["all", "shell"]}
    meshio.write(folder / "box-salome.med", box)
    (folder / "box-packed.gz").write_bytes(gzip.compress((folder / "box-41.msh").read_bytes(), mtime=0))


def rows(*columns: Any) -> str:
    return "".join(" ".join(f"{value:.17g}" for value in row) + "\n" for row in np.column_stack(columns))


def comsol(points: Any, kind: str, cells: Any, regions: Any, names: dict[str, int]) -> str:
    def counted(text: str) -> str:
        return f"{len(text)} {text}\n"

    objects, dimension = 1 + len(names), points.shape[1]
    selections = (f"0 0 1\n9 Selection # class\n0\n{counted(name)}5 mesh1\n{dimension}\n1\n{region}\n"
                  for name, region in names.items())
    return (f"# A mesh\n0 1\n{objects} # tags\n{counted('mesh1') * objects}{objects}\n{counted('obj') * objects}"
            f"0 0 1\n4 Mesh # class\n4\n{dimension}\n{len(points)}\n0\n{rows(points)}1\n{counted(kind)}"
            f"{cells.shape[1]}\n{len(cells)}\n{rows(cells)}{len(cells)}\n{rows(regions)}{''.join(selections)}")


def from_descriptions(folder: Path) -> None:
    """FreeFem++, MFEM and COMSOL, for which no free converter is at hand."""
    box = solid_cells(folder / "box-41.msh", "tetra", "region")
    points, cells, regions = box.points, box.cells[0].data, box.cell_data["region"][0]
    (folder / "box-freefem.msh").write_text(
        f"{len(points)} {len(cells)} 0\n{rows(points, np.zeros(len(points)))}{rows(cells + 1, regions)}")
    (folder / "box-mfem.mesh").write_text(
        f"MFEM mesh v1.0\n\ndimension\n3\n\nelements\n{len(cells)}\n{rows(regions, np.full(len(cells), 4), cells)}"
        f"\nboundary\n0\n\nvertices\n{len(points)}\n3\n{rows(points)}")
    (folder / "box-comsol.mphtxt").write_text(comsol(points, "tet", cells, regions, {"core": 7, "shell": 9}))
    prism = solid_cells(folder / "order2-prism.msh", "tetra10", "region")
    lexical = prism.cells[0].data[:, [0, 1, 2, 3, 4, 6, 5, 7, 8, 9]]
    (folder / "order2-prism-comsol.mphtxt").write_text(comsol(prism.points, "tet2", lexical, np.ones(len(lexical)), {}))


def save(writer: Any, grid: Any, path: Path, **settings: Any) -> None:
    writer.SetInputData(grid)
    writer.SetFileName(str(path))
    for name, value in settings.items():
        getattr(writer, "Set" + name)(value)
    writer.Write()


def with_vtk(folder: Path) -> None:
    reader = vtk.vtkXMLUnstructuredGridReader()
    reader.SetFileName(str(folder / "box-meshio-base64.vtu"))
    reader.Update()
    grid = reader.GetOutput()
    notes = vtk.vtkStringArray()
    notes.SetName("notes")
    for note in "two words", "", "x" * 100:
        notes.InsertNextValue(note)
    grid.GetFieldData().AddArray(notes)
    grid.GetPoints().GetData().GetRange(-1)  # Leaves metadata for the writers.
    arrows = vtk.vtkFloatArray()
    arrows.DeepCopy(grid.GetPoints().GetData())
    arrows.SetName("some arrows")
    grid.GetPointData().SetVectors(arrows)
    xml, legacy = vtk.vtkXMLUnstructuredGridWriter, vtk.vtkUnstructuredGridWriter
    save(xml(), grid, folder / "box-vtk-ascii.vtu", DataMode=0)
    save(xml(), grid, folder / "box-vtk-appended-zlib.vtu", BlockSize=512)
    save(xml(), grid, folder / "box-vtk-raw.vtu", EncodeAppendedData=0, CompressorType=0, HeaderType=64)
    save(xml(), grid, folder / "box-vtk-raw-lz4-big-endian.vtu", EncodeAppendedData=0, CompressorType=2, ByteOrder=0)
    save(legacy(), grid, folder / "box-vtk-51-binary.vtk", FileType=2)
    grid.GetCellData().SetActiveScalars("gmsh:physical")
    save(legacy(), grid, folder / "box-vtk-42.vtk", FileVersion=42)
    for order in 2, 3, 4:
        triangle = lagrange_cell(vtk.vtkLagrangeTriangle(), (order + 1) * (order + 2) // 2)
        save(xml(), triangle, folder / f"order{order}-triangle-vtk.vtu")
        tetrahedron = lagrange_cell(vtk.vtkLagrangeTetra(), (order + 1) * (order + 2) * (order + 3) // 6)
        save(xml(), tetrahedron, folder / f"order{order}-tetrahedron-vtk.vtu")


def lagrange_cell(cell: Any, count: int) -> Any:
    cell.GetPointIds().SetNumberOfIds(count)
    cell.GetPoints().SetNumberOfPoints(count)
    cell.Initialize()
    points = vtk.vtkPoints()
    points.SetDataTypeToDouble()
    for point in np.reshape(cell.GetParametricCoords()[:3 * count], (count, 3)):
        points.InsertNextPoint(*point)
    grid = vtk.vtkUnstructuredGrid()
    grid.SetPoints(points)
    grid.InsertNextCell(cell.GetCellType(), count, list(range(count)))
    return grid


def with_tetgen(folder: Path) -> None:
    with tempfile.TemporaryDirectory() as scratch:
        Path(scratch, "p.node").write_text("5 3 0 0\n1 0 0 0\n2 1 0 0\n3 0 1 0\n4 0 0 1\n5 1 1 2\n")
        subprocess.run(["tetgen", "-Qo2", "p.node"], cwd=scratch, check=True)
        for extension in "node", "ele":
            Path(folder, f"order2-tetgen.{extension}").write_text(Path(scratch, f"p.1.{extension}").read_text())


if __name__ == "__main__":
    for write in with_gmsh, with_meshio, for_engineers, from_descriptions, with_vtk, with_tetgen:
        write(Path(sys.argv[1]))
