"""The reference meshes, and values for them that do not come from MklTE."""

import contextlib
import csv
import io
from pathlib import Path

import meshio
import numpy as np
from scipy.special import j0

ROOT = Path(__file__).resolve().parents[2]
DATA = ROOT / "tests" / "Data"

# Bessel roots for the disk of radius 1/2: with A = I/4, and with n = 16.
DISK_K = 5.8052161104
CLASSICAL_K = [1.9879951238, 2.6129299639]


def read(path: Path) -> meshio.Mesh:
    with contextlib.redirect_stdout(io.StringIO()):
        return meshio.read(path, "gmsh")


def arrays(name: str) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The points, cells and regions of a reference mesh."""
    mesh = read(DATA / "meshes" / name)
    kind, dimension = ("tetra", 3) if "tetra" in mesh.cells_dict else ("triangle", 2)
    return mesh.points[:, :dimension], mesh.cells_dict[kind], mesh.cell_data_dict["gmsh:physical"][kind]


def discrete_k(name: str, medium: str, count: int) -> list[float]:
    """With linear elements on that mesh, from a dense solve in another code."""
    with open(DATA / "discrete.tsv") as table:
        row = next(row for row in csv.DictReader(table, delimiter="\t") if (row["mesh"], row["A"]) == (name, medium))
    return [float(k) for k in row["smallest_real_k"].split()[:count]]


def gap_to_first_disk_mode(w: np.ndarray, points: np.ndarray) -> float:
    """The largest difference from the nearest multiple of J0(2 k r), which is w for A = I/4, over its peak."""
    exact = j0(2 * DISK_K * np.hypot(points[:, 0], points[:, 1]))
    return abs(w * (exact @ exact) / (w @ exact) - exact).max()


def square(cells_along: int) -> tuple[np.ndarray, np.ndarray]:
    """The unit square, cut into triangles."""
    side = np.linspace(0, 1, cells_along + 1)
    corners = (np.arange(cells_along)[:, None] * len(side) + np.arange(cells_along)).reshape(-1, 1)
    cells = np.vstack([corners + [0, len(side), len(side) + 1], corners + [0, len(side) + 1, 1]])
    return np.array([(x, y) for x in side for y in side]), cells
