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
from .columns import MEASURED, QUANTITIES, QUANTITY_OF, UNCERTAIN, WithErrors
from .kinds import ModeName, Number
from .parameters import TEMPERATURES, check_transverse
from .shapes import AXIAL_SHAPES, mode_text, shape_of
from .tables import Row, Table, frame_table, is_frame, listed, read_table

_KINDS = {column.name: column.kind for column in MEASURED}
_LABEL = ("m", "parity", "n")
_TEXT = ("species", "drive", "mode_name")
_SET_ASIDE = "rows have no temperature, and are set aside"
HOW = (
    "To say what a column is, use --columns, or columns= in Python. For example, --columns N=n0 dT=temperature_error "
    "df=frequency_error tau=decay_time_ms; N=atoms if N counts all atoms"
)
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


def _name_the_errors(columns: dict[str, NDArray]) -> Iterator[str]:
    """Give each error the name that tells its unit, and yield a note for any that has no value beside it."""
    for key in [key for key in columns if ":" in key]:
        errors, (name, _, unit) = np.abs(columns.pop(key)), key.rstrip("?%").partition(":")
        marks = QUANTITIES.get(QUANTITY_OF[unit], {unit: ""})
        if not (present := [column for column in marks if column in columns]):
            yield f"column {name} is not used, since its values are missing"
            continue
        if key[-1] in "?%" and unit not in present:
            unit = present[0]
        if key[-1] == "%":
            errors *= np.abs(columns[unit])
        if unit != present[0]:
            name += f"_{marks[unit]}"
        if np.isfinite((earlier := columns.get(name, np.nan)) + errors).any():
            raise InputError(f"two columns are both {name}")
        columns[name] = np.fmax(earlier, errors)
    for name in (f"{QUANTITY_OF[value]}_error" for value in UNCERTAIN):  # these have one error: the mean of two sides
        if sides := [columns.pop(name + side) for side in ("_low", "_high") if name + side in columns]:
            both, mean = columns.get(name, np.nan), (np.fmin.reduce(sides) + np.fmax.reduce(sides)) / 2
            columns[name] = np.where(np.isnan(both), mean, both)


def _rates_from_times(columns: dict[str, NDArray]) -> Iterator[str]:
    """Turn the time in which the amplitude falls to 1/e into a damping rate, with the same relative error."""
    times, errors = columns.pop("decay_time_ms", None), columns.pop("decay_time_error", None)
    if times is not None and columns.keys() & QUANTITIES["damping"].keys():
        yield "column decay_time_ms is not used, since the other values already fix it"
    elif times is not None:
        columns["damping_per_s"] = 1000 / times
        columns |= {} if errors is None else {"damping_error": 1000 * errors / times**2}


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
        (TEMPERATURES, other_axis or not needs_axis),
        (("frequency_hz", "damping_per_s", "decay_time_ms", "n0", "atoms"), names & {"energy", "damping"}),
    ]:
        if not (is_met or names & set(group)):
            raise InputError(f"the table needs one of the columns {', '.join(group)}; it has {', '.join(found)}. {HOW}")
    if not table.rows:
        raise InputError("the table has a header but no measurements")


def _columns(table: Table) -> tuple[dict[str, NDArray], list[str]]:
    parsed = []
    for row in table.rows:
        try:
            parsed.append(_values(row))
        except InputError as error:
            raise InputError(f"row {row.number}, {error}") from None
    present = dict.fromkeys(name for values in parsed for name in values)
    columns = {name: _array(name, [values.get(name) for values in parsed]) for name in present}
    notes = [*_name_the_errors(columns), *_rates_from_times(columns)]
    return dict(sorted(columns.items())), notes


def _measurements(table: Table, source: object, needs_axis: bool) -> Measurements:
    try:
        _check_columns(table, needs_axis)
        columns, notes = _columns(table)
    except InputError as error:
        raise InputError(f"{source}: {error}") from None
    placed = np.array([any(name in row.cells for name in TEMPERATURES) for row in table.rows])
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


def read_measurements(path: str | os.PathLike[str], columns: Any = None) -> Measurements:
    """Read a CSV or .xlsx file of temperatures, with energies or damping rates and optional errors.

    ``columns`` says what some headings mean, as in ``{"N": "n0"}``. Whatever is not used raises an `InputWarning`,
    and is listed in ``Measurements.notes``.

    Raises
    ------
    InputError
        With the row and the column, if a cell is wrong or ambiguous.
    """
    measurements = _measurements(
        read_table(path, WithErrors(MEASURED, renames=columns), _EXAMPLE), path, needs_axis=True
    )
    for note in measurements.notes:
        warn(note, InputWarning)
    return measurements


def _joined(measurements: Measurements) -> dict[str, NDArray]:
    """Return the rows with a temperature and then the others. They may have been built by hand, so check them."""
    parts, columns = (measurements.columns, measurements.set_aside), {}
    known = [*(name for name in _KINDS if name not in ("decay_time_ms", "mode")), "parity", "n", "mode_name"]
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


def observations(source: str | os.PathLike[str] | Measurements | Any, renames: Any = None) -> Observations:
    """Return all rows of a file, a DataFrame or `Measurements`. This does not warn, but returns the notes.

    Raises
    ------
    InputError
        Also if a condition cannot be used, which `read_measurements` only notes.
    """
    vocabulary = WithErrors(MEASURED, renames=renames)
    if isinstance(source, str | os.PathLike):
        source = _measurements(read_table(source, vocabulary, _EXAMPLE), source, needs_axis=False)
    elif is_frame(source):
        source = _measurements(frame_table(source, vocabulary), "the DataFrame", needs_axis=False)
    elif not isinstance(source, Measurements):
        raise InputError(f"measurements must be a path, a DataFrame or Measurements, not {type(source).__name__}")
    elif renames:
        raise InputError("these measurements are already read; give columns to read_measurements")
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
