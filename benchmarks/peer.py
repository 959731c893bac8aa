"""peer.py slepc|scipy PENCIL.h5 SHIFT: six real k from another solver, at the best settings found for it."""

import glob
import json
import os
import sys
from pathlib import Path
from typing import Any

COUNT = 6
TOLERANCE = 1e-8

# OpenBLAS reads this when it is loaded. Older versions do not know newer processors, and then pick slow kernels.
if "avx512f" in Path("/proc/cpuinfo").read_text():
    os.environ.setdefault("OPENBLAS_CORETYPE", "SkylakeX")


def load(path: str, name: str) -> Any:
    import h5py
    import scipy.sparse

    with h5py.File(path) as file:
        group = file[f"pencil/{name}"]
        return scipy.sparse.csr_matrix((group["data"], group["indices"], group["indptr"]))


def scipy_eigenvalues(path: str, shift: float) -> list[complex]:
    """ARPACK with SuperLU. Its own generalized mode needs a semidefinite M, so it is given the operator."""
    from scipy.sparse.linalg import LinearOperator, eigs, splu

    stiffness, mass = load(path, "K"), load(path, "M")
    factor = splu((stiffness - shift * mass).tocsc(), "MMD_AT_PLUS_A", 0.01, options={"SymmetricMode": True})
    operator = LinearOperator(mass.shape, lambda x: factor.solve(mass @ x), dtype=float)
    return list(shift + 1 / eigs(operator, COUNT, tol=TOLERANCE, return_eigenvectors=False))


def slepc_eigenvalues(path: str, shift: float) -> list[complex]:
    """Krylov-Schur in its non-Hermitian mode, with the LDLt factorization of MUMPS."""
    # Debian keeps each build of PETSc and SLEPc in a folder of its own, off Python's path.
    for package in ("petsc", "slepc"):
        for folder in glob.glob(f"/usr/lib/{package}dir/{package}*/*-real")[:1]:
            os.environ.setdefault(f"{package.upper()}_DIR", folder)
            sys.path.append(f"{folder}/lib/python3/dist-packages")
    from petsc4py import PETSc
    from slepc4py import SLEPc

    def matrix(name: str) -> Any:
        csr = load(path, name)
        result = PETSc.Mat().createAIJ(csr.shape, csr=(csr.indptr, csr.indices, csr.data))
        result.setOption(PETSc.Mat.Option.SYMMETRIC, True)
        return result

    solver = SLEPc.EPS().create()
    solver.setOperators(matrix("K"), matrix("M"))
    solver.setProblemType(SLEPc.EPS.ProblemType.GNHEP)
    solver.setDimensions(COUNT)
    solver.setTarget(shift)
    solver.setTolerances(TOLERANCE)
    solver.getST().setType("sinvert")
    solver.getST().setMatStructure(PETSc.Mat.Structure.SAME_NONZERO_PATTERN)
    solver.getST().getKSP().setType("preonly")
    solver.getST().getKSP().getPC().setType("cholesky")
    solver.getST().getKSP().getPC().setFactorSolverType("mumps")
    solver.setFromOptions()
    solver.solve()
    return [complex(solver.getEigenvalue(i)) for i in range(solver.getConverged())]


if __name__ == "__main__":
    found = {"scipy": scipy_eigenvalues, "slepc": slepc_eigenvalues}[sys.argv[1]](sys.argv[2], float(sys.argv[3]))

    # The two-field pencil's false zero is left out.
    real = sorted(value.real for value in found if abs(value.imag) < 1e-6 * value.real and value.real > 0.01)
    print(json.dumps({"eigenvalues": [{"k": value**0.5} for value in real[:COUNT]]}))
