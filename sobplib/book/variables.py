"""What a notebook's parameters are: as it is written, as a chapter's set-up finds them, and as it ran."""

from __future__ import annotations

import inspect
import json
import re
from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import suppress
from itertools import product
from typing import Any

from ..errors import InputError
from ..io.journal import Journal
from ..kinds import Kind, Own
from ..parameters import (
    INDIRECT,
    NAMES,
    SCHEMA,
    SIZES,
    THERMOMETERS,
    Parameters,
    given_values,
    is_near_miss,
    overlay,
    parse,
    too_many,
)
from .cells import assigned_names, assignments, formulas, read_names

# Below the parameters cell, a variable with one of these names is more often the notebook's own.
_PLAIN_WORDS = (
    *INDIRECT,
    "mode",
    "drive",
    "gamma",
    "resolution",
    "method",
    "seed",
    "atoms",
    "species",
    "collisions",
    "theory",
)


def our_parameters(variables: Mapping[str, Any]) -> dict[str, Any]:
    """Return the variables that are parameters. A function is none, though ``from pylab import *`` brings a gamma."""
    found = {name: variables[name] for name in NAMES if name in variables}
    return {name: value for name, value in found.items() if not (callable(value) or inspect.ismodule(value))}


def set_by_the_user(cells: Sequence[str], declared: Collection[str]) -> tuple[list[str], list[str]]:
    """Return the parameters that are assigned, by the cell as it was last run or by papermill, and idle variables.

    Reading the cells and not the namespace lets a student run the set-up again, later on. Any other
    variable of that cell is a helper, unless nothing there reads it and it is nearly a parameter's name.
    """
    cell = ""
    injected = []
    for source in cells:
        if source.startswith("# Parameters\n"):  # papermill's
            injected += re.findall(r"(?m)^(.+?) = ", source)
        elif len(set(assignments(source)) & set(declared)) > len(declared) / 2:
            cell = source
            injected = []
    used = read_names(cell)
    known = {*NAMES, *declared}
    helpers = [
        name for name in assignments(cell) if name not in known and (name in used or not is_near_miss(name, known))
    ]
    names = [name for name in dict.fromkeys([*assignments(cell), *injected]) if name not in helpers]
    return names, [name for name in helpers if name not in used or name in injected]


def _plain(value: Any) -> Any:
    """Return what JSON can hold of a value that it does not know. This also runs in a kernel without sobplib."""
    value = value.to_numpy().squeeze() if hasattr(value, "to_numpy") else value
    return value.tolist() if hasattr(value, "tolist") else list(value) if isinstance(value, range) else str(value)


class ParametersCell:
    """What a notebook takes, as far as its parameters ``cell`` and the rest of its ``code`` show without running.

    Attributes
    ----------
    defaults, ours : all that the cell assigns, with None for a formula; and our parameters among that.
    is_literal : whether each of our parameters is known without running the notebook.
    """

    def __init__(self, cell: str = "", code: Sequence[str] = ()) -> None:
        self.defaults = assignments(cell)
        self._formulas = formulas(cell)
        self.ours = our_parameters(self.defaults)
        later = {name for other in code if other != cell for name in assigned_names(other)}
        unknown = {*self._formulas, *(() if "Chapter(" in "".join(code) else later)}  # a Chapter takes them at once
        self.is_literal = not unknown & set(NAMES)

    def kind(self, name: str) -> Kind:
        """Return how a parameter's text is read."""
        return SCHEMA[name].kind if name in SCHEMA else Own(self.defaults.get(name))

    def parse(self, name: str, value: Any, is_text: bool) -> Any:
        """Return a value in its standard form. Only with ``is_text`` does text for an own parameter get a type."""
        if name in SCHEMA:
            return parse(name, value)
        if is_text and isinstance(value, str):
            return self.kind(name).parse(name, value)
        return json.loads(json.dumps(value, default=_plain))

    def injected(self, parsed: Mapping[str, Any], typed: Mapping[str, Any]) -> dict[str, Any]:
        """Return the values for papermill to set, with None for their rivals. A typed 365 stays a whole number."""
        left = overlay(dict.fromkeys(self.ours, True), parsed)
        values: dict[str, Any] = {name: None for name, kept in left.items() if kept is None}
        for name, value in parsed.items():
            if isinstance(value, tuple):
                takes_one = isinstance(self.defaults.get(name), int | float) or name in self._formulas
                value = value[0] if takes_one and len(value) == 1 else list(value)
            is_whole = isinstance(value, float) and re.fullmatch(r"\s*[+-]?\d+\s*", str(typed[name]))
            values[name] = int(value) if is_whole else value
        return values

    def stale_formulas(self, injected: Collection[str]) -> Iterator[str]:
        """Yield a note for each formula that papermill's values come too late for."""
        for name, inputs in self._formulas.items():
            if name not in injected and (swept := sorted(inputs & set(injected))):
                yield (
                    f"the parameters cell computes {name} from the default of {', '.join(swept)}, and not from this "
                    "point's value; move that line to the next cell"
                )


