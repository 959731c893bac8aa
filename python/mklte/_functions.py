"""Evaluates a medium that is a Python function, at the points that the worker asks for."""

from __future__ import annotations

import inspect
from typing import Any, Callable

import numpy as np

# With more points than a tensor has rows or entries, the axis of the points can be told from the others.
_FEWEST_POINTS = 10

# Arrays and single numbers may be rounded differently, even in single precision.
_AGREEMENT = 1e-6


class MediumFunction:
    """A function of x, y and perhaps z, or of one point. It is given whole arrays if it can take them."""

    def __init__(self, function: Callable[..., Any], place: str) -> None:
        self._function, self._place = function, place
        self._required = _required_arguments(function)
        self._layouts: list[Callable[[np.ndarray], np.ndarray]] = [np.copy]
        if self._required == 1:
            self._layouts.append(lambda coordinates: coordinates.T.copy())

    def __call__(self, coordinates: np.ndarray) -> np.ndarray:
        """The values [points, ...] at the coordinates [dimension, points]."""
        if self._required not in (None, 1, len(coordinates), 3):
            names = "x, y" if len(coordinates) == 2 else "x, y, z"
            raise ValueError(f"{self._place}: the function needs {self._required} arguments, but gets {names}.")

        # A function may lack a value at a vertex, which the worker allows.
        with np.errstate(all="ignore"):
            while self._layouts:
                if (values := self._all_at_once(coordinates)) is not None:
                    return values
                self._layouts.pop(0)
            return self._real([self._at(point) for point in coordinates.T])

    def _all_at_once(self, coordinates: np.ndarray) -> np.ndarray | None:
        count = coordinates.shape[1]
        padded = coordinates if count >= _FEWEST_POINTS else np.tile(coordinates, _FEWEST_POINTS)
        try:
            values = self._real(_points_first(self._at(self._layouts[0](padded)), padded.shape[1]))[:count]
        except Exception:
            # If the fault is not that of the arrays, it shows again at the first single point.
            return None
        return values if all(self._agrees(coordinates[:, i], values[i]) for i in {0, count // 2, count - 1}) else None

    def _agrees(self, point: np.ndarray, value: np.ndarray) -> bool:
        """A function that is meant for one point may take arrays and give nonsense, as norm([x, y]) does."""
        try:
            single = self._real(self._at(point.copy()))
        except Exception:
            return True
        if single.size != value.size:
            return False
        return not abs(single.ravel() - value.ravel()).max() > _AGREEMENT * abs(single).max()

    def _at(self, coordinates: np.ndarray) -> Any:
        if self._required == 1:
            return self._function(coordinates)
        needs_zero = self._required == 3 and len(coordinates) == 2
        return self._function(*coordinates, *([0 * abs(coordinates[0])] if needs_zero else []))

    def _real(self, values: Any) -> np.ndarray:
        array = np.asarray(values)
        if array.dtype.kind not in "biuf":
            raise ValueError(f"{self._place}: the function gives {array.flat[0]!r}, where a real number is needed.")
        return array.astype(float)


def _required_arguments(function: Callable[..., Any]) -> int | None:
    """None if it takes as many as it is given, or does not tell."""
    if isinstance(function, np.ufunc):
        return function.nin
    try:
        parameters = inspect.signature(getattr(function, "pyfunc", function)).parameters.values()
    except (TypeError, ValueError):
        return None
    positional = [each for each in parameters if each.kind in (each.POSITIONAL_ONLY, each.POSITIONAL_OR_KEYWORD)]
    if any(each.kind == each.VAR_POSITIONAL for each in parameters):
        return None

    # In f(x, y, z=0) the default is for the plane. In f(x, y, a=2) it is no coordinate.
    return sum(each.default is each.empty or each.name in ("y", "z") for each in positional)


def _points_first(values: Any, count: int) -> np.ndarray:
    """Values whose first or last axis is that of the points. In lists, numbers may stand among arrays."""
    def entries(part: Any) -> Any:
        return [entries(each) for each in part] if isinstance(part, (list, tuple)) else np.broadcast_to(part, count)

    is_nested = isinstance(values, (list, tuple)) and len(values) != count
    array = np.asarray(entries(values) if is_nested else values)
    return array if len(array) == count else np.moveaxis(array, array.shape.index(count), 0)
