"""What each row of a table says: its trap and mode, the state of its gas, and what was measured."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..basis.frames import choose_frame
from ..basis.labels import BlockLabel
from ..errors import InputError
from ..io.measurements import HOW, QUANTITIES, Observations, bars
from ..io.tables import in_words
from ..kinds import split_list
from ..numerics.arrays import Array
from ..parameters import (
    FREQUENCIES,
    NAMES,
    SIZES,
    STATE,
    TEMPERATURES,
    Parameters,
    check_names,
    given_values,
    overlay,
    parse,
    too_many,
    unit_doubts,
)
from ..trap.units import trap_units

_PREFERRED = (*TEMPERATURES, *SIZES, "condensate_fraction")
_NO_SIZE = "there is no atom number; give n0, atoms or chemical_potential_nk"


@dataclass(frozen=True, eq=False)
class Entry:
    """One row. Its arrays run over the frequency in Hz and the damping rate in 1/s, with NaN for a blank.

    Attributes
    ----------
    setup : the parameters but those of `STATE`.
    used, spare : the values of `STATE` that fix the gas, and any others that the row has. If it has no temperature,
        only one is used.
    errors : of those that are used.
    measured, bars : the values, and their errors as ``[quantity, down or up]``.
    problem : why the row can have no theory.
    """

    number: int
    setup: Parameters
    used: dict[str, float]
    spare: dict[str, float]
    errors: dict[str, float]
    measured: Array
    bars: Array
    problem: str = ""

    @property
    def lacks_temperature(self) -> bool:
        """Whether the temperature has to come from the damping rate."""
        return len(self.used) < 2

    def facing(self, theory: Array) -> Array:
        """Return the error bars on the side of the theory."""
        return np.where(theory > self.measured, self.bars[:, 1], self.bars[:, 0])


def chosen_names(option: str, value: Any, allowed: Sequence[str]) -> list[str]:
    """Return the names in an option, which may be a list or text. A name may lack its unit."""
    words = [word for item in split_list(() if value is None else value) for word in split_list(str(item)) if word]
    spellings = {name.removesuffix("_nk"): name for name in allowed} | {name: name for name in allowed}
    for word in words:
        if word.lower() not in spellings:
            raise InputError(f"{option} takes some of {', '.join(allowed)}, and not {word!r}")
    return list(dict.fromkeys(spellings[word.lower()] for word in words))


def _mode(cells: dict[str, Any], values: dict[str, Any]) -> Any:
    """Return a row's mode. With m alone, that is the mode in ``values`` if it fits, or else the lowest even one."""
    if "mode_name" in cells or "n" in cells:
        return cells.get("mode_name") or (cells["m"], cells["parity"], cells["n"])
    fixed = Parameters(**{name: values.get(name) for name in (*FREQUENCIES, "mode")})
    block = choose_frame(fixed, trap_units(fixed).trap).block
    return fixed.mode if isinstance(block, BlockLabel) and abs(cells["m"]) == abs(block.m) else (cells["m"], 0, 1)


def _measured(table: Observations, i: int, setup: Parameters) -> tuple[Array, Array]:
    """Return a row's values and bars in the laboratory's units. A bar with one side has it on both."""
    values = np.full(2, np.nan)
    errors = np.full((2, 2), np.nan)
    units = trap_units(setup)
    for k, (quantity, unit) in enumerate([("energy", units.energy_hz), ("damping", units.rate_per_s)]):
        scales = dict(zip(QUANTITIES[quantity], (unit, 1.0), strict=True))
        for name, scale in scales.items() if scales.keys() & table.columns.keys() else ():
            if name in table.columns and not np.isnan(table.columns[name][i]):
                values[k] = scale * table.columns[name][i]
            if (found := bars(table.columns, quantity, name)) is not None:
                errors[k] = np.where(np.isnan(found[:, i]), errors[k], scale * found[:, i])
    return values, np.where(np.isnan(errors), errors[:, ::-1], errors)


def _errors(table: Observations, i: int, cells: dict[str, Any], used: dict[str, float]) -> dict[str, float]:
    """Return the errors that a row gives for the conditions in use, and those of the other kind of temperature."""
    errors = {name: cells.get(f"{name.removesuffix('_nk')}_error", 0.0) for name in used if name not in TEMPERATURES}
    for name in TEMPERATURES if used.keys() & cells.keys() & set(TEMPERATURES) else ():
        if (found := bars(table.columns, "temperature", name)) is not None and not np.isnan(found[:, i]).all():
            errors[name] = float(np.nanmean(found[:, i]))
    if len(errors.keys() & set(TEMPERATURES)) > 1:
        errors = {name: error for name, error in errors.items() if name in used}
    return {name: error for name, error in errors.items() if error}


