"""Which parameters a notebook really ran with, from its journal."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from ..inputs.parameters import NAMES, SCHEMA, THERMOMETERS, Parameters, given_values, overlay, parse
from ..publishing.variables import left_at_the_end
from ..store.journal import Journal
from .points import Job


def _nearest(values: Mapping[str, Any], journal: Journal) -> tuple[dict[str, Any], list[str]]:
    """Take the first calculation that comes nearest to the notebook's values. Those fill in what it was not given."""
    asked, made = given_values(Parameters(**values)), [Parameters(**given) for given in journal["calculation"]]

    def differences(used: Parameters) -> list[str]:
        come_later = journal["temperature"] and not set(THERMOMETERS) & set(given_values(used))
        return [
            name for name in asked if getattr(used, name) != asked[name] and not (come_later and name in THERMOMETERS)
        ]

    first = min(made, key=lambda used: len(differences(used)))
    rivals = [used for used in made if differences(used) == differences(first)]
    found, notes = overlay(asked, given_values(first)), []
    if unused := [name for name in differences(first) if found[name] == asked[name]]:
        notes.append(f"no calculation of the notebook used its value of {', '.join(unused)}, but these results do")
    if varied := [name for name in NAMES if name not in THERMOMETERS and len({getattr(x, name) for x in rivals}) > 1]:
        notes.append(f"the notebook's calculations differ in {', '.join(varied)}, and these results are for the first")
    return found, notes


def what_ran(job: Job, journal: Journal) -> tuple[Parameters, list[str]]:
    """Return the parameters of the executed notebook, and a note for each that is not what it was given."""
    variables = journal["variables"][0] if journal["variables"] else {}
    values = left_at_the_end(job.written, variables, with_later=not journal["calculation"])
    if journal["chapter"]:
        values, notes = journal["chapter"][0]
    elif journal["calculation"]:
        values, notes = _nearest(values, journal)
    else:
        later = [name for name in values if name not in job.written]
        notes = [f"these results take {name} = {values[name]} from below the parameters cell" for name in later]
        if lost := [name for name in job.written if variables.get(name, ...) != values[name]]:
            notes.append(f"the notebook ends with no valid {', '.join(lost)}, so these results take what is written")
    parameters = Parameters(**values)
    for name, value in job.written.items():
        if SCHEMA[name].kind.accepts(value) and (asked := parse(name, value)) != (used := getattr(parameters, name)):
            notes.append(f"the notebook changed {name} from {asked} to {used}, and these results are for {used}")
    return parameters, notes
