"""A user's own measured energies and damping rates, with the conditions under which they were measured."""

from __future__ import annotations

import os
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..errors import InputError, InputWarning, warn
from ..physics.labels import BlockLabel
from .columns import MEASURED, QUANTITIES, QUANTITY_OF, UNCERTAIN
from .kinds import ModeName, Number
from .parameters import SCHEMA, TEMPERATURES, check_transverse
from .shapes import AXIAL_SHAPES, mode_text, shape_of
from .tables import Row, Table, frame_table, is_frame, listed, read_table

_KINDS = {column.name: column.kind for column in MEASURED.columns}
_LABEL = ("m", "parity", "n")
_TEXT = ("species", "drive", "mode_name")
_SET_ASIDE = "rows have no temperature, and are set aside"
_EXAMPLE = "temperature_nk,frequency_hz"


@dataclass(frozen=True, eq=False)
class Observations:
    """All rows of a table of measurements in its own order, with or without a temperature.

    Attributes
    ----------
    numbers : each row's number, as a spreadsheet counts, or from 1 if there is no file.
    columns : as in `Measurements`.
    remarks : the cells of the columns that are not used, as they were written, and None where blank.
    notes : what the caller should warn of.
    """

    numbers: list[int]
    columns: dict[str, NDArray]
    remarks: dict[str, list[Any]]
    notes: list[str]


@dataclass(frozen=True, eq=False)
class Measurements:
    """Measured points. The book's page "Files" lists the columns.

    Attributes
    ----------
    columns : one array for each column of the file that is used. A blank is NaN, or None among text.
    set_aside : the same for the rows without a temperature.
    notes : the warnings that came with reading the file.
    """

    columns: Mapping[str, NDArray]
    set_aside: Mapping[str, NDArray] = field(default_factory=dict)
    notes: tuple[str, ...] = ()
    # The number and the remarks of each row of `columns` and then of `set_aside`, and why a condition is unusable.
    _rows: tuple[tuple[int, dict[str, Any]], ...] = field(default=(), repr=False)
    _problem: str = field(default="", repr=False)

    def of_mode(self, mode: tuple[int, ...] | str) -> Measurements:
        """Return the rows that belong to the mode with this label or name, and those that name none."""
        mode = ModeName().parse("mode", mode) if isinstance(mode, str) else mode
        parts = self.columns, self.set_aside
        masks = [belongs(part, mode) for part in parts]
        columns, set_aside = (_chosen(part, mask) for part, mask in zip(parts, masks, strict=True))
        rows = tuple(row for row, is_kept in zip(self._rows, np.concatenate(masks), strict=False) if is_kept)
        return Measurements(columns, set_aside, self.notes, rows, self._problem)


def row_count(columns: Mapping[str, NDArray]) -> int:
    """Return how many rows these columns have."""
    return len(next(iter(columns.values()), ()))


def _chosen(columns: Mapping[str, NDArray], rows: NDArray) -> dict[str, NDArray]:
    return {name: np.asarray(values)[rows] for name, values in columns.items()}


def belongs(columns: Mapping[str, NDArray], mode: tuple[int, ...] | str) -> NDArray:
    """Tell for each row whether all that it says of its mode fits this one, as far as that needs no trap."""
    keep, block = np.ones(row_count(columns), bool), shape_of(mode)[0]
    numbers = (np.nan,) if not isinstance(block, BlockLabel) else block if isinstance(mode, str) else mode
    for name, wanted in zip(_LABEL, numbers, strict=False):
        if name in columns:
            keep &= np.isnan(columns[name]) | (np.abs(columns[name]) == abs(wanted))
    if "mode_name" in columns:
        fitting = (None, mode_text(mode), *(AXIAL_SHAPES if len(numbers) == len(_LABEL) else ()))
        keep &= np.array([name in fitting for name in columns["mode_name"]], bool)
    return keep


def _array(name: str, values: Any) -> NDArray:
    """Return a column as text or as floats, among which None becomes NaN."""
    return np.array(values, object if name in _TEXT else float)


def _values(row: Row) -> dict[str, Any]:
    if row.problem:
        raise InputError(row.problem)
    values: dict[str, Any] = {}
    for name, cell in row.cells.items():
        error, _, _ = name.partition(":")
        kind = _KINDS.get(name) or (Number() if error.endswith("_low") else Number(0))
        value = kind.parse(f"column {error}", cell)
        if name != "mode":
            values[name] = value
        elif value in AXIAL_SHAPES:
            values |= dict(zip(_LABEL, (*shape_of(value)[0], None), strict=True), mode_name=value)
        elif isinstance(value, str) or len(value) > len(_LABEL):
            values["mode_name"] = mode_text(value)
        else:
            values |= zip(_LABEL, value, strict=True)
    return values