def _state(own: dict[str, float], fixed: dict[str, float], use: Sequence[str]) -> dict[str, float]:
    """Choose two values: those in ``use``, then the row's own, and then the fixed ones."""
    offers = [(name, (fixed | own)[name]) for name in use if name in fixed | own]
    offers += [(name, values[name]) for values in (own, fixed) for name in _PREFERRED if name in values]
    used: dict[str, float] = {}
    for name, value in offers:
        if name not in used and len(used) < 2 and not too_many(used | {name: value}):
            used[name] = value
    return used


def _problem(used: dict[str, float], use: Sequence[str], measured: Array) -> str:
    if lacking := [name for name in use if name not in used]:
        return f"there is no {' or '.join(lacking)}"
    if not used.keys() & set(SIZES):
        return _NO_SIZE
    if len(used) < 2 and np.isnan(measured[1]):
        return "there is no temperature, and no damping rate to imply one; give temperature_nk, which may be 0"
    if used.get("reduced_temperature", 0) >= 1:
        return "the gas is at or above its critical temperature"
    try:
        Parameters(**used)
    except InputError as error:
        return str(error)
    return ""


def _where(table: Observations) -> str:
    """Return the end of a message that asks for a condition."""
    return ", as a parameter or a column" + f". Not used: {', '.join(table.remarks)}. {HOW}" * bool(table.remarks)


def _check_complete(setup: Parameters, table: Observations) -> None:
    """Refuse to take the trap or the mode from the defaults, which are JILA's."""
    needed = ["nu_r_hz"] * bool(setup.nu_r_hz) + ["nu_z_hz", "mode"]
    if lacking := [name for name in needed if name not in given_values(setup)]:
        raise InputError(f"a comparison needs your own trap and mode; give {', '.join(lacking)}{_where(table)}")


def read_entries(
    table: Observations, source: Parameters, parameters: dict[str, Any], use: Sequence[str]
) -> tuple[list[Entry], list[str]]:
    """Return the table's rows with the parameters filled in, and notes on what was taken from where."""
    if not table.columns.keys() & {*QUANTITIES["energy"], *QUANTITIES["damping"]}:
        raise InputError(f"the table has nothing to compare; it needs frequency_hz or damping_per_s. {HOW}")
    check_names(parameters)  # but not yet as a whole, since a row may supply what they lack
    merged = overlay(given_values(source), parameters)
    given = {name: parsed for name, value in merged.items() if (parsed := parse(name, value)) is not None}
    if several := [name for name in STATE if len(split_list(given.get(name))) > 1]:
        raise InputError(f"{several[0]} must be one value here; give each row its own in a column of the table")
    state = {name: split_list(given[name])[0] for name in STATE if name in given}
    if clash := too_many(dict.fromkeys(use, 1)):
        raise InputError(f"use names too much: {clash}")
    if absent := [name for name in use if name not in table.columns and name not in state]:
        raise InputError(f"use names {absent[0]}, which neither the table nor the parameters give")

    entries = []
    overruled = defaultdict[str, list[int]](list)
    for i, number in enumerate(table.numbers):
        cells = {name: x for name, column in table.columns.items() if (x := column[i]) is not None and x == x}
        own = {name: float(cells[name]) for name in STATE if name in cells}
        changes = {name: cells[name] for name in NAMES if name in cells and name not in STATE}
        values = overlay({name: x for name, x in given.items() if name not in STATE}, changes)
        try:
            changes |= {"mode": _mode(cells, values)} if "m" in cells or "mode_name" in cells else {}
            setup = Parameters(**values | changes)
            _check_complete(setup, table)
        except InputError as error:
            raise InputError(f"row {number}: {error}") from None
        used = _state(own, state, use)
        (measured, errors) = _measured(table, i, setup)
        spare = {name: value for name, value in own.items() if name not in used}
        problem = _problem(used, use, measured)
        entries.append(Entry(number, setup, used, spare, _errors(table, i, cells, used), measured, errors, problem))
        for name, value in given.items():
            is_kept = used.get(name) == state[name] if name in STATE else getattr(setup, name) == value
            overruled[name] += [number] * (not is_kept and value != getattr(Parameters, name))
    if not any(entry.used.keys() & set(SIZES) for entry in entries):
        raise InputError(f"{_NO_SIZE}{_where(table)}")
    return entries, list(_notes(entries, overruled))


def _notes(entries: Sequence[Entry], overruled: dict[str, list[int]]) -> Iterator[str]:
    for name in filter(overruled.get, overruled):
        yield f"in {in_words(overruled[name])}, the table's own values take the place of the parameter {name}"
    suspects = (doubt for each in entries if not each.problem for doubt in unit_doubts(each.setup.replace(**each.used)))
    yield from {doubt.partition(" ")[0]: doubt for doubt in suspects}.values()
