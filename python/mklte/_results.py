"""What `solve` and `matrices` give."""

from __future__ import annotations

import os
import tempfile
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Tuple, Union

import numpy as np

from ._exchange import exchange
from ._progress import Display

PathName = Union[str, "os.PathLike[str]"]


@dataclass(frozen=True, repr=False)
class Picture:
    """A picture. It shows in a notebook as the last value of a cell, or through IPython's `display`.

    Attributes:
        data: The bytes of its file.
        format: "png" or "svg".
    """

    data: bytes
    format: str

    def save(self, path: PathName) -> None:
        """Writes the picture to a file whose name ends with its format."""
        if Path(path).suffix.lower() != f".{self.format}":
            raise ValueError(f"This picture is a .{self.format} file. For another format, give the path to plot().")
        Path(path).write_bytes(self.data)

    def _repr_png_(self) -> bytes | None:
        return self.data if self.format == "png" else None

    def _repr_svg_(self) -> str | None:
        return self.data.decode() if self.format == "svg" else None

    def __repr__(self) -> str:
        return f"<Picture, {self.format}; it shows in a notebook, and save(path) writes it>"


@dataclass(frozen=True, eq=False, repr=False)
class Stored:
    """What can be saved and drawn. It holds its own file, so it does not depend on a worker."""

    _file: bytes

    def save(self, path: PathName) -> None:
        """Writes an HDF5 file, which `mklte.load` and the command `mklte plot` read."""
        exchange("save", {"path": path}, Display(False), self._file)

    def _draw(self, out: PathName | None, **options: Any) -> Picture:
        with tempfile.TemporaryDirectory(prefix="mklte-") as folder:
            path = Path(folder, "picture.png") if out is None else Path(out)
            if path.suffix.lower() not in (".png", ".svg"):
                raise ValueError(f"Cannot tell the format of the picture {path}. End its name in .png or .svg.")
            exchange("plot", {"out": path, **options}, Display(False), self._file)
            return Picture(path.read_bytes(), path.suffix.lower()[1:])


class Matrices(Tuple[Any, Any]):
    """The pair (K, M) of K x = k^2 M x as SciPy CSR matrices, with what their unknowns are.

    Both are symmetric and indefinite, so give an eigensolver the operator x -> (K - sigma M)^-1 M x. The two-field
    pencil has a false double eigenvalue 0 for each body.

    Attributes:
        K, M: The two matrices.
        pencil: "two-field", "deflated" or "undeflated".
        field_names, field_carriers: The fields, such as "w" and "v", and whether each lives on a "node", "cell" or
            "body".
        unknown_field, unknown_index, unknown_component: For each unknown its place in `field_names`, the number of
            its node, cell or body, and its component.
        points, cells, regions, region_names, order, reference_nodes: The mesh, as in a `Result`.
        length_scale: The power of two by which the paper's pencils are scaled on a domain far from size 1.
        blocks, interior_nodes: With `blocks=True`, the paper's blocks by name, and the node of each row of K_P.
    """

    K: Any
    M: Any
    pencil: str
    field_names: list[str]
    field_carriers: list[str]
    unknown_field: np.ndarray
    unknown_index: np.ndarray
    unknown_component: np.ndarray
    points: np.ndarray
    cells: np.ndarray
    regions: np.ndarray
    region_names: dict[int, str]
    order: int
    reference_nodes: np.ndarray
    length_scale: float
    blocks: dict[str, Any]
    interior_nodes: np.ndarray


