"""The functions of the package."""

from __future__ import annotations

import warnings
from typing import Any, Callable, Literal, Union, overload

import numpy as np

from ._errors import SolverWarning
from ._exchange import exchange
from ._progress import Display, Progress
from ._results import Forecast, Matrices, PathName, Result, matrices_of, result_of
from ._studies import Fit, Sweep, fit_of, sweep_of

ProgressChoice = Union[bool, Callable[[Progress], object], None]


@overload
def solve(problem: PathName | None = None, *, dry_run: Literal[False] | None = None, progress: ProgressChoice = None,
          **settings: Any) -> Result: ...


@overload
def solve(problem: PathName | None = None, *, dry_run: Literal[True], progress: ProgressChoice = None,
          **settings: Any) -> Forecast: ...


def solve(problem: PathName | None = None, *, dry_run: bool | None = None, progress: ProgressChoice = None,
          **settings: Any) -> Result | Forecast:
    """Finds transmission eigenvalues and their modes.

        result = mklte.solve(domain="disk", index=16, accuracy=1e-6)
        result = mklte.solve(mesh=(points, cells), tensor=numpy.diag([1/2, 1/8]), order=2)
        result = mklte.solve(mesh="part.msh", index={"core": 16, "shell": "4 + x"}, count=10)

    Every option of the command `mklte solve` is a keyword, with _ for -. Give a domain or a mesh, and a medium.

    The body:
        domain: "disk" (radius 1/2), "square", "lshape", "ring", "ball" (radius 1), "cube", "cube-cavity" or
            "cube-drilled". Its mesh has about `unknowns` unknowns (default 10000), or edges of length `size`.
        mesh: Triangles or tetrahedra, straight or curved: (points, cells), (points, cells, regions) with a region
            number for each cell, a meshio mesh, an earlier result, or the path of a mesh file. A .geo, STEP or STL file
            is meshed by gmsh, with edges of length `size`. Points and cells may be rows or columns. Nodes count from
            0, or from 1 if the largest is the number of points.
        omit: A region to leave out, such as the air around the body, or a list of them.
        refine: Halve every edge so many times.
        coincident: What to do with separate nodes at one point: "refuse" (default), "merge", or "keep" as a crack.

    The medium. On the boundary A - I must be definite, or else A = I with n - 1 of one sign:
        tensor: A, default 1. A number, a diagonal, a symmetric matrix, or the paper's "A1" to "A8".
        index: n, default 1. A number.
            Each of the two may also be
            - a formula in x, y, z, r and parameters, such as "4 + a*x^2", or [["2 + x", 0], [0, "b"]];
            - a dict by region name or number, such as {"core": 16, 2: "n"}, where a region left out has 1;
            - an array with a number, a diagonal or a matrix for each cell of the mesh that you gave;
            - a function f(x, y) or f(x, y, z). It is quickest if it takes arrays. It cannot have parameters.
        regions: Media by region that take the place of those, such as {"core": {"tensor": 1/8, "index": 2}}.
        background_tensor, background_index: The medium of v, in the place of I and 1. Not by region.
        conductivity: A number or a formula eta on the boundary, where the flux of w then exceeds that of v by eta v.
        physics: "elastic" for a solid, in plane strain or in 3D; k is then the angular frequency. It takes `lame`, the
            pair (lambda, mu), and `density` in the forms of `tensor` and `index`, and so `background_lame` and
            `background_density`. Densities default to 1, and one pair of Lame constants alone holds for both.
        parameters: Values for the names in formulas and in a .geo script, such as {"a": 0.5}.

    The eigenvalues:
        count: How many of the smallest real k, with multiplicity. Default 6.
        range: Instead, every real k in (low, high).
        near: Instead, the `count` nearest to this number, real or complex.
        complex: True for the complex k too, with moduli in the range searched.
        derivatives: True for dk/dp, for each parameter p of the medium.
        order: Of the elements, 1 (default) to 4. Order 1 gives two or three digits; see `mesh_error` in the result.
        accuracy: Choose order and mesh so that the relative error of every k is under this.

    The work:
        pencil: "two-field" (default), or the paper's "deflated" and "undeflated".
        solver: "auto" (default), "pardiso", "multigrid" or "out-of-core", with its files in `scratch`.
        method, tolerance, verify: "lanczos" or "arnoldi"; the bound on residuals; True to check the count.
        threads, memory: Limits, such as 4 and "16G". By default what the machine has.
        matrices: True to keep the matrices and their eigenvectors.
        out: An HDF5 file to save the result in.
        problem: A TOML problem file with the same settings. Keywords override it.
        dry_run: True for a `Forecast` of memory and time in place of a result.
        progress: By default a call shows it on standard error after a second. True shows it at once, False (or
            `quiet=True`) never, and a function gets each `Progress` instead.

    Returns:
        A `Result`, with `k`, the modes `w` and `v` at its `points`, and `plot()`. If it is not `complete`, it holds
        what was found, and there is a `SolverWarning`.

    Raises:
        ValueError: The input is wrong. The message has the place, the cause and the remedy.
        ResourceError: The machine lacks memory, disk space or gmsh.
        WorkerError: The program was killed or has failed.
    """
    kind, answer = _call("solve", problem, progress, {**settings, "dry_run": dry_run})
    return Forecast(**answer) if kind == "forecast" else result_of(answer)


