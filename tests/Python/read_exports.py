"""read_exports.py SHIFT FILE...: the real k near a shift from each export, and whether it equals the first."""

import json
import sys
from pathlib import Path
from typing import Any

import numpy as np
import scipy.sparse.linalg as sla

from formats import Pencil, read_pencil, smallest_real_k


def describe(pencil: Pencil, first: Pencil, shift: float) -> dict[str, Any]:
    factor = sla.splu((pencil.K - shift * pencil.M).tocsc())
    operator = sla.LinearOperator(pencil.K.shape, lambda x: factor.solve(pencil.M @ x))
    start = np.random.default_rng(1).standard_normal(pencil.K.shape[0])
    inverted = sla.eigs(operator, k=16, v0=start, return_eigenvectors=False)
    return {
        "k": smallest_real_k(shift + 1 / inverted),
        "differingEntries": int((pencil.K != first.K).nnz + (pencil.M != first.M).nnz),
        "sameUnknowns": pencil.unknowns == first.unknowns and len(pencil.unknowns) == pencil.K.shape[0],
    }


pencils = [read_pencil(Path(name)) for name in sys.argv[2:]]
print(json.dumps([describe(pencil, pencils[0], float(sys.argv[1])) for pencil in pencils]))
