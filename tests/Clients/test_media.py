"""Media as numbers, arrays, formulas, values for each cell and functions."""

import math
import unittest
from typing import Any

import numpy as np
from numpy.testing import assert_allclose

import mklte
from references import DATA, arrays, discrete_k, read, square

DISK = arrays("disk.msh")[:2]
POINTS, CELLS, TAGS = arrays("layered-disk.msh")
IN_CORE = TAGS == read(DATA / "meshes" / "layered-disk.msh").field_data["core"][0]
DIAGONALS = np.where(IN_CORE[:, None], [1 / 6, 1 / 8], [1 / 4, 1 / 4])


def k_of(**settings: Any) -> np.ndarray:
    return mklte.solve(count=2, **settings).k


def assert_same_matrices(one: dict[str, Any], other: dict[str, Any], **shared: Any) -> None:
    for ours, theirs in zip(mklte.matrices(**one, **shared), mklte.matrices(**other, **shared)):
        assert abs(ours - theirs).max() < 1e-11 * abs(theirs).max()


class MediumTests(unittest.TestCase):
    def test_a_constant_tensor_in_each_form(self) -> None:
        rounded = np.array([[5, 1 + 1e-9], [1 - 1e-9, 3]])
        forms = {"A2": [np.diag([1 / 2, 1 / 8]), (0.5, 0.125), ["1/2", 0.125], "A2"],
                 "5,1;1,3": [[[5, 1], [1, 3]], rounded, [["5", 1], [1, "1 + 2"]], lambda x, y: rounded]}
        for name, tensors in forms.items():
            for tensor in tensors:
                with self.subTest(tensor):
                    assert_allclose(k_of(mesh=DISK, tensor=tensor), discrete_k("disk.msh", name, 2), rtol=1e-8)

    def test_a_tensor_for_each_cell(self) -> None:
        matrices = DIAGONALS[:, :, None] * np.eye(2)
        cases = {
            "diagonals": ((POINTS, CELLS), DIAGONALS),
            "matrices": ((POINTS, CELLS), matrices),
            "cells last": ((POINTS, CELLS), np.moveaxis(matrices, 0, -1)),
            "a file": (DATA / "meshes" / "layered-disk.msh", matrices),
        }
        expected = discrete_k("layered-disk.msh", "core=A3 shell=A1", 2)
        for name, (mesh, tensor) in cases.items():
            with self.subTest(name):
                assert_allclose(k_of(mesh=mesh, tensor=tensor), expected, rtol=1e-8)
        assert_allclose(k_of(mesh=(POINTS, CELLS), tensor=matrices, pencil="undeflated"), expected, rtol=1e-7)

    def test_a_conductive_boundary_and_a_background(self) -> None:
        disk = {"domain": "disk", "order": 4, "unknowns": 900}
        assert_allclose(k_of(**disk, index=5, conductivity=-2), [1.199187045, 1.777473046], rtol=1e-6)
        assert_allclose(k_of(**disk, tensor=2, index=17, background_tensor=2 * np.eye(2), background_index=3),
                        [3.209098238, 3.757227902], rtol=1e-4)
        assert_same_matrices({"background_index": lambda x, y: 2 + x, "background_tensor": np.full(len(CELLS), 3.0)},
                             {"background_index": "2 + x", "background_tensor": 3}, mesh=(POINTS, CELLS), tensor=1 / 4)
        with self.assertRaisesRegex(ValueError, "conductivity: .* Give a number"):
            k_of(**disk, tensor=5, conductivity=lambda x, y: x)

    def test_a_solid_in_each_form(self) -> None:
        shared = {"mesh": DATA / "meshes" / "layered-disk.msh", "physics": "elastic", "background_lame": (4, 4)}
        by_region = {"lame": {"core": (1, 0.5), "shell": "2, 1"}, "density": {"core": 3}}
        by_cell = {"lame": np.where(IN_CORE[:, None], [1, 0.5], [2, 1]), "density": np.where(IN_CORE, 3, 1)}
        assert_same_matrices(by_cell, by_region, **shared)
        assert_same_matrices({"lame": lambda x, y: (2 + x, 1)}, {"lame": ["2 + x", 1]}, **shared)
        with self.assertRaisesRegex(ValueError, 'Add physics="elastic"'):
            k_of(domain="disk", lame=(1, 1), density=4)

    def test_values_for_cells_follow_refinement_and_omission(self) -> None:
        mesh = read(DATA / "meshes" / "layered-disk.msh")
        by_block = [1.0 + tags for tags in mesh.cell_data["gmsh:physical"]]
        by_region = {name: 1 + tag for name, (tag, dimension) in mesh.field_data.items() if dimension == 2}
        assert_same_matrices({"index": by_block}, {"index": by_region}, mesh=mesh, tensor="2 + x", refine=1)
        assert_same_matrices({"index": by_block}, {"index": by_region}, mesh=mesh, omit="core")

    def test_values_for_cells_follow_an_adaptive_solve(self) -> None:
        points, cells = square(4)
        tags = 1 + (points[cells].mean(axis=1)[:, 0] > 0.5)
        by_cell = mklte.solve(mesh=(points, cells), index=8.0 * tags, accuracy=1e-4, count=1)
        by_region = k_of(mesh=(points, cells, tags), index={1: 8, 2: 16}, order=4, refine=1)
        assert_allclose(by_cell.k, by_region[:1], rtol=1e-4)
        assert_allclose(by_cell.points[:len(points)], points)

    def test_a_function_gives_the_matrices_of_its_formula(self) -> None:
        functions = {
            "arrays": lambda x, y: 4 + np.exp(np.hypot(x, y)),
            "three coordinates": lambda x, y, z: 4 + np.exp(np.sqrt(x * x + y * y + z * z)),
            "numbers only": lambda x, y: 4 + math.exp(math.hypot(x, y)),
            "takes arrays by mistake": lambda x, y: 0 * x + 4 + np.exp(np.linalg.norm([x, y])),
            "one point": lambda p: 4 + np.exp(np.hypot(p[0], p[1])),
            "rows of points": lambda p: 4 + np.exp(np.hypot(p[:, 0], p[:, 1])),
        }
        for name, function in functions.items():
            with self.subTest(name):
                assert_same_matrices({"index": function}, {"index": "4 + exp(r)"}, domain="ring", unknowns=200)
        assert_same_matrices(
            {"tensor": lambda x, y, z: [[3 + np.sin(x), y / 4, 0], [y / 4, 4, 0], [0, 0, 5 + z]]},
            {"tensor": "3 + sin(x), y/4, 0; y/4, 4, 0; 0, 0, 5 + z"}, domain="ball", unknowns=300, order=2)

    def test_a_function_is_called_for_many_points_at_once(self) -> None:
        sizes = []

        def index(x: np.ndarray, y: np.ndarray) -> np.ndarray:
            sizes.append(np.size(x))
            return 16 + np.sin(3 * x) * y

        problem: dict[str, Any] = {"domain": "disk", "order": 3, "unknowns": 4000}
        assert_allclose(k_of(index=index, **problem), k_of(index="16 + sin(3*x)*y", **problem), rtol=1e-9)
        self.assertGreater(np.mean(sizes), 20)

    def test_a_function_is_asked_only_in_its_region(self) -> None:
        def core(x: float, y: float) -> float:
            return 1 + math.sqrt(0.07 - x * x - y * y)

        function, formula = ({"index": {"core": index, "shell": 4}} for index in (core, "1 + sqrt(0.07 - r^2)"))
        assert_same_matrices(function, formula, mesh=DATA / "meshes" / "layered-disk.msh")

    def test_a_wrong_medium_is_refused(self) -> None:
        skew = np.tile([[2.0, 0], [0, 2]], (len(CELLS), 1, 1))
        skew[7, 0, 1] = 1
        cases: list[tuple[dict[str, Any], str]] = [
            ({"tensor": skew}, "matrix of cell 7 is not symmetric"),
            ({"tensor": np.full((len(CELLS), 3), 2)}, "3 × 3, but the domain is 2D"),
            ({"tensor": [[2, 1], [0, 2]]}, "not symmetric"),
            ({"tensor": np.eye(2) * 2j}, "must be real"),
            ({"index": np.full(len(POINTS), 4)}, f"{len(POINTS)} values, but {len(CELLS)} cells"),
            ({"index": np.where(IN_CORE, np.nan, 4)}, "not a finite number"),
            ({"index": np.where(np.arange(len(CELLS)) == 300, -1, 4)}, "n is not positive"),
            ({"index": np.full(9, 4), "domain": "disk", "mesh": None}, "needs a mesh whose cells you give"),
            ({"index": lambda x, y: [x, y]}, "Give a number"),
            ({"index": {"nowhere": 4}}, "not a region of the mesh"),
            ({"regions": {1: {"indx": 4}}}, "Did you mean 'index'"),
        ]
        for settings, complaint in cases:
            with self.subTest(complaint), self.assertRaisesRegex(ValueError, complaint):
                k_of(**{"mesh": (POINTS, CELLS), **settings})
