"""read_blocks.py FILE...: relative errors in the identities that the exported blocks must satisfy."""

import json
import sys
from pathlib import Path
from typing import Any

import h5py
import numpy as np
import scipy.io
import scipy.sparse as sp
import scipy.sparse.linalg as sla

from formats import read_blocks


def error(ours: Any, expected: Any) -> float:
    return float(abs(ours - expected).max() / abs(expected).max())


def read_mesh(path: Path) -> tuple[Any, Any, Any]:
    if path.suffix == ".mat":
        variables = scipy.io.loadmat(path)
        cells, interior = variables["cells"].astype(int), variables["interior_nodes"].astype(int).ravel()
        return variables["points"], cells - 1, interior - 1
    with h5py.File(path) as file:
        return file["mesh/points"][:], file["mesh/cells"][:], file["blocks/interior_nodes"][:]


def errors(path: Path) -> dict[str, float]:
    b = read_blocks(path)
    points, cells, interior = read_mesh(path)
    dimension = points.shape[1]
    measures = abs(np.linalg.det(points[cells[:, 1:]] - points[cells[:, :1]])) / (2 if dimension == 2 else 6)
    integrals = np.bincount(cells.ravel(), np.repeat(measures, dimension + 1)) / (dimension + 1)
    inverse = sla.inv(sp.csc_matrix(b["M_P"]))
    return {
        "K_hat": error(b["K_hat"], b["K_P"] - b["F_P"] @ inverse @ b["F_P"].T),
        "F_hat": error(b["F_hat"], b["F_P"] @ inverse @ b["G"]),
        "G_hat": error(b["G_hat"], -b["G"].T @ inverse @ b["G"]),
        # The gradient of a coordinate is a unit vector, which fixes the sign and the scale of G.
        "G": error(b["G"] @ points, np.kron(measures[:, None], np.eye(dimension))),
        "X": error(b["X"], b["Y"][:, interior]),
        "Y": error(b["Y"] @ np.ones(len(points)), integrals[interior]),
        "alpha": error(b["alpha"].toarray().sum(axis=1), integrals[interior]),
        "beta": error(b["beta"].toarray().sum(axis=1), integrals),
    }


print(json.dumps([errors(Path(name)) for name in sys.argv[1:]]))
