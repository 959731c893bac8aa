"""The parts of scripts/bench. Every time is that of a whole process, from its start to its exit."""

import argparse
import json
import os
import subprocess
import sys
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Callable

import elastic

BALL = ["--domain", "ball", "-A", "11"]
GIB = 2**30
SWEEP = ["dotnet", "run", "--file", str(Path(__file__).with_name("sweep.cs")), "-c", "Release", "-p:RunAnalyzers=false"]

# Edge lengths that give Gmsh's ball about 19,000 and 383,000 unknowns. SuperLU is run on the first only.
SMALL_SIZE, LARGE_SIZE = 0.07, 0.025

# And about a million, with the faster of its meshers.
MILLION = (0.0168, "-algo", "hxt")

# The peers get a shift just below the first eigenvalue, which mklte has to find for itself.
PEER_SHIFT = 20
AGREEMENT = 1e-7

# The commit that the part "media" measures against: by default the first release.
BASELINE = os.environ.get("MKLTE_BASELINE", "b64e724")


@dataclass
class Measured:
    seconds: float
    peak_bytes: int
    output: Any

    @property
    def k(self) -> list[float]:
        return [value["k"] for value in self.output["eigenvalues"]]


def measure(command: list[str], environment: dict[str, str] | None = None) -> Measured:
    """Runs a command that prints JSON."""
    start = time.perf_counter()
    with subprocess.Popen(command, stdout=subprocess.PIPE, env=os.environ | (environment or {})) as process:
        assert process.stdout
        text = process.stdout.read()
        _, status, usage = os.wait4(process.pid, 0)
        process.returncode = os.waitstatus_to_exitcode(status)
    if process.returncode != 0:
        sys.exit(f"exit code {process.returncode} from: {' '.join(command)}")
    return Measured(time.perf_counter() - start, usage.ru_maxrss * 1024, json.loads(text))