def _name_the_temperature(columns: dict[str, NDArray], rows: list[Row]) -> Iterator[str]:
    """Settle a temperature without a unit. A reduced one is below 1, and a trapped gas is above 2 nK."""
    if (bare := columns.pop("temperature", None)) is None:
        return
    reduced = np.nanmax(bare) <= 1
    if not reduced and (unclear := np.nonzero((bare > 0) & (bare <= 2))[0]).size:
        raise InputError(
            f"row {rows[unclear[-1]].number}, column temperature: {bare[unclear[-1]]:g} could be in nK or "
            "reduced; name the column temperature_nk or reduced_temperature"
        )
    if 0 < np.nanmax(bare) < 1e-3:
        raise InputError("column temperature seems to be in kelvin; put its unit in the heading, as in T (K)")
    if columns.setdefault(name := "reduced_temperature" if reduced else "temperature_nk", bare) is not bare:
        yield f"the temperature without a unit is not used, since there is a column {name}"
    else:
        taken = "as T/Tc, since no value is above 1" if reduced else "in nK"
        yield f"the temperature has no unit, and is read {taken}; head it {name} to say so, or add a unit: T (µK)"


def _name_the_errors_of_conditions(columns: dict[str, NDArray]) -> Iterator[str]:
    """Give each condition one error. Where a row has only a lower and an upper one, that is their mean."""
    for value in UNCERTAIN:
        name = f"{QUANTITY_OF[value]}_error"
        found = {key.partition(":")[0]: np.abs(columns.pop(key)) for key in list(columns) if key.startswith(name)}
        if found and value not in columns:
            yield f"column {name} is not used, since its values are missing"
        elif found:
            both, low, high = (found.get(name + side, np.nan * columns[value]) for side in ("", "_low", "_high"))
            columns[name] = np.where(np.isnan(both), (np.fmin(low, high) + np.fmax(low, high)) / 2, both)


def _name_the_errors(columns: dict[str, NDArray]) -> Iterator[str]:
    """Give each error the name that tells its unit, and yield a note for any that has no value beside it."""
    yield from _name_the_errors_of_conditions(columns)
    for key in [key for key in columns if ":" in key]:
        values, (name, _, unit) = np.abs(columns.pop(key)), key.rstrip("?").partition(":")
        marks = QUANTITIES[QUANTITY_OF[unit]]
        if not (present := [column for column in marks if column in columns]):
            yield f"column {name} is not used, since its values are missing"
            continue
        if unit != present[0] and (unit in present or not key.endswith("?")):
            name += f"_{marks[unit]}"
        if name in columns:
            raise InputError(f"two columns are both {name}")
        columns[name] = values


def bars(columns: Mapping[str, NDArray], quantity: str, value: str) -> NDArray | None:
    """Return a quantity's errors that are in the unit of the column ``value``, as ``[down or up, row]``."""
    first = next(column for column in QUANTITIES[quantity] if column in columns)
    end = "" if value == first else f"_{QUANTITIES[quantity][value]}"
    both, *sides = (columns.get(f"{quantity}_error{side}{end}") for side in ("", "_low", "_high"))
    if all(each is None for each in (both, *sides)):
        return None
    both = np.full(len(columns[first]), np.nan) if both is None else both
    return np.array([both if side is None else np.where(np.isnan(side), both, side) for side in sides])


def _check_columns(table: Table, needs_axis: bool) -> None:
    """Ask for something that was measured, and perhaps for something that it was measured against."""
    names, found = set(table.columns), [name.partition(":")[0] for name in table.columns + table.unused]
    others = (cell for row in table.rows for cell in [*row.unused.values(), *map(row.cells.get, row.optional)])
    other_axis = any(map(Number().accepts, others)) and bool(names - {"m", "mode"})
    for group, is_met in [
        ((*TEMPERATURES, "temperature"), other_axis or not needs_axis),
        (("energy", "frequency_hz", "damping", "damping_per_s", "n0", "atoms"), False),
    ]:
        if not (is_met or names & set(group)):
            raise InputError(f"the table needs one of the columns {', '.join(group)}; it has {', '.join(found)}")
    if not table.rows:
        raise InputError("the table has a header but no measurements")


def _unit_notes(columns: Mapping[str, NDArray]) -> Iterator[str]:
    if 0 < np.nanmax(columns.get("temperature_nk", 0)) < SCHEMA["temperature_nk"].tiny:
        yield "the temperatures are next to nothing in nK; if they are in kelvin, head the column T (K)"
    for name, most, other in [("energy", 50, "frequency_hz"), ("damping", 2, "damping_per_s")]:
        if np.nanmax(columns.get(name, 0)) > most:
            yield f"column {name} is read in the trap's units, and is large for those; is it {other}?"


