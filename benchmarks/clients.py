"""The part "python" of scripts/bench: what a call from Python costs, in a loop of small solves and for a large mesh.

The two sides of each ratio take turns, and must find the same eigenvalues.
"""

import json
import os
import subprocess
import sys
import tempfile
import time
import warnings
from pathlib import Path

import meshio
import numpy as np

import mklte
from _mklte_program import program

SOLVES, SOLVES_PER_TURN = 200, 20
ROUNDS = 3
TURNS_ON_LARGE_MESH = 2

# The built-in ball has a million tetrahedra at about this many unknowns.
LARGE_BALL = ["--domain", "ball", "--unknowns", "345000"]

PROGRAM = os.environ.get("MKLTE_PROGRAM") or program()
CSHARP = ["dotnet", "run", "--file", str(Path(__file__).with_name("solves.cs")), "-c", "Release",
          "-p:RunAnalyzers=false"]


def require_agreement(ours: object, theirs: object) -> None:
    if not np.allclose(np.asarray(ours), np.asarray(theirs), rtol=1e-8, atol=0):
        sys.exit(f"Python disagrees: {ours} against {theirs}")


def small_solves() -> None:
    """The first round includes the start of the worker, and on both sides the compiling of the solver."""
    print(f"\n{SOLVES} solves of 1,000 unknowns, from Python / from C#")
    with subprocess.Popen(CSHARP, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True, bufsize=1) as csharp:
        assert csharp.stdin and csharp.stdout
        for number in range(1, ROUNDS + 1):
            ours = theirs = 0.0
            for tensors in np.linspace(4, 6, SOLVES).reshape(-1, SOLVES_PER_TURN):
                print(*tensors, file=csharp.stdin)
                seconds, *their_k = map(float, csharp.stdout.readline().split())
                start = time.perf_counter()
                our_k = [mklte.solve(domain="disk", unknowns=1000, tensor=a, quiet=True).k[0] for a in tensors]
                ours, theirs = ours + time.perf_counter() - start, theirs + seconds
                require_agreement(our_k, their_k)
            print(f"  round {number}  {ours / theirs:.2f} ({ours:.2f} and {theirs:.2f} s)", flush=True)


def large_mesh(folder: Path) -> None:
    """Against a binary file, the quickest to read. Each side is a new process that returns no sooner than its k."""
    path, arrays = str(folder / "ball.msh"), str(folder / "ball.npz")
    subprocess.run([PROGRAM, "mesh", *LARGE_BALL, "--quiet", "--out", path], check=True, stdout=subprocess.DEVNULL)
    mesh = meshio.read(path, "gmsh")
    mesh.write(path, "gmsh", binary=True)
    np.savez(arrays, mesh.points, mesh.cells_dict["tetra"])
    from_python = ("import sys, time, numpy, mklte; mesh = list(numpy.load(sys.argv[1]).values());"
                   "start = time.perf_counter(); k = mklte.solve(mesh=mesh, tensor=11, quiet=True).k;"
                   "print(time.perf_counter() - start, *k)")

    print(f"\n{len(mesh.cells_dict['tetra']):,} tetrahedra, as arrays from Python / as a file to the program")
    for _ in range(TURNS_ON_LARGE_MESH):
        start = time.perf_counter()
        printed = subprocess.check_output([PROGRAM, "solve", "--mesh", path, "-A", "11", "--json", "--quiet"])
        theirs = time.perf_counter() - start
        ours, *k = map(float, subprocess.check_output([sys.executable, "-B", "-c", from_python, arrays]).split())
        require_agreement(k, [value["k"] for value in json.loads(printed)["eigenvalues"]])
        print(f"  {ours / theirs:.2f} ({ours:.2f} and {theirs:.2f} s)", flush=True)


if __name__ == "__main__":
    warnings.filterwarnings("ignore", "The mesh is too coarse")
    small_solves()
    with tempfile.TemporaryDirectory() as temporary:
        large_mesh(Path(temporary))
