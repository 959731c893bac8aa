"""Messages to and from the worker. src/Cli/Worker/Messages.cs has the layout."""

from __future__ import annotations

import json
from typing import Any, Callable

import numpy as np

_ARRAY = "#array"
_LENGTH_BYTES = 8


def encode(message: dict[str, Any]) -> list[Any]:
    """The pieces of bytes to send. Arrays are not copied if they are doubles by rows already."""
    arrays: list[np.ndarray] = []

    def describe(array: np.ndarray) -> dict[str, Any]:
        is_file = isinstance(array, bytes)
        arrays.append(np.frombuffer(array, np.uint8) if is_file else np.asarray(array, "<f8", order="C"))
        kind = "u1" if is_file else "whole" if array.dtype.kind in "iu" else "f8"
        return {_ARRAY: kind, "shape": arrays[-1].shape}

    header = json.dumps(message, default=describe, ensure_ascii=False).encode()
    return [len(header).to_bytes(_LENGTH_BYTES, "little") + header, *map(_bytes_of, arrays)]


def decode(fill: Callable[[memoryview], None]) -> dict[str, Any]:
    """Reads one message with a function that fills a buffer."""
    def read(length: int) -> bytearray:
        buffer = bytearray(length)
        fill(memoryview(buffer))
        return buffer

    def with_entries(table: dict[str, Any]) -> Any:
        if not isinstance(table.get(_ARRAY), str):
            return table
        array = np.empty(table["shape"], "<" + table[_ARRAY])
        fill(_bytes_of(array))
        return array if array.ndim else array.item()

    return json.loads(read(int.from_bytes(read(_LENGTH_BYTES), "little")), object_hook=with_entries)


def _bytes_of(array: np.ndarray) -> memoryview:
    return array.reshape(-1).view(np.uint8).data
