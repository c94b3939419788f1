"""The points of a sweep: from a table or a grid to checked jobs."""

from __future__ import annotations

import hashlib
import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from itertools import product
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ..errors import InputError
from ..inputs.parameters import NAMES, TIMING, Parameters, check_names, given_values, parse_option, split_list
from ..inputs.tables import read_table
from ..publishing.notebooks import declared_parameters, find_chapter, read_notebook

if TYPE_CHECKING:
    from ..store.results import Results

MOST_POINTS = 10_000
_PATHS = {"output_dir": "each point has its own folder in the sweep's", "measurements": "give it with -p"}


@cache
def package_fingerprint() -> str:
    """Return a hash of the library's source. A point is computed again when it changes."""
    package = Path(__file__).parents[1]
    sources = sorted(path for path in package.rglob("*.py") if "_book" not in path.relative_to(package).parts)
    return hashlib.sha256("".join(path.read_text(encoding="utf-8") for path in sources).encode()).hexdigest()


@dataclass(frozen=True)
class Request:
    """One point as the user gave it. ``where`` names its row, and ``problem`` says if it is unreadable."""

    where: str
    values: Mapping[str, Any]
    problem: str = ""


@dataclass(frozen=True, eq=False)
class Point:
    """What became of one point of a sweep.

    Attributes
    ----------
    where, values : its row or its place in the list, and what was asked for.
    status : ``"computed"``, ``"kept"`` from an earlier run, ``"refused"`` as bad input, or ``"failed"``.
    results, error : the `Results`, or else the reason why there are none.
    name : of its folder in the sweep's folder.
    """

    where: str
    values: Mapping[str, Any]
    status: str
    results: Results | None = None
    error: str = ""
    name: str = ""


@dataclass(frozen=True)
class Job:
    """Everything that a worker needs for one point, so that it needs none of our files."""

    name: str  # of the point's folder
    parameters: Parameters
    chapter: str
    notebook: str  # as JSON; empty for results alone
    injected: Mapping[str, Any]
    measurements: bytes
    package: str

    @property
    def fingerprint(self) -> str:
        """A hash of all that the point's files depend on."""
        return hashlib.sha256(repr(self).encode()).hexdigest()


@dataclass(frozen=True)
class Recipe:
    """What all points share: a chapter or none, its defaults, and the values fixed for the sweep."""

    chapter: str
    notebook: str
    defaults: Mapping[str, Any]
    fixed: Mapping[str, Any]
    measurements: bytes

    @classmethod
    def read(cls, chapter: str | None, fixed: Mapping[str, Any]) -> Recipe:
        """Read the chapter and the measurements, and check the fixed values."""
        name, text, defaults, fixed, measurements = "", "", {}, dict(fixed), b""
        if chapter is not None:
            import nbformat

            path = find_chapter(chapter)
            notebook = read_notebook(path)
            name, text, defaults = path.stem, nbformat.writes(notebook), declared_parameters(notebook)
        check_names(fixed, defaults)
        if "output_dir" in fixed:
            raise InputError(f"output_dir cannot be set in a sweep; {_PATHS['output_dir']}")
        if file := parse_option("measurements", fixed.pop("measurements", None)):
            from ..inputs.measurements import read_measurements

            read_measurements(file)
            measurements = Path(file).read_bytes()
        for key, value in fixed.items():
            if key in NAMES and key not in ("drive", "t_drive_ms", "t_obs_ms"):  # those depend on others
                Parameters(**{key: value})
        return cls(name, text, defaults, fixed, measurements)

    def check_names(self, names: Sequence[str]) -> None:
        """Refuse names that cannot vary from point to point."""
        for name in names:
            if name in _PATHS:
                raise InputError(f"{name} is a path, and cannot vary in a sweep; {_PATHS[name]}")
            if name in self.fixed:
                raise InputError(f"{name} is both fixed and swept; give it once")
        check_names(names, [*self.defaults, "label"])

    def job(self, request: Request) -> Job:
        """Parse one point. Only parsed values go on into the notebook and the folder's name."""
        if request.problem:
            raise InputError(request.problem)
        self.check_names(list(request.values))
        given = {name: value for name, value in {**self.fixed, **request.values}.items() if name != "label"}
        given = {name: value for name, value in given.items() if value is not None}
        base = Parameters(**{name: value for name, value in self.defaults.items() if name in NAMES})
        parameters = base.replace(**{name: value for name, value in given.items() if name in NAMES})
        changed = {name: value for name, value in parameters.to_dict().items() if value != getattr(base, name)}
        options = {name: parse_option(name, value) for name, value in sorted(given.items()) if name not in NAMES}

        # A time that is given holds even if it is the default, which otherwise gives way for a slow mode.
        kept = [name for name in TIMING if name in given and name in given_values(parameters) and name not in changed]
        pinned = {name: getattr(parameters, name) for name in kept}
        name = _folder_name(changed, (self.chapter, parameters, options, *pinned))
        injected = {
            key: list(value) if isinstance(value, tuple) else value
            for key, value in (changed | pinned | options).items()
        }
        if "output_dir" in self.defaults:
            injected["output_dir"] = "output"
        if self.measurements:
            injected["measurements"] = "measurements.csv"
        shared = self.chapter, self.notebook, injected, self.measurements, package_fingerprint()
        return Job(name, parameters, *shared)


