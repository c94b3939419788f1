"""Which parameters a notebook really ran with, from what the `witness` saw."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from ..inputs.kinds import is_blank
from ..inputs.parameters import NAMES, RIVALS, SCHEMA, TEMPERATURES, Parameters, lookalikes, overlay, parse
from .points import Job

# Below the parameters cell, a variable with one of these names is more often the notebook's own.
_PLAIN_WORDS = ("mode", "drive", "gamma", "resolution", "method", "seed", "atoms", "species")


def _later(start: Mapping[str, Any], variables: Mapping[str, Any]) -> dict[str, Any]:
    """Return the parameters as they stand later on. A name that now holds something else keeps its first value."""
    ousted = {name for pair in RIVALS for name, rival in (pair, pair[::-1]) if start.get(rival) is not None}
    names = [name for name in variables if name not in ousted and (name in start or name not in _PLAIN_WORDS)]
    return {**start, **{n: parse(n, variables[n]) for n in names if SCHEMA[n].kind.accepts(variables[n])}}


def _differences(values: Mapping[str, Any], given: Mapping[str, Any]) -> list[str]:
    """Return the values that a calculation does not share. Its temperatures may come later, one by one."""
    used = Parameters(**given)
    asked = [name for name, value in values.items() if value is not None]
    asked = [name for name in asked if name not in TEMPERATURES or any(each in given for each in TEMPERATURES)]
    return [name for name in asked if getattr(used, name) != values[name]]


def _chosen(start: Mapping[str, Any], seen: Mapping[str, Any]) -> tuple[dict[str, Any], list[str]]:
    """Prefer a calculation that used the parameters, since it also shows the values that have no variable."""
    if seen["chapter"] is not None or not seen["calculations"]:
        return _later(start, seen["chapter"] or seen["end"]), []
    attempts = [(dict(start), given) for _, given in seen["calculations"]]
    attempts += [(_later(start, variables), given) for variables, given in seen["calculations"]]
    values, given = min(attempts, key=lambda attempt: len(_differences(*attempt)))
    unused = _differences(values, given)
    note = f"no calculation of the notebook used its value of {', '.join(unused)}, but these results do"
    return overlay(given, {name: value for name, value in values.items() if value is not None}), [note] * bool(unused)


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
    values, notes = _chosen(start, seen)
    parameters = Parameters(**values)
    for name, value in start.items():
        if not is_blank(value) and (used := getattr(parameters, name)) != value:
            notes.append(f"the notebook changed {name} from {value} to {used}, and these results are for {used}")
    return parameters, notes
