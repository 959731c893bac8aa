"""The keywords of each call, what it gives, and the manual's examples."""

import contextlib
import io
import os
import pickle
import re
import runpy
import tempfile
import unittest
from pathlib import Path
from typing import Any

import numpy as np
from numpy.testing import assert_allclose, assert_array_equal
from scipy.sparse.linalg import LinearOperator, eigs, splu

import mklte
from references import CLASSICAL_K, DATA, DISK_K, ROOT, arrays, discrete_k, gap_to_first_disk_mode

QUARTIC_DISK: dict[str, Any] = {"domain": "disk", "order": 4, "unknowns": 400}
PNG = b"\x89PNG"


class CallTests(unittest.TestCase):
    def setUp(self) -> None:
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.addCleanup(os.chdir, os.getcwd())
        os.chdir(folder.name)

    def test_complex_eigenvalues_and_derivatives(self) -> None:
        exact = 3.8280483142 + 1.6476508936j
        near = mklte.solve(**QUARTIC_DISK, tensor=0.25, near=exact, count=1)
        assert_allclose(near.complex_k[:1], [exact], rtol=1e-3)
        self.assertEqual((near.w.shape, near.complex_w.shape[1]), ((0, len(near.points)), len(near.points)))
        self.assertGreater(abs(near.complex_w[0].imag).max(), 0.01)

        def solve_at(n: float) -> mklte.Result:
            return mklte.solve(**QUARTIC_DISK, index="n", parameters={"n": n}, range=(1, 2.2), derivatives=True)

        assert_allclose(solve_at(16).derivatives["n"], (solve_at(16.01).k - solve_at(15.99).k) / 0.02, rtol=1e-4)

    def test_the_matrices_have_the_reference_eigenvalue_and_name_the_given_nodes(self) -> None:
        points, cells, _ = arrays("disk.msh")
        pencil = mklte.matrices(mesh=(points, cells), tensor="A1")
        K, M = pencil
        factor = splu((K - 34 * M).tocsc())
        values, vectors = eigs(LinearOperator(K.shape, lambda x: factor.solve(M @ x)), 1, v0=np.ones(K.shape[0]))
        assert_allclose(np.sqrt(34 + 1 / values.real), discrete_k("disk.msh", "A1", 1), rtol=1e-8)
        is_w = pencil.unknown_field == pencil.field_names.index("w")
        self.assertLess(gap_to_first_disk_mode(vectors[is_w, 0].real, points[pencil.unknown_index[is_w]]), 0.03)

        blocks = mklte.matrices(mesh=(points, cells), tensor="A1", pencil="deflated", blocks=True).blocks
        self.assertEqual(blocks["G"].shape, (2 * len(cells), len(points)))

    def test_a_sweep_is_drawn_saved_and_loaded(self) -> None:
        with self.assertWarnsRegex(mklte.SolverWarning, "skipped"):
            grid = mklte.sweep(**QUARTIC_DISK, index="n", vary={"n": np.array([1, 16])}, count=1)
        self.assertEqual(grid.status, ["skipped", "converged"])

        sweep = mklte.sweep(**QUARTIC_DISK, index="n", vary={"n": (14, 16, 3)}, count=2)
        assert_array_equal(sweep.parameters["n"], [14, 15, 16])
        assert_allclose(sweep.k[-1], CLASSICAL_K, rtol=1e-4)
        assert_allclose(sweep.branches[-1, :2], CLASSICAL_K, rtol=1e-4)
        self.assertEqual(sweep.plot().data[:4], PNG)
        sweep.save("sweep.h5")
        assert_array_equal(mklte.load("sweep.h5").k, sweep.k)

    def test_a_result_is_drawn_and_saved_after_pickling(self) -> None:
        result = pickle.loads(pickle.dumps(mklte.solve(**QUARTIC_DISK, tensor="A1", count=1, matrices=True)))
        (K, M), x = result.matrices, result.eigenvectors[0]
        assert_allclose(x @ K @ x / (x @ M @ x), DISK_K**2, rtol=1e-3)
        self.assertEqual(result.plot(field="w")._repr_png_()[:4], PNG)
        result.plot("a spectrum.svg", spectrum=True)
        result.save("modes.vtu")
        self.assertEqual(sorted(os.listdir()), ["a spectrum.svg", "modes.vtu"])
        with self.assertRaisesRegex(ValueError, "^'mode' 2: this result holds modes 1 to 1"):
            result.plot(mode=2)

    def test_a_file_of_the_first_release_loads_with_its_warning(self) -> None:
        with self.assertWarnsRegex(mklte.SolverWarning, "incomplete") as caught:
            result = mklte.load(DATA / "release-1" / "incomplete.h5")
        self.assertFalse(result.complete)
        self.assertEqual(caught.filename, __file__)

    def test_an_incomplete_result_says_so(self) -> None:
        with self.assertWarnsRegex(mklte.SolverWarning, "incomplete"):
            result = mklte.solve(domain="square", unknowns=30, tensor="A1", count=200)
        self.assertFalse(result.complete)
        self.assertLess(len(result.k), 200)
        self.assertNotIn("--", result.reason or "--")

    def test_keywords_override_a_problem_file(self) -> None:
        result = mklte.solve(
            ROOT / "examples" / "layered-disk.toml", mesh=DATA / "meshes" / "layered-disk.msh", order=1, count=2,
            regions={"core": {"tensor": 1}})
        assert_allclose(result.k, discrete_k("layered-disk.msh", "core=1 shell=A1", 2), rtol=1e-8)

    def test_a_forecast_counts_the_unknowns(self) -> None:
        self.assertEqual(mklte.solve(mesh=arrays("disk.msh"), tensor="A1", dry_run=True).unknowns, 759)

    def test_progress_goes_to_a_function_or_to_standard_error(self) -> None:
        reports: list[mklte.Progress] = []
        with contextlib.redirect_stderr(io.StringIO()) as errors:
            mklte.solve(**QUARTIC_DISK, index=16, count=1, progress=reports.append)
            self.assertEqual(errors.getvalue(), "")
            mklte.solve(**QUARTIC_DISK, index=16, count=1, progress=True)
        self.assertLessEqual({"mesh", "assembly", "eigensolve"}, {report.phase for report in reports})
        self.assertIn("eigensolve", errors.getvalue())

    def test_bad_keywords_are_refused_in_terms_of_keywords(self) -> None:
        cases: list[tuple[Any, dict[str, Any], str]] = [
            (mklte.solve, {"domain": None}, r'\(domain="disk"\)'),
            (mklte.solve, {"tensor": None}, r"\(tensor=11\)"),
            (mklte.solve, {"tensor": "a", "unknowns": 1e3}, 'parameters={"a": …}'),
            (mklte.sweep, {"tensor": "a"}, r'vary={"n": \(2, 20, 100\)}'),
            (mklte.solve, {"oder": 2}, "no keyword 'oder'. Did you mean 'order'"),
            (mklte.solve, {"order": 2.5}, "^order: '2.5' is not a whole number"),
            (mklte.solve, {"vary": {"a": (1, 2, 3)}}, "belongs to sweep"),
            (mklte.solve, {"mesh": arrays("disk.msh")}, "exclude each other"),
            (mklte.solve, {"out": "absent/result.h5"}, "absent"),
            (mklte.solve, {"count": object()}, "^count: .* does not fit"),
            (mklte.sweep, {"tensor": "a", "vary": {"a": [2, 3, 4]}}, "may be three values"),
            (mklte.sweep, {"tensor": "a", "vary": {"a": np.array([2, 3, 5])}}, "not evenly spaced"),
            (mklte.fit, {"tensor": "a", "unknown": {"a": (2, 3)}, "measured": []}, "^measured: it is empty"),
        ]
        for call, settings, complaint in cases:
            with self.subTest(complaint), self.assertRaisesRegex(ValueError, complaint):
                call(**{"domain": "disk", "tensor": 2, **settings})
        with self.assertRaises(mklte.ResourceError):
            mklte.solve(domain="ball", tensor=11, unknowns=10**8, memory="1G")

    def test_the_example_reproduces_its_table(self) -> None:
        with contextlib.redirect_stdout(io.StringIO()) as printed:
            runpy.run_path(str(ROOT / "examples" / "paper_table.py"))
        table = np.loadtxt(printed.getvalue().splitlines(), skiprows=1, usecols=(1, 2))
        assert_array_equal(table[:, 0], [5.2987, 4.3867, 3.5816, 3.6105])
        assert_allclose(table[:, 1], table[:, 0], rtol=1e-4)

    def test_the_README_leads_to_a_fitted_index_and_a_picture(self) -> None:
        os.symlink(ROOT / "examples", "examples")
        names: dict[str, Any] = {}
        with contextlib.redirect_stdout(io.StringIO()):
            for code in re.findall(r"```python\n(.*?)```", (ROOT / "README.md").read_text("utf-8"), re.DOTALL):
                exec(code.replace("accuracy=1e-6", "unknowns=500"), names)
        assert_allclose(names["best"].parameters["n"], 16, rtol=2e-3)
        self.assertEqual(Path("fitted.png").read_bytes()[:4], PNG)

    def test_the_version_is_that_of_the_program(self) -> None:
        self.assertIn(f"<Version>{mklte.__version__}</Version>", (ROOT / "Directory.Build.props").read_text())
