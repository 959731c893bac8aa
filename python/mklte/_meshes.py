"""Takes the arrays out of the forms in which a mesh may be given."""

from __future__ import annotations

import os
from collections.abc import Mapping
from typing import Any

import numpy as np

_SIMPLICES = ("triangle", "tetra", "VTK_LAGRANGE_TRIANGLE", "VTK_LAGRANGE_TETRAHEDRON")


def parts(mesh: Any) -> Any:
    """A path, or a table with the points, the cells and whatever tells the regions."""
    if isinstance(mesh, (str, bytes, os.PathLike)):
        return mesh
    if isinstance(mesh, (tuple, list)) and len(mesh) in (2, 3):
        return dict(zip(("points", "cells", "regions"), mesh))
    if hasattr(mesh, "cell_data") and hasattr(mesh, "cell_sets"):
        return _of_meshio(mesh)
    if hasattr(mesh, "region_names"):
        names = {name: np.array(number) for number, name in mesh.region_names.items()}
        return {"points": mesh.points, "cells": mesh.cells, "regions": mesh.regions, "names": names}
    raise ValueError("mesh: give a path, (points, cells), (points, cells, regions), a meshio mesh or a result.")


def of_domain_cells(value: Any, mesh: Any) -> Any:
    """Of meshio's cell data, with an array for each block, those of the domain. Other values stay as they are."""
    if isinstance(value, Mapping):
        return {name: of_domain_cells(entry, mesh) for name, entry in value.items()}
    is_by_block = isinstance(value, list) and all(isinstance(part, np.ndarray) and part.ndim for part in value)
    if is_by_block and [len(part) for part in value] == [len(block.data) for block in mesh.cells]:
        return np.concatenate([value[block] for block in _domain_blocks(mesh)])
    return value


def _domain_blocks(mesh: Any) -> list[int]:
    """The places of the blocks of the highest dimension. The others are faces, edges and points."""
    dimension = max((block.dim for block in mesh.cells if len(block.data)), default=0)
    blocks = [place for place, block in enumerate(mesh.cells) if block.dim == dimension and len(block.data)]
    kinds = sorted({mesh.cells[block].type for block in blocks})
    if len(kinds) != 1 or not kinds[0].startswith(_SIMPLICES):
        raise ValueError(f"mesh: its cells are {' and '.join(kinds) or 'missing'}. "
                         "Remesh with triangles or with tetrahedra, all of one order.")
    return blocks


def _of_meshio(mesh: Any) -> dict[str, Any]:
    blocks = _domain_blocks(mesh)
    cells = np.concatenate([mesh.cells[block].data for block in blocks])
    joined = {name: np.concatenate([arrays[block] for block in blocks]) for name, arrays in mesh.cell_data.items()}
    data = {name: array for name, array in joined.items() if array.size == len(cells) and array.dtype.kind in "iuf"}
    if not np.any(data.get("gmsh:physical", 1)):
        del data["gmsh:physical"]

    # Gmsh's physical names are the field data [number, dimension].
    dimension = mesh.cells[blocks[0]].dim
    names = {name: np.array(entry[0]) for name, entry in mesh.field_data.items()
             if np.shape(entry) == (2,) and entry[1] == dimension}
    table = {"points": mesh.points, "cells": cells, "data": data, "names": names}
    if "gmsh:physical" not in data and (sets := _cell_sets(mesh, blocks, data)):
        table["regions"], table["names"] = _regions_of_sets(sets, len(cells))
    return table


def _cell_sets(mesh: Any, blocks: list[int], data: dict[str, np.ndarray]) -> dict[str, list[int]]:
    """The cells of the domain in each of Abaqus's element sets or of Salome's groups."""
    starts = np.cumsum([0] + [len(mesh.cells[block].data) for block in blocks])
    sets = {
        name: [start + cell for start, block in zip(starts, blocks) if block < len(parts) and parts[block] is not None
               for cell in parts[block]]
        for name, parts in mesh.cell_sets.items() if not name.startswith("gmsh:")}
    for family, groups in getattr(mesh, "cell_tags", {}).items():
        for name in groups:
            sets.setdefault(name, []).extend(np.flatnonzero(data.get("cell_tags") == family))
    return {name: cells for name, cells in sets.items() if cells}


def _regions_of_sets(sets: dict[str, list[int]], count: int) -> tuple[np.ndarray, dict[str, np.ndarray]]:
    """A cell belongs to the smallest set that holds it, and to region 0 if none does."""
    numbers = {name: np.array(number) for number, name in enumerate(sets, start=1)}
    regions = np.zeros(count, int)
    for name in reversed(sorted(sets, key=lambda name: len(sets[name]))):
        regions[np.array(sets[name], int)] = numbers[name]
    return regions, numbers
