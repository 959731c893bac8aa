"""run_snippet.py FOLDER CODE PETSC_OPTIONS: runs lines from the manual in a folder."""

import glob
import os
import sys

folder, code, os.environ["PETSC_OPTIONS"] = sys.argv[1:]

# Debian keeps each build of PETSc and SLEPc in a folder of its own, off Python's path.
for package in ("petsc", "slepc"):
    for build in glob.glob(f"/usr/lib/{package}dir/{package}*/*-real")[:1]:
        os.environ.setdefault(f"{package.upper()}_DIR", build)
        sys.path.append(f"{build}/lib/python3/dist-packages")

os.chdir(folder)
try:
    exec(code, {})
except ModuleNotFoundError as error:
    if error.name not in ("petsc4py", "slepc4py"):
        raise
    print("slepc4py is not installed.", file=sys.stderr)
    sys.exit(77)
