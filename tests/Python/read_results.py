"""read_results.py FILE...: what follows from results with matrices, on one mesh of linear triangles."""

import json
import sys
from typing import Any

import h5py
import numpy as np
from numpy.linalg import norm

from formats import matrix


def squared_norm(values: Any, points: Any, cells: Any) -> float:
    areas = abs(np.linalg.det(points[cells[:, 1:]] - points[cells[:, :1]])) / 2
    corners = values[cells]
    return float(areas @ ((corners**2).sum(axis=1) + corners.sum(axis=1) ** 2) / 12)


def describe(file: Any) -> dict[str, Any]:
    K, M = matrix(file["pencil/K"]), matrix(file["pencil/M"])
    points, cells = file["mesh/points"][:], file["mesh/cells"][:]
    w, v = file["modes/w"][0], file["modes/v"][0]
    return {
        "mark": [file.attrs["format"], int(file.attrs["format_version"]), file.attrs["status"]],
        "problem": file["problem"].asstr()[()],
        "k": file["spectrum/k"][:].tolist(),
        "complexShape": file["spectrum/complex_k"].shape,
        "residuals": [
            norm(K @ x - z * (M @ x)) / (norm(K @ x) + abs(z) * norm(M @ x))
            for z, x in zip(file["spectrum/lambda"], file["pencil/eigenvectors"])
        ],
        "squaredNorm": squared_norm(w, points, cells) + squared_norm(v, points, cells),
        "w": w.tolist(),
        "v": v.tolist(),
    }


print(json.dumps([describe(h5py.File(name)) for name in sys.argv[1:]]))
