"""Readers for MklTE's files that use NumPy, SciPy and h5py alone."""

import csv
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import h5py
import numpy as np
import scipy.io
import scipy.sparse as sp

BLOCKS = "K_P F_P M_P G X Y alpha beta K_hat F_hat G_hat".split()


@dataclass
class Pencil:
    """K, M, and for each unknown its field, its node, cell or body (from 0) and its component."""

    K: Any
    M: Any
    unknowns: list[tuple[str, int, int]]


def matrix(group: Any) -> Any:
    return sp.csr_matrix((group["data"], group["indices"], group["indptr"]), shape=tuple(group.attrs["shape"]))


def from_hdf5(path: Path) -> Pencil:
    with h5py.File(path) as file:
        pencil, table = file["pencil"], file["pencil/unknowns"]
        fields = pencil["fields/name"].asstr()[:][table["field"][:]]
        unknowns = list(zip(fields, table["index"][:], table["component"][:]))
        return Pencil(matrix(pencil["K"]), matrix(pencil["M"]), unknowns)


def from_matlab(path: Path) -> Pencil:
    file = scipy.io.loadmat(path, squeeze_me=True)
    field, index, component = (file[f"unknown_{name}"].astype(int) - 1 for name in ("field", "index", "component"))
    return Pencil(file["K"].tocsr(), file["M"].tocsr(), list(zip(file["field_names"][field], index, component)))


def unknowns_from_csv(path: Path) -> list[tuple[str, int, int]]:
    with open(path, newline="") as file:
        return [(row["field"], int(row["index"]), int(row["component"])) for row in csv.DictReader(file)]


def from_matrix_market(path: Path) -> Pencil:
    K, M = (scipy.io.mmread(path.with_suffix(f".{name}.mtx")).tocsr() for name in "KM")
    return Pencil(K, M, unknowns_from_csv(path.with_suffix(".unknowns.csv")))


def from_petsc(path: Path) -> Pencil:
    def load(file: Any) -> Any:
        mark, rows, columns, count = np.fromfile(file, ">i4", 4)
        assert mark == 1211216
        lengths, indices = np.fromfile(file, ">i4", rows), np.fromfile(file, ">i4", count)
        values = np.fromfile(file, ">f8", count).astype(float)
        return sp.csr_matrix((values, indices.astype(int), np.r_[0, lengths.cumsum()]), shape=(rows, columns))

    with open(path, "rb") as file:
        return Pencil(load(file), load(file), unknowns_from_csv(Path(f"{path}.unknowns.csv")))


def read_pencil(path: Path) -> Pencil:
    readers = {".h5": from_hdf5, ".mat": from_matlab, ".mtx": from_matrix_market, ".petsc": from_petsc}
    return readers[path.suffix](path)


def read_blocks(path: Path) -> dict[str, Any]:
    if path.suffix == ".mat":
        variables = scipy.io.loadmat(path)
        return {name: variables[name].tocsr() for name in BLOCKS}
    with h5py.File(path) as file:
        return {name: matrix(file["blocks"][name]) for name in BLOCKS}


def smallest_real_k(values: Any) -> list[float]:
    """The real k among some eigenvalues, without the false zero of the two-field pencil."""
    return sorted(float(np.sqrt(z.real)) for z in values if z.real > 1e-2 and abs(z.imag) < 1e-8 * abs(z))
