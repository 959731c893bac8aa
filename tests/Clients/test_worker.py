"""The life of the worker: kills, interrupts, threads and forks. Each new one costs seconds, so tests share them."""

import multiprocessing
import os
import signal
import subprocess
import sys
import tempfile
import threading
import time
import unittest
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any, Callable

from numpy.testing import assert_allclose

import mklte
from references import arrays, discrete_k

DISK = arrays("disk.msh")[:2]
EXPECTED = [discrete_k("disk.msh", tensor, 1) for tensor in ("A1", "A2")]
LONG: dict[str, Any] = {"domain": "ball", "tensor": 11, "unknowns": 100_000, "solver": "pardiso", "count": 200}


def first_k(tensor: str, **settings: Any) -> list[float]:
    return list(mklte.solve(mesh=DISK, tensor=tensor, count=1, **settings).k)


def children(parent: int) -> set[int]:
    def parent_of(process: Path) -> int:
        try:
            return int((process / "stat").read_text().rpartition(")")[2].split()[1])
        except OSError:
            return 0

    return {int(process.name) for process in Path("/proc").glob("[0-9]*") if parent_of(process) == parent}


def is_running(process: int) -> bool:
    try:
        return Path(f"/proc/{process}/stat").read_text().rpartition(")")[2].split()[0] != "Z"
    except OSError:
        return False


def wait_until(condition: Callable[[], bool]) -> None:
    """The limit only keeps a broken test from hanging."""
    deadline = time.monotonic() + 300
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


def kill_workers(_: object = None) -> None:
    for worker in children(os.getpid()):
        os.kill(worker, signal.SIGKILL)


class WorkerTests(unittest.TestCase):
    def test_one_worker_serves_a_loop_and_outlives_bad_input(self) -> None:
        first_k("A1")
        workers = children(os.getpid())
        self.assertRaises(ValueError, first_k, "A9")
        assert_allclose(first_k("A2"), EXPECTED[1], rtol=1e-8)
        self.assertEqual(children(os.getpid()), workers)

    def test_threads_and_a_forked_pool_give_right_values(self) -> None:
        both_are_solving = threading.Barrier(2, timeout=300)

        def solve_beside_another(tensor: str) -> list[float]:
            waits = [both_are_solving.wait]
            return first_k(tensor, progress=lambda _: waits and waits.pop()())

        with ThreadPoolExecutor(2) as threads:
            assert_allclose(list(threads.map(solve_beside_another, ["A1", "A2"] * 2)), EXPECTED * 2, rtol=1e-8)

        workers = children(os.getpid())
        with multiprocessing.get_context("fork").Pool(2) as pool:
            assert_allclose(pool.map(first_k, ["A1", "A2"] * 2, chunksize=1), EXPECTED * 2, rtol=1e-8)
            theirs = {worker for child in children(os.getpid()) - workers for worker in children(child)}
        self.assertTrue(theirs)
        wait_until(lambda: not any(map(is_running, theirs)))
        assert_allclose(first_k("A1"), EXPECTED[0], rtol=1e-8)
        self.assertEqual(children(os.getpid()), workers)

    def test_when_a_worker_is_killed_or_interrupted_the_next_call_works(self) -> None:
        with self.assertRaisesRegex(mklte.WorkerError, "was killed"):
            mklte.solve(**LONG, progress=kill_workers)

        # Any other worker died while it was idle, which is no error.
        with self.assertRaises(KeyboardInterrupt):
            mklte.solve(**LONG, progress=lambda _: signal.raise_signal(signal.SIGINT))
        self.assertEqual(children(os.getpid()), set())

        with self.assertRaises(ZeroDivisionError):
            mklte.matrices(mesh=DISK, index=lambda x, y: 1 // 0)
        assert_allclose(first_k("A1"), EXPECTED[0], rtol=1e-8)

    def test_a_killed_python_leaves_no_process_and_no_file(self) -> None:
        script = f"import mklte; mklte.solve(**{LONG}, out='ball.h5', progress=lambda _: print(flush=True))"
        with tempfile.TemporaryDirectory() as folder:
            environment = {**os.environ, "TMPDIR": folder}
            with subprocess.Popen([sys.executable, "-c", script], cwd=folder, env=environment,
                                  stdout=subprocess.PIPE) as python:
                assert python.stdout and python.stdout.readline()
                (worker,) = children(python.pid)
                python.kill()
            wait_until(lambda: not is_running(worker))
            self.assertEqual(os.listdir(folder), [])
