"""What `sweep` and `fit` give."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ._results import PathName, Picture, Stored


@dataclass(frozen=True, eq=False, repr=False)
class Sweep(Stored):
    """The eigenvalues at each point of a sweep. A table has a row for each point, and NaN where that has no entry.

    Attributes:
        parameters: For each varied parameter its value at each point. On a grid the last changes fastest.
        k: The real eigenvalues [point, eigenvalue], ascending in each row.
        branches: With one parameter, the complex k [point, branch]. A branch follows its mode through crossings and
            off the real axis; a conjugate pair is two branches.
        mesh_error, error_estimate, residual, derivatives: As in a `Result`, with a row for each point.
        complex_k, complex_error_estimate, complex_residual, complex_derivatives: The same for complex eigenvalues.
        searched: For each point, the two k between which its list is complete.
        status, reasons: For each point "converged", "incomplete" or "skipped" (its medium is not valid), and why.
        complete: False if a point is incomplete. `reason` then says why.
        warnings, seconds, problem: As in a `Result`.
    """

    parameters: dict[str, np.ndarray]
    k: np.ndarray
    branches: np.ndarray
    mesh_error: np.ndarray
    error_estimate: np.ndarray
    residual: np.ndarray
    derivatives: dict[str, np.ndarray]
    complex_k: np.ndarray
    complex_error_estimate: np.ndarray
    complex_residual: np.ndarray
    complex_derivatives: dict[str, np.ndarray]
    searched: np.ndarray
    status: list[str]
    reasons: list[str]
    complete: bool
    reason: str | None
    warnings: list[str]
    seconds: float
    problem: str

    def plot(self, out: PathName | None = None) -> Picture:
        """Draws k against the parameter. The picture shows in a notebook; `out` is a .png or .svg file to write."""
        return self._draw(out)

    def __repr__(self) -> str:
        return f"Sweep(parameters={list(self.parameters)}, k=\n{self.k}, complete={self.complete})"


@dataclass(frozen=True, eq=False)
class FitSolution:
    """One set of values for the unknown parameters, and how well it matches the data.

    Attributes:
        parameters: The values, by name. Give them to `solve` as `parameters` to get the modes.
        uncertainty: One standard deviation of each, absolute, from the noise of the data.
        mesh_uncertainty: How far the error of the mesh may have moved each. It comes on top.
        undetermined: The parameters for which other values within the bounds fit as well.
        k, differences: For each datum its eigenvalue, and their relative difference.
        misfit: The root mean square of the differences.
        mesh_error: The largest relative error that the mesh is likely to leave in `k`.
    """

    parameters: dict[str, float]
    uncertainty: dict[str, float]
    mesh_uncertainty: dict[str, float] = field(repr=False)
    undetermined: list[str] = field(repr=False)
    k: np.ndarray = field(repr=False)
    differences: np.ndarray = field(repr=False)
    misfit: float
    mesh_error: float


@dataclass(frozen=True, eq=False)
class Fit:
    """What `fit` found.

    Attributes:
        solutions: Each distinct `FitSolution`, the best first. Empty if nothing within the bounds fits.
        closest: If nothing fits, what came nearest.
        measured, noise: The data, and the relative error that each was taken to have.
        complete: False if nothing fits, or the accuracy was not reached. `reason` then says why.
        warnings, seconds: As in a `Result`.
    """

    solutions: list[FitSolution]
    closest: FitSolution | None
    measured: np.ndarray = field(repr=False)
    noise: np.ndarray = field(repr=False)
    complete: bool
    reason: str | None = field(repr=False)
    warnings: list[str] = field(repr=False)
    seconds: float = field(repr=False)


def sweep_of(answer: dict[str, Any]) -> Sweep:
    """From the worker's answer."""
    return Sweep(answer.pop("file").tobytes(), **answer)


def fit_of(answer: dict[str, Any]) -> Fit:
    """From the worker's answer."""
    solutions, closest = answer.pop("solutions"), answer.pop("closest")
    return Fit([FitSolution(**each) for each in solutions], closest and FitSolution(**closest), **answer)
