"""A user's own measured energies and damping rates, to draw beside the theory."""

from __future__ import annotations

import os
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np
from numpy.typing import NDArray

from ..errors import InputError, InputWarning, warn
from .headings import Column, Heading, Vocabulary, plain, spelt
from .kinds import ModeName, Number
from .parameters import SCHEMA, TEMPERATURES
from .tables import Row, Table, read_table

# Each quantity's two columns, and what marks an error in that one's unit. The first that is present comes first.
QUANTITIES = {
    "temperature": {"temperature_nk": "nk", "reduced_temperature": "reduced"},
    "energy": {"energy": "omega_r", "frequency_hz": "hz"},
    "damping": {"damping": "omega_r", "damping_per_s": "per_s"},
}
_QUANTITY_OF = {name: quantity for quantity, names in QUANTITIES.items() for name in (quantity, *names)}
_T, _E, _F = ("temperature", "T", "temp"), ("energy", "E"), ("frequency", "freq", "f", "nu")
_D, _G = ("damping", "damping rate"), ("decay rate", "gamma")
_IN_HZ = (
    "is ambiguous: is it the decay rate in 1/s, or is it to be multiplied by 2π to give that? "
    "Give the decay rate of the amplitude, under the heading damping_per_s"
)
_COLUMNS = [
    Column("temperature_nk", Number(0), "nK", _T),
    Column("reduced_temperature", Number(0), "T_c", _T),
    Column("temperature", Number(0), "", _T, bare=True),
    Column("frequency_hz", Number(0), "Hz", _E + _F),
    Column("energy", Number(0), "ħω_r", _E, bare=True),
    Column("energy", Number(0), "ħω_r", (*_F, "omega")),
    Column("damping_per_s", Number(), "1/s", _D + _G, advice=_IN_HZ),
    Column("damping", Number(), "ω_r", _D, bare=True),
    Column("damping", Number(), "ω_r", _G),
    Column("mode", ModeName()),
    Column("m", Number()),
    Column("n0", Number(0)),
    Column("atoms", Number(0)),
    Column("temperature_error", Number(0)),
    Column("energy_error", Number(0), stems=("frequency_error",)),
    Column("damping_error", Number(0)),
]
_ERROR = re.compile(r"(std? ?)?(errors?|uncertainty|err\b)|\b(unc|(1 *)?sigma|std( ?dev)?|sd|sem)\b")
_SIDE = re.compile(r"\b(?:(low|lower|lo|minus|down)|high|upper|hi|plus|up)\b")
_MISSING = ("nan", "na", "n/a", "#n/a", "-")
_EXAMPLE = "temperature_nk,frequency_hz"


def _with_signs(text: str) -> str:
    """Spell out the sign of a heading such as f err+, but not of s-1."""
    text = re.sub(r"\+/?-", " error ", spelt(text)).replace("+", " plus ")
    return re.sub(r"^-|-(?=\s*($|[()\[]))|(?<=\s)-(?=err)", " minus ", text)


class _WithErrors(Vocabulary):
    """Reads an error's heading as its value's. Its column is QUANTITY_error[_SIDE]:VALUE, with ? if it has no unit."""

    def heading(self, text: str) -> Heading:
        rest, is_error = _ERROR.subn(" ", _with_signs(text).replace("_", " "))
        if not is_error:
            return super().heading(text)
        side = ("_low" if found[1] else "_high") if (found := _SIDE.search(rest)) else ""
        rest = _SIDE.sub(" ", rest)
        like = {plain(stem): "temperature_nk" for stem in _T} | dict.fromkeys(_F, "frequency_hz")
        like |= {plain(stem): "energy" for stem in _E} | {plain(stem): "damping" for stem in _D + _G}
        bare = like.get(plain(rest), "")
        value = super().heading(bare or rest.strip())
        if value.name not in _QUANTITY_OF:
            return Heading(text)
        name = f"{_QUANTITY_OF[value.name]}_error{side}"
        kind = Number() if side == "_low" else Number(0)
        return replace(value, text=text, column=Column(f"{name}:{value.name}{'?' * bool(bare)}", kind, stems=(name,)))

    def headings(self, texts: Sequence[str], cells: Sequence[Sequence[str]]) -> list[Heading]:
        """Give an error without a unit that of its value, down to the prefix."""
        headings = super().headings(texts, cells)
        factors = {heading.name: heading.factor for heading in headings}
        for i, heading in enumerate(headings):
            if heading.name.endswith("?"):
                like = heading.name.rstrip("?").partition(":")[2]
                values = [name for name in (like, *QUANTITIES[_QUANTITY_OF[like]]) if name in factors]
                headings[i] = replace(heading, factor=factors[values[0]] if values else 1.0)
        return headings


