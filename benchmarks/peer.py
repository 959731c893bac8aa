"""peer.py slepc|scipy|scipy+mkl PENCIL.h5 SHIFT: six real k from another solver, at its best settings."""

import glob
import json
import os
import sys
from pathlib import Path
from typing import Any, Callable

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


def superlu(matrix: Any) -> Any:
    from scipy.sparse.linalg import splu

    return splu(matrix.tocsc(), "MMD_AT_PLUS_A", 0.01, options={"SymmetricMode": True}).solve


def pardiso(matrix: Any) -> Any:
    """The LDLt factor of the MKL in MKL_LIBRARY, without iterative refinement."""
    import ctypes
    import numpy
    import scipy.sparse

    os.environ["MKL_THREADING_LAYER"] = "GNU"
    ctypes.CDLL("libgomp.so.1", ctypes.RTLD_GLOBAL)
    routine = ctypes.CDLL(os.environ["MKL_LIBRARY"]).pardiso_64
    upper = scipy.sparse.triu(matrix, format="csr")
    starts, columns = upper.indptr.astype(numpy.int64), upper.indices.astype(numpy.int64)
    state, parameters, error = (numpy.zeros(size, numpy.int64) for size in (64, 64, 1))

    # No defaults; parallel dissection; perturbation of 1e-8; Bunch-Kaufman pivots; indices from 0.
    parameters[[0, 1, 9, 20, 34]] = 1, 3, 8, 1, 1

    def call(phase: int, right_side: Any) -> Any:
        solution = numpy.empty_like(right_side)
        scalars = (1, -2, phase, len(right_side), 0)
        one, indefinite, step, size, silent = (numpy.array([n], numpy.int64) for n in scalars)
        arguments = [state, one, one, indefinite, step, size, upper.data, starts, columns, silent, one, parameters,
                     silent, right_side, solution, error]
        routine(*(ctypes.c_void_p(array.ctypes.data) for array in arguments))
        if error[0]:
            sys.exit(f"PARDISO error {error[0]}")
        return solution

    analyse_and_factor, solve = 12, 33
    call(analyse_and_factor, numpy.zeros(matrix.shape[0]))
    return lambda right_side: call(solve, right_side)


def scipy_eigenvalues(path: str, shift: float, factor: Callable[[Any], Any]) -> list[complex]:
    """ARPACK. Its own generalized mode needs a semidefinite M, so it is given the operator."""
    from scipy.sparse.linalg import LinearOperator, eigs

    stiffness, mass = load(path, "K"), load(path, "M")
    solve = factor(stiffness - shift * mass)
    operator = LinearOperator(mass.shape, lambda x: solve(mass @ x), dtype=float)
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
    peer, pencil, sigma = sys.argv[1], sys.argv[2], float(sys.argv[3])
    if peer == "slepc":
        found = slepc_eigenvalues(pencil, sigma)
    else:
        found = scipy_eigenvalues(pencil, sigma, {"scipy": superlu, "scipy+mkl": pardiso}[peer])

    # The two-field pencil's false zero is left out.
    real = sorted(value.real for value in found if abs(value.imag) < 1e-6 * value.real and value.real > 0.01)
    print(json.dumps({"eigenvalues": [{"k": value**0.5} for value in real[:COUNT]]}))
