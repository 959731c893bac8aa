"""The part "elastic" of scripts/bench: solid balls of a million unknowns, and smaller ones beside SLEPc."""

import sys
from pathlib import Path
from typing import Any, Callable

GIB = 2**30

# For each solid its options, and a shift among its first six eigenvalues, which only the peer is given.
SOLIDS = {
    "equal Lame constants": (["--lame", "0.25,0.0625", "--density", "5"], 0.55),
    "unequal": (["--lame", "4,3", "--background-lame", "1,1", "--background-density", "2"], 22.5),
    "unequal, one density": (["--lame", "0.5,0.25", "--background-lame", "2,1.1"], 13.3),
}

# The edge length that gives Gmsh's ball about 150,000 unknowns.
PEER_SIZE = 0.05
AGREEMENT = 1e-7


def run(bench: Any, measure: Callable[..., Any]) -> None:
    print(f"\n{'Elastic ball':21} {'unknowns':>10} {'solver':>10} {'seconds':>8} {'GiB':>6} {'k1':>9}")
    for name, (solid, _) in SOLIDS.items():
        show(name, bench.solve("--physics", "elastic", *solid, "--domain", "ball", "--unknowns", "1000000"))

    for name, (solid, shift) in list(SOLIDS.items())[:2]:
        problem = ["--physics", "elastic", *solid, "--mesh", bench.gmsh_ball(PEER_SIZE)]
        measure([bench.program, "export", "--json", "--quiet", *problem, "--out", "pencil.h5"])
        ours = bench.solve(*problem)
        slepc = measure([sys.executable, str(Path(__file__).with_name("peer.py")), "slepc", "pencil.h5", str(shift)])
        Path("pencil.h5").unlink()

        gap = max(abs(theirs / own - 1) for own, theirs in zip(ours.k, slepc.k, strict=True))
        show(name, ours)
        print(f"{'':32} {'SLEPc':>10} {slepc.seconds:8.1f} {slepc.peak_bytes / GIB:6.2f}"
              f"  k differs by {gap:.0e}", flush=True)
        if not gap < AGREEMENT:
            sys.exit(f"SLEPc disagrees: {slepc.k} against {ours.k}")


def show(name: str, solve: Any) -> None:
    print(f"{name:21} {solve.output['unknowns']:10,} {solve.output['solver']:>10} {solve.seconds:8.1f}"
          f" {solve.peak_bytes / GIB:6.2f} {solve.k[0]:9.6f}", flush=True)
