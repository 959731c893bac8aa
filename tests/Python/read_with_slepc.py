"""read_with_slepc.py SHIFT FILE: the real k that SLEPc finds near a shift."""

import glob
import json
import os
import sys

from formats import smallest_real_k

# Debian keeps each build of PETSc and SLEPc in a folder of its own, off Python's path.
for package in ("petsc", "slepc"):
    for folder in glob.glob(f"/usr/lib/{package}dir/{package}*/*-real")[:1]:
        os.environ.setdefault(f"{package.upper()}_DIR", folder)
        sys.path.append(f"{folder}/lib/python3/dist-packages")

try:
    from petsc4py import PETSc
    from slepc4py import SLEPc
except ImportError:
    print("slepc4py is not installed.", file=sys.stderr)
    sys.exit(77)

viewer = PETSc.Viewer().createBinary(sys.argv[2])
K = PETSc.Mat().load(viewer)
M = PETSc.Mat().load(viewer)
eps = SLEPc.EPS().create()
eps.setOperators(K, M)
eps.setProblemType(SLEPc.EPS.ProblemType.GNHEP)
eps.setDimensions(16)
eps.setTarget(float(sys.argv[1]))
eps.setTolerances(1e-12)
eps.getST().setType("sinvert")
eps.getST().getKSP().getPC().setType("lu")
eps.getST().getKSP().getPC().setFactorSolverType("mumps")
eps.solve()
print(json.dumps(smallest_real_k([complex(eps.getEigenvalue(i)) for i in range(eps.getConverged())])))