def _columns(table: Table) -> tuple[dict[str, NDArray], list[str]]:
    parsed = []
    for row in table.rows:
        try:
            parsed.append(_values(row))
        except InputError as error:
            raise InputError(f"row {row.number}, {error}") from None
    present = dict.fromkeys(name for values in parsed for name in values)
    columns = {name: _array(name, [values.get(name) for values in parsed]) for name in present}
    notes = [*_name_the_temperature(columns, table.rows), *_name_the_errors(columns), *_unit_notes(columns)]
    return dict(sorted(columns.items())), notes


def _measurements(table: Table, source: object, needs_axis: bool) -> Measurements:
    try:
        _check_columns(table, needs_axis)
        columns, notes = _columns(table)
    except InputError as error:
        raise InputError(f"{source}: {error}") from None
    placed = np.array([any(name in row.cells for name in (*TEMPERATURES, "temperature")) for row in table.rows])
    if missing := [row.number for row, has_one in zip(table.rows, placed, strict=True) if not has_one]:
        notes.append(f"{len(missing)} of {len(placed)} {_SET_ASIDE}: {listed(missing)}")
    in_order = [table.rows[i] for i in np.argsort(~placed, kind="stable")]
    return Measurements(
        _chosen(columns, placed),
        _chosen(columns, ~placed),
        (*table.notes, *(f"{source}: {note}" for note in notes)),
        tuple((row.number, dict.fromkeys(table.unused) | row.unused) for row in in_order),
        table.problems[0] if table.problems else "",
    )


def read_measurements(path: str | os.PathLike[str]) -> Measurements:
    """Read a CSV or .xlsx file of temperatures, with energies or damping rates and optional errors.

    Whatever is not used raises an `InputWarning`, and is listed in ``Measurements.notes``.

    Raises
    ------
    InputError
        With the row and the column, if a cell is wrong or ambiguous.
    """
    measurements = _measurements(read_table(path, MEASURED, _EXAMPLE), path, needs_axis=True)
    for note in measurements.notes:
        warn(note, InputWarning)
    return measurements


def _joined(measurements: Measurements) -> dict[str, NDArray]:
    """Return the rows with a temperature and then the others. They may have been built by hand, so check them."""
    parts, columns = (measurements.columns, measurements.set_aside), {}
    known = [*(name for name in _KINDS if name not in ("temperature", "mode")), "parity", "n", "mode_name"]
    for name in sorted({*parts[0], *parts[1]}):
        if name not in known and not name.startswith(tuple(f"{quantity}_error" for quantity in QUANTITIES)):
            check_transverse(name)
            raise InputError(f"the measurements have an unknown column {name!r}; the names are {', '.join(known)}")
        try:
            pieces = [_array(name, part.get(name, [None] * row_count(part))) for part in parts]
        except (TypeError, ValueError):
            raise InputError(f"column {name} of the measurements must be a list of numbers") from None
        if [piece.shape for piece in pieces] != [(row_count(part),) for part in parts]:
            raise InputError(f"column {name} of the measurements must have one value for each row")
        columns[name] = np.concatenate(pieces)
    return columns


def observations(source: str | os.PathLike[str] | Measurements | Any) -> Observations:
    """Return all rows of a file, a DataFrame or `Measurements`. This does not warn, but returns the notes.

    Raises
    ------
    InputError
        Also if a condition cannot be used, which `read_measurements` only notes.
    """
    if isinstance(source, str | os.PathLike):
        source = _measurements(read_table(source, MEASURED, _EXAMPLE), source, needs_axis=False)
    elif is_frame(source):
        source = _measurements(frame_table(source, MEASURED), "the DataFrame", needs_axis=False)
    elif not isinstance(source, Measurements):
        raise InputError(f"measurements must be a path, a DataFrame or Measurements, not {type(source).__name__}")
    if source._problem:
        raise InputError(source._problem)
    columns, rows = _joined(source), source._rows
    if len(rows) != row_count(columns):  # they did not come from a table
        rows = tuple((i + 1, {}) for i in range(row_count(columns)))
    order = np.argsort([number for number, _ in rows])
    numbers, remarks = [rows[i][0] for i in order], [rows[i][1] for i in order]
    return Observations(
        numbers,
        _chosen(columns, order),
        {label: [row[label] for row in remarks] for label in (remarks[0] if remarks else ())},
        [note for note in source.notes if _SET_ASIDE not in note],
    )
