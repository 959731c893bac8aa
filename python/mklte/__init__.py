"""Transmission eigenvalues of anisotropic media and elastic solids in 2D and 3D.

These are the wavenumbers k at which  div(A grad w) + k^2 n w = 0  and  div grad v + k^2 v = 0  have solutions in a
body that agree on its boundary in value and in flux. A is the `tensor` of the medium and n its `index`. Other
backgrounds, conductive boundaries and elastic waves are keywords of the same calls.

    import mklte

    result = mklte.solve(domain="ball", tensor=11, accuracy=1e-4)
    result.k                                  # the six smallest real eigenvalues
    result.plot("mode.png")                   # in a notebook, just result.plot()

Your own mesh, with a region number for each cell and an unknown index in region 1:

    problem = dict(mesh=(points, cells, tags), order=3, index={1: "n", 2: 4})
    fit = mklte.fit(**problem, unknown={"n": (5, 30)}, measured=[3.068, 3.351], noise=1e-3)
    mklte.solve(**problem, parameters=fit.solutions[0].parameters).plot("fitted.png")

`help(mklte.solve)` lists the keywords that all calls share. The others are `matrices`, `sweep`, `fit` and `load`.
Bad input raises a ValueError. What deserves caution, such as an incomplete list, gives a SolverWarning.

The work is done by the program `mklte`, in a process that stays alive between calls and ends with Python.
"""

from ._calls import fit, load, matrices, solve, sweep
from ._errors import ResourceError, SolverWarning, WorkerError
from ._progress import Progress
from ._results import Forecast, Matrices, Picture, Result
from ._studies import Fit, FitSolution, Sweep

__version__ = "1.0.0"

__all__ = [
    "solve", "matrices", "sweep", "fit", "load",
    "Result", "Matrices", "Sweep", "Fit", "FitSolution", "Forecast", "Picture", "Progress",
    "SolverWarning", "ResourceError", "WorkerError",
]

# Tracebacks are to name these as users import them.
SolverWarning.__module__ = ResourceError.__module__ = WorkerError.__module__ = __name__
