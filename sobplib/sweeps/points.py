"""The points of a sweep: from what was asked for to checked jobs."""

from __future__ import annotations

import hashlib
import json
import re
import sys
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cache, partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ..errors import InputError
from ..inputs.kinds import Kind, Own
from ..inputs.parameters import NAMES, SCHEMA, TIMING, Parameters, check_names, lookalikes, overlay, parse
from ..machine import user_path
from ..publishing.cells import assigned_names, assignments, formulas
from ..publishing.notebooks import chapter_files, find_chapter, parameters_cell, read_notebook
from ..publishing.twins import synchronise
from .beside import Luggage, Surroundings
from .names import folder_name
from .witness import plain

if TYPE_CHECKING:
    from ..store.results import Results

PATHS = {"output_dir": "each point has its own folder in the sweep's", "measurements": "give it with -p"}


@cache
def package_fingerprint() -> str:
    """Return a hash of the library's source. A point is computed again when it changes."""
    package = Path(__file__).parents[1]
    sources = sorted(path for path in package.rglob("*.py") if "_book" not in path.relative_to(package).parts)
    return hashlib.sha256("".join(path.read_text(encoding="utf-8") for path in sources).encode()).hexdigest()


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
    """Everything that a worker needs for one point, so that it needs no shared disk."""

    name: str  # of the point's folder
    written: Mapping[str, Any]  # the parameters, as far as one can tell without running the notebook
    package: str
    chapter: str = ""
    notebook: str = ""  # as JSON; empty for results alone
    parameters_cell: str = ""
    injected: Mapping[str, Any] = field(default_factory=dict)
    own: tuple[str, ...] = ()  # the notebook's own parameters
    measurements: bytes = b""
    luggage: Luggage = field(default_factory=Luggage)
    notes: tuple[str, ...] = ()

    @property
    def fingerprint(self) -> str:
        """A hash of all that the point's files are known to depend on, before it runs."""
        return hashlib.sha256(repr(self).encode()).hexdigest()


