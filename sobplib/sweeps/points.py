"""A point of a sweep at each stage: a `Request`, a `Job`, an `Outcome`, and at last a `Point`."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from typing import Any

from ..io.ledger import digest
from ..io.results import Results


@cache
def package_fingerprint() -> str:
    """Return a hash of the library's source. A point is computed again when it changes."""
    package = Path(__file__).parents[1]
    sources = sorted(set(package.rglob("*.py")) - set(package.glob("_book/**/*.py")))
    return digest("".join(path.read_text("utf-8") for path in sources).encode())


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


@dataclass(frozen=True)
class Job:
    """Everything that a worker needs for one point, besides the `Surroundings` that all points share."""

    name: str  # of the point's folder
    written: Mapping[str, Any]  # the library's parameters, as the notebook's cell and the point give them
    computed: Sequence[str]  # those of them that the notebook's code assigns in some other way
    package: str  # the library's fingerprint
    stamp: str  # of the surroundings
    chapter: str
    notebook: str  # as JSON; empty for results alone
    injected: Mapping[str, Any]  # what papermill sets
    measurements: bytes
    notes: Sequence[str]

    @property
    def fingerprint(self) -> str:
        """A hash of all that the point depends on."""
        return digest(json.dumps(vars(self), sort_keys=True, default=repr).encode())


@dataclass(frozen=True)
class Outcome:
    """The reason if a point failed, its results file, its executed notebook, and the files that this wrote."""

    problem: str = ""
    results: bytes = b""
    notebook: bytes = b""
    files: dict[str, bytes] = field(default_factory=dict)


@dataclass(frozen=True, eq=False)
class Point:
    """What became of one point of a sweep.

    Attributes
    ----------
    where, values : its row or its place in the list, and what was asked for.
    remarks : its cells in the columns that name no parameter.
    status : ``"computed"``, ``"kept"`` from an earlier run, ``"refused"`` as bad input, or ``"failed"``.
    results, error : the `Results`, or else the reason why there are none.
    name : of its folder in the sweep's folder.
    """

    where: str
    values: Mapping[str, Any]
    remarks: Mapping[str, Any]
    status: str
    results: Results | None
    error: str
    name: str