class Bench:
    def __init__(self, program: str, probe: str, checkout: str) -> None:
        self.program, self.probe, self.checkout = program, probe, checkout

    def baseline(self) -> "Bench":
        """The program of an earlier commit, built once."""
        folder = Path(f"baseline-{BASELINE}").absolute()
        if not folder.exists():
            archive = subprocess.run(["git", "archive", BASELINE], cwd=self.checkout, check=True, capture_output=True)
            folder.mkdir()
            subprocess.run(["tar", "x"], cwd=folder, input=archive.stdout, check=True)
        program = str(folder / "scripts" / "mklte")
        subprocess.run([program, "doctor"], check=True, stdout=subprocess.DEVNULL)
        return Bench(program, self.probe, self.checkout)

    def solve(self, *options: str, environment: dict[str, str] | None = None) -> Measured:
        return measure([self.program, "solve", "--json", "--quiet", *options], environment)

    def gmsh_ball(self, size: float, *options: str) -> str:
        """An unstructured ball as an ASCII file, kept between runs."""
        mesh = Path(f"ball-{size}.msh")
        if not mesh.exists():
            Path("ball.geo").write_text('SetFactory("OpenCASCADE");\nSphere(1) = {0, 0, 0, 1};\n')
            sizes = ["-clmin", str(size), "-clmax", str(size)]
            subprocess.run(["gmsh", "-3", "ball.geo", *sizes, *options, "-v", "0", "-o", "new.msh"], check=True)
            Path("new.msh").rename(mesh)
        return str(mesh)

    def peers(self) -> None:
        library = measure([self.program, "doctor", "--json"]).output["library"]["detail"].rpartition(" (from ")[0]
        for size, names in ((SMALL_SIZE, ["slepc", "scipy+mkl", "scipy"]), (LARGE_SIZE, ["slepc", "scipy+mkl"])):
            problem = ["--mesh", self.gmsh_ball(size), "-A", "11"]
            measure([self.program, "export", "--json", "--quiet", *problem, "--out", "pencil.h5"])
            runs = {solver: self.solve(*problem, "--solver", solver) for solver in ("auto", "pardiso")}
            peer = [sys.executable, str(Path(__file__).with_name("peer.py"))]
            for name in names:
                runs[name] = measure([*peer, name, "pencil.h5", str(PEER_SHIFT)], {"MKL_LIBRARY": library})
            Path("pencil.h5").unlink()

            slepc, auto = runs["slepc"], runs["auto"]
            print(f"\nGmsh ball, A5, {auto.output['unknowns']:,} unknowns; auto took {auto.output['solver']}")
            print(f"{'':9} {'seconds':>8} {'GiB':>6} {'speed/SLEPc':>12} {'memory/SLEPc':>13} {'k differs by':>13}")
            for name, run in runs.items():
                gap = max(abs(theirs / ours - 1) for ours, theirs in zip(auto.k, run.k, strict=True))
                print(f"{name:9} {run.seconds:8.2f} {run.peak_bytes / GIB:6.2f} {slepc.seconds / run.seconds:12.1f}"
                      f" {run.peak_bytes / slepc.peak_bytes:13.2f} {gap:13.0e}", flush=True)
                if not gap < AGREEMENT:
                    sys.exit(f"{name} disagrees: {run.k} against {auto.k}")

    def direct(self) -> None:
        run = self.solve(*BALL, "--unknowns", "382271", "--solver", "pardiso")
        rates = measure(["dotnet", self.probe, "factor", "382271"]).output
        phases = run.output["seconds"]
        print(f"\nPARDISO on the ball, {run.output['unknowns']:,} unknowns: k1 = {run.k[0]:.5f},"
              f" {run.seconds:.1f} s, {run.peak_bytes / GIB:.2f} GiB")
        print(f"  whole process / analysis and factorization  {run.seconds / phases['factorization']:.2f}")
        setup = phases["mesh"] + phases["assembly"]
        print(f"  meshing and assembly / whole process        {setup / run.seconds:.1%}")
        print(f"  factorization / DGEMM                       {rates['factor'] / rates['dgemm']:.0%}"
              f" ({rates['factor']:.0f} and {rates['dgemm']:.0f} GFLOP/s)", flush=True)

    def kernel(self) -> None:
        rates = measure(["dotnet", self.probe, "kernel", "2907867"]).output
        print(f"\nSparse kernel / memory bandwidth              {rates['sweep'] / rates['triad']:.0%}"
              f" ({rates['sweep']:.1f} and {rates['triad']:.1f} GB/s)", flush=True)

    def threads(self) -> None:
        cores = len(os.sched_getaffinity(0))
        counts = sorted({min(2**power, cores) for power in range(cores.bit_length() + 1)})
        print("\nSpeed-up over one thread, on the ball")
        for solver, unknowns in (("multigrid", "1000000"), ("pardiso", "150000")):
            options = [*BALL, "--unknowns", unknowns, "--solver", solver, "--threads"]
            seconds = [self.solve(*options, str(count)).seconds for count in counts]
            gains = ", ".join(f"{seconds[0] / taken:.2f} on {count}" for count, taken in zip(counts[1:], seconds[1:]))
            print(f"  {solver:9} {int(unknowns):9,} unknowns: {seconds[0]:.1f} s on 1, {gains}", flush=True)

    def serial(self) -> None:
        print(f"\n{'':10} {'unknowns':>10} {'serial':>7} {'bound at 16':>12} {'at 64':>6} {'2 threads':>10}"
              f" {'bytes each':>11} {'with 64':>8}")
        crowd = {"DOTNET_PROCESSOR_COUNT": "64", "MKL_DYNAMIC": "false"}
        problems = {"ball": [*BALL, "--unknowns", "2907867"],
                    "Gmsh ball": ["--mesh", self.gmsh_ball(*MILLION), "-A", "11"]}
        for name, problem in problems.items():
            timed = measure(["dotnet", self.probe, "serial", *problem]).output
            one, two = (self.solve(*problem, "--threads", count) for count in "12")
            many = self.solve(*problem, "--threads", "64", environment=crowd)
            if not one.k == two.k == many.k:
                print(f"{name}: k differs by {max(abs(a / b - 1) for a, b in zip(one.k * 2, two.k + many.k)):.0e}")
            size, (place, seconds) = timed["unknowns"], next(iter(timed["longest"].items()))
            print(f"{name:10} {size:10,} {timed['serial'] / timed['seconds']:7.1%} {timed['at16']:12.1f}"
                  f" {timed['at64']:6.1f} {one.seconds / two.seconds:10.2f} {two.peak_bytes / size:11.0f}"
                  f" {many.peak_bytes / two.peak_bytes:8.2f}")
            print(f"  {one.seconds:.1f} s on 1, {two.seconds:.1f} s on 2; most serial time: {seconds:.2f} s, {place}",
                  flush=True)

    def wide(self) -> None:
        product = measure(["dotnet", self.probe, "wide"]).output
        print(f"\nA sparse product with {product['entries']:,} entries: {product['wrong']} rows are wrong", flush=True)
        if product["wrong"]:
            sys.exit(1)

    def scale(self) -> None:
        print(f"\n{'auto':5} {'unknowns':>10} {'seconds':>8} {'GiB':>6} {'k1':>9}")
        cases = [("disk", "A1", 1000), ("disk", "A1", 702482), ("ball", "A5", 382271), ("ball", "A5", 2907867)]
        runs = [self.solve("--domain", name, "-A", tensor, "--unknowns", str(size)) for name, tensor, size in cases]
        for (name, _, _), run in zip(cases, runs):
            print(f"{name:5} {run.output['unknowns']:10,} {run.seconds:8.2f} {run.peak_bytes / GIB:6.2f}"
                  f" {run.k[0]:9.6f}")
        print(f"  large ball / small ball: time {runs[-1].seconds / runs[-2].seconds:.1f},"
              f" memory {runs[-1].peak_bytes / runs[-2].peak_bytes:.1f}", flush=True)

    def media(self) -> None:
        baseline, size = self.baseline(), ["--unknowns", "400000"]
        cases = [[*BALL, *size], ["--domain", "cube-cavity", "-A", "A8", *size], [*BALL, "--count", "50", *size],
                 ["--domain", "ball", "-A", "1/2", *size], [*BALL, "--accuracy", "1e-6"]]
        print(f"\n{'':52} {'seconds':>8} {BASELINE:>8} {'ratio':>6}")
        for case in cases:
            now, before = self.solve(*case), baseline.solve(*case)
            print(f"{' '.join(case):52} {now.seconds:8.2f} {before.seconds:8.2f} {now.seconds / before.seconds:6.2f}",
                  flush=True)

    def classical(self) -> None:
        print("\nThe ball with A = I and n = 16, over that with A5")
        for size in ("400000", "2907867"):
            usual = self.solve(*BALL, "--unknowns", size)
            run = self.solve("--domain", "ball", "-n", "16", "--unknowns", size)
            print(f"  {run.output['unknowns']:9,} unknowns: {run.seconds:.1f} s, k1 = {run.k[0]:.6f};"
                  f" time {run.seconds / usual.seconds:.2f}, memory {run.peak_bytes / usual.peak_bytes:.2f}",
                  flush=True)

    def python(self) -> None:
        path = os.pathsep.join([f"{self.checkout}/python", *filter(None, [os.environ.get("PYTHONPATH")])])
        script = Path(__file__).with_name("clients.py")
        subprocess.run([sys.executable, "-B", script], env={**os.environ, "PYTHONPATH": path}, check=True)


def main() -> None:
    parts: dict[str, Callable[[Bench], object]] = {
        part.__name__: part for part in (
            Bench.peers, Bench.direct, Bench.kernel, Bench.threads, Bench.serial, Bench.wide, Bench.scale, Bench.media,
            Bench.classical, Bench.python)}
    parts["elastic"] = lambda bench: elastic.run(bench, measure)
    parts["sweep"] = lambda _: subprocess.run(SWEEP, check=True)
    parser = argparse.ArgumentParser(prog="scripts/bench", description=__doc__)
    parser.add_argument("--program", required=True, help=argparse.SUPPRESS)
    parser.add_argument("--probe", required=True, help=argparse.SUPPRESS)
    parser.add_argument("--checkout", required=True, help=argparse.SUPPRESS)
    parser.add_argument("parts", nargs="*", metavar="PART", help=", ".join(parts))
    arguments = parser.parse_args()
    if unknown := set(arguments.parts) - set(parts):
        parser.error(f"no part is named {unknown.pop()}; choose from {', '.join(parts)}")
    for name in arguments.parts or parts:
        parts[name](Bench(arguments.program, arguments.probe, arguments.checkout))


if __name__ == "__main__":
    main()