def recorder(journal: str) -> str:
    """Return a start-up script for IPython. It enters the variables in this journal after each cell."""
    code = f"""
import contextlib, json
from typing import Any
{inspect.getsource(_plain)}
found = {{}}
for name in {NAMES!r}:
    with contextlib.suppress(Exception):  # it is missing, or can be no parameter
        if getattr(variables[name], "size", 0) < 10000:
            found[name] = json.loads(json.dumps(variables[name], default=_plain))
with open({journal!r}, "a") as file:
    print(json.dumps(["variables", found]), file=file)
"""
    # It runs apart from the notebook's names, which may hide Python's.
    hook = f"lambda _, run=exec, variables=globals(): run({code!r}, {{'variables': variables}})"
    return f"get_ipython().events.register('post_run_cell', {hook})"


def _at_the_end(written: Mapping[str, Any], variables: Mapping[str, Any], with_later: bool) -> dict[str, Any]:
    """Return the parameters as a notebook left them. A name that now holds something else keeps its ``written`` value.

    ``with_later``, those count too that the notebook first sets below its parameters cell.
    """
    values = dict(written)
    sizes = [name for name in SIZES if written.get(name)]
    for name, value in our_parameters(variables).items():
        counts = name in written or (with_later and name not in _PLAIN_WORDS)
        is_a_rival = name in SIZES and sizes and name not in sizes
        if counts and not is_a_rival and SCHEMA[name].kind.accepts(value) and not too_many(values | {name: value}):
            values[name] = value
    return values


def _nearest(choices: Sequence[Parameters], journal: Journal) -> tuple[dict[str, Any], list[str]]:
    """Take the first calculation that comes nearest to one of the ``choices``, which fills in what it was not given."""
    made = [Parameters(**given) for given in journal["calculation"]]

    def differences(asked: Parameters, used: Parameters) -> list[str]:
        takes_later = journal["temperature"] and not set(THERMOMETERS) & set(given_values(used))
        names = [name for name in given_values(asked) if not (takes_later and name in THERMOMETERS)]
        return [name for name in names if getattr(used, name) != getattr(asked, name)]

    asked, first = min(product(choices, made), key=lambda pair: len(differences(*pair)))
    rivals = [used for used in made if differences(asked, used) == differences(asked, first)]
    found = overlay(given_values(asked), given_values(first))
    notes = []
    if unused := [name for name in differences(asked, first) if found[name] == getattr(asked, name)]:
        notes.append(f"no calculation of the notebook used its value of {', '.join(unused)}, but these results do")
    if varied := [name for name in NAMES if name not in THERMOMETERS and len({getattr(x, name) for x in rivals}) > 1]:
        notes.append(f"the notebook's calculations differ in {', '.join(varied)}, and these results are for the first")
    return found, notes


def what_ran(written: Mapping[str, Any], journal: Journal) -> tuple[Parameters, list[str]]:
    """Return the parameters of an executed notebook, and a note for each that is not as it was ``written``."""
    variables = journal["variables"][-1] if journal["variables"] else {}
    values = _at_the_end(written, variables, with_later=not journal["calculation"])
    if journal["chapter"]:
        values, notes = journal["chapter"][0]
    elif journal["calculation"]:
        start = {name: x for name, x in written.items() if SCHEMA[name].kind.accepts(x) and name not in THERMOMETERS}
        choices = [Parameters(**values | start)]
        with suppress(InputError):  # a name that was used again may no longer fit the others
            choices.append(Parameters(**values))
        values, notes = _nearest(choices, journal)
    else:
        later = [name for name in values if name not in written]
        notes = [f"these results take {name} = {values[name]} from below the parameters cell" for name in later]
        if lost := [name for name in written if variables.get(name, ...) != values[name]]:
            notes.append(f"the notebook ends with no valid {', '.join(lost)}, so these results take what is written")
    parameters = Parameters(**values)
    for name, value in written.items():
        if SCHEMA[name].kind.accepts(value) and (asked := parse(name, value)) != (used := getattr(parameters, name)):
            notes.append(f"the notebook changed {name} from {asked} to {used}, and these results are for {used}")
    return parameters, notes