def matrices(problem: PathName | None = None, *, progress: ProgressChoice = None, **settings: Any) -> Matrices:
    """Gives the sparse matrices of K x = k^2 M x, without solving.

        K, M = mklte.matrices(domain="disk", tensor="A1", pencil="deflated")

    It takes the keywords of `solve` for the body and the medium, with `order`, `pencil`, `threads` and `memory`, and:
        blocks: True for the paper's named blocks too. The mesh then keeps the solver's numbering.
        out: A file to export them to: .h5, .mat, .mtx or .petsc.

    Returns:
        `Matrices`: a pair of SciPy CSR matrices, whose attributes say what each unknown is.
    """
    return matrices_of(_call("matrices", problem, progress, settings)[1])


def sweep(problem: PathName | None = None, *, progress: ProgressChoice = None, **settings: Any) -> Sweep:
    """Solves over a range or a grid of parameter values, and follows the branches.

        sweep = mklte.sweep(domain="disk", index="n", vary={"n": (4, 12, 9)}, order=4, unknowns=900)
        sweep.parameters["n"], sweep.k[:, 0], sweep.plot()

    It takes the keywords of `solve`, and:
        vary: For each parameter a tuple (low, high, points) with both ends included, or an evenly spaced array.
        plot: A .png or .svg file to draw the branches in.

    Returns:
        A `Sweep`.
    """
    return sweep_of(_call("sweep", problem, progress, settings)[1])


def fit(problem: PathName | None = None, *, progress: ProgressChoice = None, **settings: Any) -> Fit:
    """Finds the parameters of a medium from measured eigenvalues. It needs bounds, but no starting guess.

        problem = dict(mesh="layered-disk.msh", order=3, index={"core": "n", "shell": 4})
        fit = mklte.fit(**problem, unknown={"n": (5, 30)}, measured=[3.068, 3.351, 4.080], noise=2e-4)
        best = fit.solutions[0]
        print(best.parameters["n"], "+-", best.uncertainty["n"])
        mklte.solve(**problem, parameters=best.parameters).plot("fitted.png")

    It takes the keywords of `solve`, apart from those that choose eigenvalues. Give an `order` or an `accuracy` that
    brings the error of the mesh below the noise. Write the medium as a formula in the unknowns, and add:
        unknown: For each parameter to find, its bounds (low, high).
        measured: The real eigenvalues k, or a text file with a column of them.
        noise: Their relative standard deviation. By default half a unit of the last digit of each; give them as texts
            if a last digit is 0.
        match: The data are the first eigenvalues, each once ("distinct", the default), the first with their copies
            ("all", as in `result.k`), or any of those in their range ("some").

    Returns:
        A `Fit`. If nothing fits, its `solutions` are empty, `closest` has the best try, and there is a `SolverWarning`.
    """
    return fit_of(_call("fit", problem, progress, settings)[1])


def load(path: PathName) -> Result | Sweep:
    """Reads the HDF5 file of a solve or of a sweep, whether Python or the command `mklte` wrote it."""
    kind, answer = _call("load", None, False, {"path": path})
    answer["file"] = np.fromfile(path, np.uint8)
    return sweep_of(answer) if kind == "sweep" else result_of(answer)


def _call(verb: str, problem: PathName | None, progress: ProgressChoice, settings: dict[str, Any]) -> tuple[str, Any]:
    is_quiet = settings.get("quiet") and not callable(progress)
    kind, answer = exchange(verb, {"problem": problem, **settings}, Display(False if is_quiet else progress))
    shortfall = [f"The result is incomplete. {answer['reason']}"] if answer.get("reason") else []
    for message in answer["warnings"] + shortfall:
        warnings.warn(message, SolverWarning, stacklevel=3)
    return kind, answer