@dataclass(frozen=True, eq=False, repr=False)
class Result(Stored):
    """The eigenvalues and modes that `solve` found.

    If you gave the mesh, `points` begins with your points in your order, and so do the modes. Nodes that a higher order
    or a refinement adds come after them. A mode is NaN at a point that no cell uses; those of a file are left out.

    Attributes:
        k: The real eigenvalues, ascending. A multiple one appears once for each copy.
        w, v: The modes [eigenvalue, node], in the body and in free space, with |w|^2 + |v|^2 = 1 in L^2.
            Those of elastic waves are displacements, [eigenvalue, node, axis].
        mesh_error: The likely relative error that the mesh leaves in each k; NaN after `accuracy`.
        error_estimate: The estimated relative error of each k after `accuracy`; NaN otherwise.
        residual: How well each k solves the matrix problem.
        derivatives: With `derivatives=True`, an array of dk/dp for each parameter p.
        complex_k: With `complex=True` or `near`, one of each conjugate pair of complex eigenvalues.
        complex_w, complex_v, complex_error_estimate, complex_residual, complex_derivatives: As for the real ones.
        complete: False if less was found than asked for, or the accuracy was not reached. `reason` then says why.
        warnings: The texts of the warnings that were given.
        searched_from, searched_up_to: Every real k between these is listed.
        searched_radius: With `near`, every eigenvalue within this distance is listed.
        verified: With `verify=True`, whether the count agrees with the inertia.
        points: The nodes [node, dimension].
        cells: The nodes of each cell, counted from 0. The first three or four are its vertices.
        regions, region_names: The region of each cell, and the names of those that have one.
        order, reference_nodes: The order of the elements, and where each node of a cell is on the reference simplex.
        unknowns, pencil, solver, seconds: The size and kind of the matrices, what solved them, and the time taken.
        problem: What was solved, as the text of a problem file.
        matrices, eigenvectors: With `matrices=True`, the `Matrices` and a row for each real eigenvalue.
    """

    k: np.ndarray
    w: np.ndarray
    v: np.ndarray
    mesh_error: np.ndarray
    error_estimate: np.ndarray
    residual: np.ndarray
    derivatives: dict[str, np.ndarray]
    complex_k: np.ndarray
    complex_w: np.ndarray
    complex_v: np.ndarray
    complex_error_estimate: np.ndarray
    complex_residual: np.ndarray
    complex_derivatives: dict[str, np.ndarray]
    complete: bool
    reason: str | None
    warnings: list[str]
    searched_from: float
    searched_up_to: float
    searched_radius: float | None
    verified: bool | None
    points: np.ndarray
    cells: np.ndarray
    regions: np.ndarray
    region_names: dict[int, str]
    order: int
    reference_nodes: np.ndarray
    unknowns: int
    pencil: str
    solver: str
    seconds: float
    problem: str
    matrices: Matrices | None
    eigenvectors: np.ndarray | None

    def plot(self, out: PathName | None = None, *, mode: int | str | None = None, field: str | None = None,
             slice: str | None = None, spectrum: bool = False) -> Picture:
        """Draws a mode, or the spectrum. The picture shows in a notebook.

        Args:
            out: A .png or .svg file to write it to.
            mode: Which mode, counted from 1 as in the picture's title, so that 1 is `w[0]`; or "c1", "c2", ... for a
                complex one. By default the first.
            field: Only "w", "v" or "w-v". By default all three.
            slice: In 3D the plane: "z=0.25", or "x" for the middle one. By default one on which the mode is large.
            spectrum: Draw the eigenvalues in the complex plane instead.
        """
        return self._draw(out, mode=mode, field=field, slice=slice, spectrum=spectrum)

    def save(self, path: PathName) -> None:
        """Writes an HDF5 file for `mklte.load` and the command `mklte`, or a .vtu file with all modes for ParaView."""
        if Path(path).suffix.lower() == ".vtu":
            exchange("plot", {"out": path}, Display(False), self._file)
        else:
            super().save(path)

    def __repr__(self) -> str:
        complex_part = f", complex_k={self.complex_k}" if len(self.complex_k) else ""
        return f"Result(k={self.k}{complex_part}, complete={self.complete}, unknowns={self.unknowns})"


@dataclass(frozen=True)
class Forecast:
    """What a solve would take, from `solve(..., dry_run=True)`."""

    unknowns: int
    solver: str
    memory_bytes: int
    scratch_bytes: int
    seconds: float
    allowed_memory_bytes: int
    warnings: list[str] = field(repr=False)


def result_of(answer: dict[str, Any]) -> Result:
    """From the worker's answer."""
    file, matrices = answer.pop("file").tobytes(), answer.pop("matrices")
    return Result(file, **_with_region_names(answer), matrices=matrices and matrices_of(matrices))


def matrices_of(answer: dict[str, Any]) -> Matrices:
    """From the worker's answer."""
    # It takes longer to import than a small problem takes to solve.
    from scipy.sparse import csr_matrix

    def sparse(rows: dict[str, Any]) -> Any:
        shape = (len(rows["indptr"]) - 1, rows["columns"])
        return csr_matrix((rows["data"], rows["indices"], rows["indptr"]), shape=shape)

    pair = Matrices((sparse(answer["K"]), sparse(answer["M"])))
    blocks = {name: sparse(rows) for name, rows in answer["blocks"].items()}
    vars(pair).update(_with_region_names(answer), K=pair[0], M=pair[1], blocks=blocks)
    return pair


def _with_region_names(answer: dict[str, Any]) -> dict[str, Any]:
    numbers = answer.pop("region_numbers").tolist()
    return {**answer, "region_names": dict(zip(numbers, answer["region_names"]))}
