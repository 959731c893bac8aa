"""Turns keywords into texts, arrays, lists and tables. What they mean is for the worker to say."""

from __future__ import annotations

import numbers
import os
from collections.abc import Mapping
from typing import Any

import numpy as np

from . import _meshes
from ._functions import MediumFunction

_REAL_KINDS = "iuf"


class Settings:
    """The keywords of one call as the worker takes them, and the functions among them."""

    def __init__(self, keywords: dict[str, Any]) -> None:
        self.functions: list[MediumFunction] = []
        given = {name: value for name, value in keywords.items() if value is not None}
        if hasattr(mesh := given.get("mesh"), "cell_data"):
            given = {name: _meshes.of_domain_cells(value, mesh) for name, value in given.items()}
        if mesh is not None:
            given["mesh"] = _meshes.parts(mesh)
        if isinstance(given.get("vary"), Mapping):
            given["vary"] = {name: _sweep_axis(name, values) for name, values in given["vary"].items()}
        if getattr(given.get("measured"), "dtype", None) == np.float32:
            # Their last digits say how exact they are, and a double would have eight more.
            given["measured"] = [str(value) for value in np.ravel(given["measured"])]
        self.values = {name: self._plain(value, name) for name, value in given.items()}

    def _plain(self, value: Any, place: str) -> Any:
        if isinstance(value, (str, bytes, os.PathLike)):
            return os.fsdecode(value)
        if isinstance(value, (bool, np.bool_)):
            return "true" if value else "false"
        if isinstance(value, numbers.Number):
            return str(value).removesuffix(".0")
        if isinstance(value, Mapping):
            return {str(name): self._plain(entry, place) for name, entry in value.items() if entry is not None}
        if callable(value):
            self.functions.append(MediumFunction(value, place))
            return {"#function": str(len(self.functions) - 1)}
        if isinstance(value, (list, tuple, set, range)) or hasattr(value, "__array__"):
            return self._several(value, place)
        raise ValueError(f"{place}: this {type(value).__name__} does not fit here. Give a number, an array or a text.")

    def _several(self, value: Any, place: str) -> Any:
        if np.ma.is_masked(value):
            raise ValueError(f"{place}: some entries are masked. Give every one a value.")
        try:
            array = np.asarray(value)
        except ValueError:
            return [self._plain(entry, place) for entry in value]
        if array.dtype.kind in _REAL_KINDS or (array.dtype.kind == "b" and array.ndim):
            return array
        if array.ndim == 0 and not isinstance(value, set):
            return self._plain(array.item(), place)
        if array.dtype.kind == "c":
            raise ValueError(f"{place}: the values are complex, and must be real.")
        return [self._plain(entry, place) for entry in (array if hasattr(value, "__array__") else value)]


def _sweep_axis(name: str, values: Any) -> Any:
    """(low, high, points), also from the evenly spaced values themselves."""
    if not isinstance(values, (list, range, np.ndarray)) or len(values) == 0:
        return values
    listed = np.asarray(values, float).ravel()
    axis = (listed[0], listed[-1], len(listed))
    is_even = np.allclose(listed, np.linspace(*axis), rtol=0, atol=1e-7 * abs(listed).max())
    may_be_axis = isinstance(values, list) and len(values) == 3 and listed[2].is_integer() and listed[2] > 0
    if is_even != may_be_axis:
        return axis if is_even else values
    fault = "may be three values or (low, high, points)" if is_even else "is not evenly spaced"
    raise ValueError(f"vary: what is given for '{name}' {fault}. "
                     "Give a tuple (low, high, points), or an array from numpy.linspace.")