def _folder_name(changed: Mapping[str, Any], identity: tuple[Any, ...]) -> str:
    """Return a point's folder. Folders of format 1 knew no method, seed or atoms, and keep their names."""
    text = repr(identity).replace(", method='auto', seed=0, atoms=None", "")
    shown = {name: value for name, value in changed.items() if len(split_list(value)) <= 3}
    words = [f"{name}={_short(value)}" for name, value in shown.items() if (name, value) != ("n0", None)]
    start = re.sub(r"[^A-Za-z0-9=.+_-]", "", "_".join(words))[:80] or "default"
    return f"{start}_{hashlib.sha256(text.encode()).hexdigest()[:10]}"


def _short(value: Any) -> str:
    return "_".join(f"{item:g}" if isinstance(item, float) else str(item) for item in split_list(value))


def _axis(name: str, texts: Sequence[str]) -> list[str]:
    """Split the values of a grid axis at commas, but keep a mode or a list in brackets whole."""
    values: list[str] = []
    for text in texts:
        if groups := re.findall(r"[\[(][^\[\]()]*[\])]", text):
            rest = re.sub(r"[\[(][^\[\]()]*[\])]", "", text).strip(" ,;[]()")
            whole = name in ("mode", "temperature_nk", "reduced_temperature") or name not in NAMES
            values += [text] if rest else groups if whole else split_list(text)
        elif name == "mode":
            values += re.split("[,;]" if text.strip()[:1].isalpha() else ";", text)  # names, or labels
        else:
            values += split_list(text)
    if not values or not all(value.strip() for value in values):
        raise InputError(f"--grid {name} has an empty value; write it like --grid n0 1000,3000")
    return values


def requests_from(table: Path | None, grid: Sequence[Sequence[str]], recipe: Recipe) -> list[Request]:
    """Return every row of the table, at every point of the grid."""
    names: list[str] = []
    rows = [Request("", {})]
    if table is not None:
        names, read = read_table(table, {name: name for name in (*NAMES, *recipe.defaults, *_PATHS, "label")})
        rows = [Request(f"row {row.number}", row.cells, row.problem) for row in read]
    axes = [axis[0] for axis in grid]
    for i, name in enumerate(axes):
        if name in names + axes[:i]:
            raise InputError(f"{name} is swept twice; give it once")
    recipe.check_names(names + axes)
    if not rows:
        raise InputError(f"{table} has a header but no points")
    values = [_axis(name, texts) for name, *texts in grid]
    if (count := len(rows) * math.prod(map(len, values))) > MOST_POINTS:
        raise InputError(f"the sweep has {count:,} points, and the limit is {MOST_POINTS:,}; split it")
    requests = []
    for row, chosen in product(rows, product(*values)):
        on_grid = dict(zip(axes, chosen, strict=True))
        where = ", ".join(filter(None, [row.where, *(f"{name} = {value}" for name, value in on_grid.items())]))
        requests.append(Request(where, {**row.values, **on_grid}, row.problem))
    return requests
