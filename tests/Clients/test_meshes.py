"""The forms in which a mesh may be given, and the order in which its modes come back."""

import shutil
import tempfile
import unittest
import warnings
from pathlib import Path
from typing import Any

import meshio
import numpy as np
from numpy.testing import assert_allclose, assert_array_equal

import mklte
from references import DATA, DISK_K, ROOT, arrays, discrete_k, gap_to_first_disk_mode, read, square

POINTS, CELLS, _ = arrays("disk.msh")
LAYERED_K = discrete_k("layered-disk.msh", "core=A3 shell=A1", 2)
CURVED = read(ROOT / "examples" / "layered-disk.msh")


def first_mode(mesh: Any, **settings: Any) -> mklte.Result:
    return mklte.solve(mesh=mesh, tensor=0.25, count=1, **settings)


class MeshTests(unittest.TestCase):
    def setUp(self) -> None:
        warnings.filterwarnings("ignore", "The mesh is too coarse")

    def test_every_layout_of_the_arrays_gives_the_reference_values(self) -> None:
        with_z = np.column_stack([POINTS, np.zeros(len(POINTS))])
        layouts = {
            "lists": (POINTS.tolist(), CELLS.tolist()),
            "columns": (POINTS.T, CELLS.T),
            "cells alone as columns": (POINTS, CELLS.T),
            "Fortran order and small integers": (np.asfortranarray(POINTS), np.asfortranarray(CELLS, np.uint16)),
            "from 1, as reals": (with_z, CELLS + 1.0),
            "PDE Toolbox": (POINTS.T, np.vstack([CELLS.T + 1, np.ones(len(CELLS))])),
        }
        for name, mesh in layouts.items():
            with self.subTest(name):
                result = first_mode(mesh)
                assert_allclose(result.k, discrete_k("disk.msh", "A1", 1), rtol=1e-8)
                assert_array_equal(result.points, POINTS)
                assert_array_equal(result.cells, CELLS)
                self.assertLess(gap_to_first_disk_mode(result.w[0], POINTS), 0.03)

    def test_tetrahedra_in_single_precision(self) -> None:
        points, cells, _ = arrays("ball.msh")
        result = mklte.solve(mesh=(points.astype(np.float32).T, cells.astype(np.int32).T), tensor=11, count=2)
        assert_allclose(result.k, discrete_k("ball.msh", "A5", 2), rtol=1e-6)

    def test_the_given_points_come_first_at_any_order_and_refinement(self) -> None:
        unused = np.array([[9, 9], [np.nan, 0]])
        points = np.vstack([unused, POINTS])
        choices: list[dict[str, Any]] = [{}, {"order": 2}, {"refine": 1}]
        for settings in choices:
            with self.subTest(settings), warnings.catch_warnings():
                warnings.simplefilter("ignore", mklte.SolverWarning)
                result = first_mode((points, CELLS + 2), **settings)
                assert_array_equal(result.points[:len(points)], points)
                self.assertTrue(np.isnan(result.w[0, :2]).all())
                self.assertLess(gap_to_first_disk_mode(result.w[0, 2:], result.points[2:]), 0.03)
                self.assertEqual(set(result.cells.flat), set(range(2, len(result.points))))

    def test_curved_cells_keep_their_shape_and_their_nodes(self) -> None:
        cells = CURVED.cells_dict["triangle6"]
        for name, given in {"meshio": cells, "iFEM": cells[:, [0, 1, 2, 4, 5, 3]]}.items():
            with self.subTest(name):
                result = first_mode((CURVED.points, given), order=2)
                assert_allclose(result.k, [DISK_K], rtol=3e-4)
                assert_array_equal(result.cells, given)

        # The middles of the edges are no nodes of these elements.
        cubic, linear = first_mode(CURVED, order=3), first_mode(CURVED)
        self.assertLess(gap_to_first_disk_mode(cubic.w[0, :len(CURVED.points)], CURVED.points), 1e-3)
        assert_allclose(linear.w[0, cells[:, 3]], linear.w[0, cells[:, :2]].mean(axis=1), atol=1e-12)

    def test_merged_points_each_get_their_value(self) -> None:
        soup = POINTS[CELLS].reshape(-1, 2)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", mklte.SolverWarning)
            result = first_mode((soup, np.arange(len(soup)).reshape(-1, 3)), coincident="merge")
        assert_allclose(result.w[0], first_mode((POINTS, CELLS)).w[0][CELLS.ravel()], atol=1e-6)

    def test_regions_by_number_by_name_and_by_set(self) -> None:
        points, cells, tags = arrays("layered-disk.msh")
        named = read(DATA / "meshes" / "layered-disk.msh")
        core = named.field_data["core"][0]
        blocks = [("line", cells[:5, :2]), ("triangle", cells[:100]), ("triangle", cells[100:])]
        by_block = [np.zeros(5, int), tags[:100], tags[100:]]
        odd = 'the "cœur" \\ 1'
        cases = {
            "numbers": ((points, cells, tags), core),
            "Gmsh": (named, "core"),
            "cell data": (meshio.Mesh(points, blocks, cell_data={"material": by_block}), core),
            "sets": (meshio.Mesh(points, blocks, cell_sets={odd: [np.flatnonzero(t == core) for t in by_block]}), odd),
        }
        for name, (mesh, region) in cases.items():
            with self.subTest(name):
                result = mklte.solve(mesh=mesh, tensor="A1", regions={region: {"tensor": "A3"}}, count=2)
                assert_allclose(result.k, LAYERED_K, rtol=1e-8)
                assert_array_equal(result.regions == result.regions[np.argmax(tags == core)], tags == core)

    def test_regions_from_meshio_have_the_names_that_the_file_gives_them(self) -> None:
        for name in ("box-gmsh.inp", "box-salome.med"):
            path = DATA / "formats" / name
            pencils = [mklte.matrices(mesh=mesh, index=4, order=4) for mesh in (path, meshio.read(path))]
            of_file, of_meshio = ([pencil.region_names[region] for region in pencil.regions] for pencil in pencils)
            self.assertEqual(of_meshio, of_file)

    def test_a_file_keeps_its_order_and_so_does_a_saved_result(self) -> None:
        with tempfile.TemporaryDirectory(prefix="it's a \"földer\" ") as folder:
            mesh, out = Path(folder, "my $mesh.msh"), Path(folder, "my result.h5")
            shutil.copy(DATA / "meshes" / "disk.msh", mesh)
            result = first_mode(mesh, out=out)
            loaded = mklte.load(out)
        assert isinstance(loaded, mklte.Result)
        assert_array_equal(result.points, POINTS)
        for name in ("k", "w", "v", "points", "cells"):
            assert_array_equal(getattr(loaded, name), getattr(result, name))

    def test_a_wrong_mesh_is_refused(self) -> None:
        points, cells = square(4)
        quadrilaterals = np.column_stack([cells[:16], cells[16:, 2]])
        beyond = np.where(cells == 7, len(points), cells)
        cases = [
            ((points, quadrilaterals), "no triangles"),
            ((points.T, quadrilaterals.T), "no triangles"),
            ((points, quadrilaterals[:2]), "no triangles"),
            (meshio.Mesh(points, [("quad", quadrilaterals)]), "cells are quad"),
            ((points, beyond), "no node 25"),
            ((points, cells + 0.5), "no node 0.5"),
            ((points[:, 0], cells), "points are of shape 25"),
            ((points, cells[:0]), "cells are of shape 0"),
            ((points, cells, [1, 2]), "each of the 32 cells"),
            (points, r"give a path, \(points, cells\)"),
            ("absent.msh", "no such mesh file"),
        ]
        for mesh, complaint in cases:
            with self.subTest(complaint), self.assertRaisesRegex(ValueError, complaint):
                first_mode(mesh)
