"""Which parameters a notebook really ran with, from what the `witness` saw."""

from __future__ import annotations

import json
from collections.abc import Mapping
from itertools import permutations
from typing import Any

from ..inputs.kinds import is_blank
from ..inputs.parameters import INDIRECT, NAMES, SCHEMA, SIZES, THERMOMETERS, Parameters, lookalikes, overlay, parse
from ..publishing.cells import read_names
from .points import Job

# Below the parameters cell, a variable with one of these names is more often the notebook's own.
_PLAIN_WORDS = ("mode", "drive", "gamma", "resolution", "method", "seed", "atoms", "species", *INDIRECT)


def _later(start: Mapping[str, Any], variables: Mapping[str, Any]) -> dict[str, Any]:
    """Return the parameters as they stand later on. A name that now holds something else keeps its first value."""
    rivals = (pair for group in (SIZES, THERMOMETERS) for pair in permutations(group, 2))
    ousted = {name for name, rival in rivals if start.get(rival) is not None and start.get(name) is None}
    names = [name for name in variables if name not in ousted and (name in start or name not in _PLAIN_WORDS)]
    return {**start, **{n: parse(n, variables[n]) for n in names if SCHEMA[n].kind.accepts(variables[n])}}


def _differences(values: Mapping[str, Any], given: Mapping[str, Any]) -> list[str]:
    """Return the values that a calculation does not share. Its temperatures may come later, one by one."""
    used = Parameters(**given)
    asked = [name for name, value in values.items() if value is not None]
    asked = [name for name in asked if name not in THERMOMETERS or any(each in given for each in THERMOMETERS)]
    return [name for name in asked if getattr(used, name) != values[name]]


def _is_read(job: Job, name: str) -> bool:
    cells = ("".join(cell["source"]) for cell in json.loads(job.notebook)["cells"] if cell["cell_type"] == "code")
    return any(name in read_names(cell) for cell in cells)


def _from_calculations(job: Job, start: Mapping[str, Any], calculations: Any) -> tuple[dict[str, Any], list[str]]:
    """Take the first calculation that used the parameters, since it also shows the values that have no variable."""
    attempts = [(dict(start), given) for _, given in calculations]
    attempts += [(_later(start, variables), given) for variables, given in calculations]
    values, given = min(attempts, key=lambda attempt: len(_differences(*attempt)))
    unused = _differences(values, given)
    rivals = [Parameters(**other) for _, other in calculations if _differences(values, other) == unused]
    varied = [name for name in NAMES if name not in THERMOMETERS and len({getattr(each, name) for each in rivals}) > 1]
    unused += [
        name for name in THERMOMETERS if values.get(name) and name not in [*given, *unused] and not _is_read(job, name)
    ]
    notes = [f"no calculation of the notebook used its value of {', '.join(unused)}, but these results do"] * bool(
        unused
    )
    notes += [f"the notebook's calculations differ in {', '.join(varied)}, and these results are for the first"] * bool(
        varied
    )
    return overlay(given, {name: value for name, value in values.items() if value is not None}), notes


def what_ran(job: Job, seen: Mapping[str, Any]) -> tuple[Parameters, list[str]]:
    """Return the parameters of the executed notebook, and a note for each that is not what it was given."""
    if seen.get("start") is None:
        note = "the notebook's kernel did not show its variables, so these results are for the values as written"
        return Parameters(**job.written), [note]
    own = {*job.own, *lookalikes(seen["start"])} - (set(job.injected) - set(job.own))
    names = [name for name in NAMES if name in seen["start"] and name not in own]
    start = {
        name: parse(name, seen["start"][name]) for name in names if name in job.written or name not in _PLAIN_WORDS
    }
    if seen["chapter"] is None and seen["calculations"]:
        values, notes = _from_calculations(job, start, seen["calculations"])
    else:
        values = _later(start, seen["chapter"] or seen["end"])
        found = [name for name in values if name not in start and seen["chapter"] is None]
        notes = [
            f"these results take {name} = {values[name]} from below the notebook's parameters cell" for name in found
        ]
    parameters = Parameters(**values)
    for name, value in start.items():
        if not is_blank(value) and (used := getattr(parameters, name)) != value:
            notes.append(f"the notebook changed {name} from {value} to {used}, and these results are for {used}")
    return parameters, notes