@dataclass(frozen=True, eq=False)
class Measurements:
    """Measured points. The book's page "Files" lists the columns.

    Attributes
    ----------
    columns : one array for each column of the file that is used, NaN where blank.
    set_aside : the same for the rows without a temperature.
    notes : the warnings that came with reading the file.
    """

    columns: Mapping[str, NDArray]
    set_aside: Mapping[str, NDArray] = field(default_factory=dict)
    notes: tuple[str, ...] = ()

    def of_mode(self, mode: tuple[int, int, int]) -> Measurements:
        """Return the rows that belong to this mode, and those that name none."""

        def chosen(columns: Mapping[str, NDArray]) -> dict[str, NDArray]:
            keep = np.ones(len(next(iter(columns.values()), ())), bool)
            for name, wanted in zip(("m", "parity", "n"), mode, strict=True):
                if name in columns:
                    keep &= np.isnan(columns[name]) | (np.abs(columns[name]) == abs(wanted))
            return {name: values[keep] for name, values in columns.items()}

        return Measurements(chosen(self.columns), chosen(self.set_aside), self.notes)


def _values(row: Row) -> dict[str, float]:
    if row.problem:
        raise InputError(row.problem)
    values: dict[str, float] = {}
    kinds = {column.name: column.kind for column in _COLUMNS}
    for name, cell in row.cells.items():
        if cell.lower() in _MISSING:
            continue
        error, _, _ = name.partition(":")
        kind = kinds.get(name) or (Number() if error.endswith("_low") else Number(0))
        value = kind.parse(f"column {error}", cell)
        if isinstance(value, str):
            raise InputError(f"column mode must give a label such as 2,0,1, since {value} depends on the trap")
        values |= zip(("m", "parity", "n"), value, strict=True) if name == "mode" else [(name, value)]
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


def _name_the_errors(columns: dict[str, NDArray]) -> Iterator[str]:
    """Give each error the name that tells its unit, and yield a note for any that has no value beside it."""
    for key in [key for key in columns if ":" in key]:
        values, (name, _, unit) = np.abs(columns.pop(key)), key.rstrip("?").partition(":")
        marks = QUANTITIES[_QUANTITY_OF[unit]]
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


def _check_columns(table: Table) -> None:
    """Ask for something that was measured, and something that it was measured against."""
    names, found = set(table.columns), [name.partition(":")[0] for name in table.columns + table.unused]
    other_axis = any(Number().accepts(cell) for row in table.rows for cell in row.unused.values())
    for group, is_met in [
        ((*TEMPERATURES, "temperature"), other_axis and bool(names - {"m", "mode"})),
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


def _measurements(table: Table) -> tuple[dict[str, NDArray], dict[str, NDArray], list[str]]:
    _check_columns(table)
    parsed = []
    for row in table.rows:
        try:
            parsed.append(_values(row))
        except InputError as error:
            raise InputError(f"row {row.number}, {error}") from None
    present = dict.fromkeys(name for values in parsed for name in values)
    columns = {name: np.array([values.get(name, np.nan) for values in parsed], float) for name in present}
    notes = [*_name_the_temperature(columns, table.rows), *_name_the_errors(columns), *_unit_notes(columns)]
    placed = np.array([any(name in values for name in (*TEMPERATURES, "temperature")) for values in parsed])
    if missing := [str(row.number) for row, has_one in zip(table.rows, placed, strict=True) if not has_one]:
        listed = ", ".join(missing[:10]) + ", ..." * (len(missing) > 10)
        notes.append(f"{len(missing)} of {len(parsed)} rows have no temperature, and are set aside: {listed}")
    kept, aside = ({name: columns[name][rows] for name in sorted(columns)} for rows in (placed, ~placed))
    return kept, aside, notes


def read_measurements(path: str | os.PathLike[str]) -> Measurements:
    """Read a CSV or .xlsx file of temperatures, with energies or damping rates and optional errors.

    Whatever is not used raises an `InputWarning`, and is listed in ``Measurements.notes``.

    Raises
    ------
    InputError
        With the row and the column, if a cell is wrong or ambiguous.
    """
    table = read_table(path, _WithErrors(_COLUMNS), _EXAMPLE)
    try:
        columns, set_aside, notes = _measurements(table)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    notes = [*table.notes, *(f"{path}: {note}" for note in notes)]
    for note in notes:
        warn(note, InputWarning)
    return Measurements(columns, set_aside, tuple(notes))
