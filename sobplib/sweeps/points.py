"""The points of a sweep: from what was asked for to checked jobs."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from typing import Any

from ..book.notebooks import chapter_files, find_chapter, parameters_cell, read_notebook
from ..book.variables import ParametersCell
from ..errors import InputError
from ..io.ledger import digest
from ..io.measurements import read_measurements
from ..io.results import Results
from ..numerics.machine import user_path
from ..parameters import NAMES, check_names, overlay, parse
from .beside import Surroundings, look_around
from .names import folder_name

PATHS = {"output_dir": "each point has its own folder in the sweep's", "measurements": "give it with -p"}


@cache
def package_fingerprint() -> str:
    """Return a hash of the library's source. A point is computed again when it changes."""
    package = Path(__file__).parents[1]
    sources = sorted(path for path in package.rglob("*.py") if "_book" not in path.relative_to(package).parts)
    return digest("".join(path.read_text(encoding="utf-8") for path in sources).encode())


@dataclass(frozen=True)
class Request:
    """One point as the user gave it. ``where`` names its row, and ``problem`` says if it is unreadable.

    ``remarks`` holds the cells of the columns that are not used. With ``is_text``, text has no type yet.
    """

    where: str
    values: Mapping[str, Any]
    problem: str = ""
    remarks: Mapping[str, Any] = field(default_factory=dict)
    is_text: bool = False


@dataclass(frozen=True, eq=False)
class Point:
    """What became of one point of a sweep.

    Attributes
    ----------
    where, values : its row or its place in the list, and what was asked for.
    status : ``"computed"``, ``"kept"`` from an earlier run, ``"refused"`` as bad input, or ``"failed"``.
    results, error : the `Results`, or else the reason why there are none.
    name : of its folder in the sweep's folder.
    remarks : its cells in the columns that name no parameter.
    """

    where: str
    values: Mapping[str, Any]
    status: str
    results: Results | None = None
    error: str = ""
    name: str = ""
    remarks: Mapping[str, Any] = field(default_factory=dict)


@dataclass(frozen=True)
class Job:
    """Everything that a worker needs for one point, besides the `Surroundings` that all points share."""

    name: str  # of the point's folder
    written: Mapping[str, Any]  # the parameters, as far as one can tell without running the notebook
    package: str
    chapter: str = ""
    notebook: str = ""  # as JSON; empty for results alone
    is_chapter: bool = False  # of the book
    injected: Mapping[str, Any] = field(default_factory=dict)
    measurements: bytes = b""
    notes: tuple[str, ...] = ()


@dataclass(frozen=True)
class Outcome:
    """The reason if a point failed, its results file, its executed notebook, and the files that this wrote."""

    problem: str = ""
    results: bytes = b""
    notebook: bytes = b""
    files: dict[str, bytes] = field(default_factory=dict)


class Recipe:
    """What all points share: a chapter or none, its parameters ``cell``, and the values that are ``fixed``."""

    def __init__(self, chapter: str | None, fixed: Mapping[str, str]) -> None:
        self._path = None if chapter is None else find_chapter(chapter)
        self._is_chapter = self._path in chapter_files().values()
        self._name = ""
        self._notebook = ""
        self._code = [""]
        self.cell = ParametersCell()
        if self._path:
            import nbformat  # it takes seconds to load, which a worker for results alone is spared

            notebook = read_notebook(self._path)
            self._name = self._path.stem
            self._notebook = nbformat.writes(notebook)
            self._code = [cell.source for cell in notebook.cells if cell.cell_type == "code"]
            self.cell = ParametersCell(parameters_cell(notebook), self._code)
        self._typed = dict(fixed)
        self._measurements = b""
        check_names(fixed, self.cell.defaults)
        if "output_dir" in fixed:
            raise InputError(f"output_dir cannot be set in a sweep; {PATHS['output_dir']}")
        if file := parse("measurements", self._typed.pop("measurements", None)):
            read_measurements(file, self._typed.get("columns"))
            self._measurements = user_path(file).read_bytes()
        self.fixed = {name: self.cell.parse(name, value, is_text=True) for name, value in self._typed.items()}

    @property
    def sets_theory(self) -> bool:
        """Whether the user chose the theory of all points. What a chapter of the book has is only a default."""
        return bool(self.fixed.get("theory") or (not self._is_chapter and "theory" in self.cell.defaults))

    def surroundings(self, requests: Sequence[Request], table: Path | None) -> Surroundings:
        """Return the files beside a user's notebook. Its code may name some, and so may a point."""
        if self._path is None or self._is_chapter:
            return Surroundings()
        values = {str(value) for request in requests for value in request.values.values()}
        return look_around(self._path, "\n".join([*self._code, *self._typed.values(), *values]), table)

    def check_names(self, names: Sequence[str]) -> None:
        """Refuse names that cannot vary from point to point."""
        for name in names:
            if name in PATHS:
                raise InputError(f"{name} is a path, and cannot vary in a sweep; {PATHS[name]}")
            if name in self.fixed:
                raise InputError(f"{name} is both fixed and swept; give it once")
        check_names(names, [*self.cell.defaults, "label"])

    def job(self, request: Request) -> Job:
        """Parse one point. Only parsed values go on into the notebook and the folder's name."""
        if request.problem:
            raise InputError(request.problem)
        self.check_names(list(request.values))
        asked = {name: value for name, value in request.values.items() if name != "label" and value is not None}
        given = self.fixed | {name: self.cell.parse(name, value, request.is_text) for name, value in asked.items()}
        ours = {name: given[name] for name in NAMES if name in given}
        options = {name: value for name, value in sorted(given.items()) if name not in ours}
        written = overlay(self.cell.ours, ours)
        name = folder_name(self._name, self.cell, ours, options)
        if not self._notebook:
            return Job(name, written, package_fingerprint())

        injected = self.cell.injected(ours | options, self._typed | asked)
        if "output_dir" in self.cell.defaults:
            injected["output_dir"] = "output"
        if self._measurements:
            injected["measurements"] = "measurements.xlsx" if self._measurements[:2] == b"PK" else "measurements.csv"
        notebook = self._name, self._notebook, self._is_chapter, injected, self._measurements
        return Job(name, written, package_fingerprint(), *notebook, tuple(self.cell.stale_formulas(injected)))