class Recipe:
    """What all points share: a chapter or none, and the values that are ``fixed``, as text. Both are checked.

    Attributes
    ----------
    defaults : what the parameters cell assigns, with None for a formula.
    is_literal : whether every parameter is known without running the notebook.
    """

    def __init__(self, chapter: str | None, fixed: Mapping[str, str], out: Path | None) -> None:
        self._name = self._notebook = self._cell = ""
        self._beside: Surroundings | None = None
        self.defaults: dict[str, Any] = {}
        self.is_literal = True
        if chapter is not None:
            self._read(find_chapter(chapter), out)
        self._formulas = formulas(self._cell)
        self._own = tuple(name for name in self.defaults if name not in SCHEMA or name in lookalikes(self.defaults))
        self._typed, self._measurements = dict(fixed), b""
        check_names(fixed, self.defaults)
        if "output_dir" in fixed:
            raise InputError(f"output_dir cannot be set in a sweep; {PATHS['output_dir']}")
        if file := parse("measurements", self._typed.pop("measurements", None)):
            from ..inputs.measurements import read_measurements

            read_measurements(file)
            self._measurements = user_path(file).read_bytes()
        self._fixed = {name: self._parsed(name, value, is_text=True) for name, value in self._typed.items()}

    def _read(self, path: Path, out: Path | None) -> None:
        import nbformat

        if is_chapter := path in chapter_files().values():
            synchronise()
        notebook = read_notebook(path)
        self._name, self._notebook, self._cell = path.stem, nbformat.writes(notebook), parameters_cell(notebook)
        self.defaults = assignments(self._cell)
        self.is_literal = not set(formulas(self._cell)) & set(NAMES)
        if not is_chapter:
            cells = [cell.source for cell in notebook.cells if cell.cell_type == "code"]
            later = {name for cell in cells if cell != self._cell for name in assigned_names(cell)}
            self.is_literal &= "Chapter(" in "".join(cells) or not later & set(NAMES)
            tops = ("summary*.csv", "failures*.csv", "overview*.png", ".sobp-*")  # these change with every sweep
            skipped = [file for pattern in tops for file in out.glob(pattern)] if out else []
            self._beside = Surroundings(path, "\n".join(cells), skipped)

    def stamp(self, name: str) -> str:
        """Return what changes with a file beside the notebook."""
        return self._beside.stamp(name) if self._beside else ""

    def kind(self, name: str) -> Kind:
        """Return how a parameter's text is read."""
        return SCHEMA[name].kind if name in SCHEMA and name not in self._own else Own(self.defaults.get(name))

    def check_names(self, names: Sequence[str]) -> None:
        """Refuse names that cannot vary from point to point."""
        for name in names:
            if name in PATHS:
                raise InputError(f"{name} is a path, and cannot vary in a sweep; {PATHS[name]}")
            if name in self._fixed:
                raise InputError(f"{name} is both fixed and swept; give it once")
        check_names(names, [*self.defaults, "label"])

    def _parsed(self, name: str, value: Any, is_text: bool) -> Any:
        if name not in self._own:
            return parse(name, value)
        if is_text and isinstance(value, str):
            return self.kind(name).parse(name, value)
        return json.loads(json.dumps(value, default=partial(plain, most=sys.maxsize)))

    def _for_notebook(self, name: str, value: Any, typed: Any) -> Any:
        """Return a parsed value as the notebook would have it from papermill: 365 stays a whole number."""
        if isinstance(value, tuple):
            if len(value) > 1 or not (isinstance(self.defaults.get(name), int | float) or name in self._formulas):
                return list(value)
            value = value[0]
        return int(value) if isinstance(value, float) and re.fullmatch(r"\s*[+-]?\d+\s*", str(typed)) else value

    def _notes(self, injected: Mapping[str, Any]) -> Iterator[str]:
        """Yield a note for each value that does not reach all that it should."""
        taken = {
            *self.defaults,
            "chemical_potential_nk",
            *["condensate_fraction"] * ("temperature_nk" in self.defaults),
        }
        if self._beside is None and (unused := [name for name in injected if name not in taken]):
            yield f"the chapter chooses or does not use {', '.join(unused)}, so only these results follow your value"
        for name, inputs in self._formulas.items():
            if name not in injected and (swept := sorted(inputs & set(injected))):
                yield (
                    f"the parameters cell computes {name} from the default of {', '.join(swept)}, and not from this "
                    "point's value; move that line to the next cell"
                )

    def job(self, request: Request) -> Job:
        """Parse one point. Only parsed values go on into the notebook and the folder's name."""
        if request.problem:
            raise InputError(request.problem)
        self.check_names(list(request.values))
        asked = {name: value for name, value in request.values.items() if name != "label" and value is not None}
        given = self._fixed | {name: self._parsed(name, value, request.is_text) for name, value in asked.items()}
        ours = {name: given[name] for name in NAMES if name in given and name not in self._own}
        options = {name: value for name, value in sorted(given.items()) if name not in ours}
        base = {name: value for name, value in self.defaults.items() if name in NAMES and name not in self._own}
        written = overlay(base, ours)
        name = self._folder(base, ours, options)
        if not self._notebook:
            return Job(name, written, package_fingerprint())

        ousted = {key: None for key, kept in overlay(dict.fromkeys(base, True), ours).items() if kept is None}
        typed = self._typed | asked
        injected = ousted | {key: self._for_notebook(key, value, typed[key]) for key, value in (ours | options).items()}
        if "output_dir" in self.defaults:
            injected["output_dir"] = "output"
        if self._measurements:
            injected["measurements"] = "measurements.xlsx" if self._measurements[:2] == b"PK" else "measurements.csv"
        texts = [value for value in options.values() if isinstance(value, str)]
        luggage = self._beside.pack(texts) if self._beside else Luggage()
        notebook = self._name, self._notebook, self._cell, injected, self._own, self._measurements, luggage
        return Job(name, written, package_fingerprint(), *notebook, tuple(self._notes(injected)))

    def _folder(self, base: Mapping[str, Any], ours: Mapping[str, Any], options: Mapping[str, Any]) -> str:
        """Name a point by what differs from the defaults, if those are known, or else by all that it was given."""
        if self.is_literal:
            parameters = Parameters(**overlay(base, ours))
            with suppress(InputError):  # the defaults alone may lack something
                plain_run = Parameters(**base)
                changed = {key: x for key, x in parameters.to_dict().items() if x != getattr(plain_run, key)}
                # A time that is given holds even if it is the default, which otherwise gives way for a slow mode.
                pinned = [key for key in TIMING if ours.get(key) is not None and key not in changed]
                return folder_name(changed, self._name, parameters, options, *pinned)
        return folder_name(ours, self._name, ours, options)
