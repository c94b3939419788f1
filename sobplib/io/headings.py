"""What a table's headings mean. A unit in one is honoured or refused, and a near miss of a name is refused."""

import re
from collections.abc import Mapping, Sequence
from difflib import get_close_matches
from typing import Any, NamedTuple

from ..errors import InputError
from ..kinds import Kind
from .units import POWER, UNITS, is_value, plain, spelt, split_unit, stem_of

_LONGEST = 100  # characters of a heading that can name a column
_LIKENESS = 0.8  # of a misspelt heading to a name: one letter in five may be wrong
_SHORTEST_MISSPELT = 4  # letters; a shorter name is too near to every other
_SAME_QUANTITY = {
    "reduced_temperature": "temperature_nk",
    "energy_omega_r": "frequency_hz",
    "damping_omega_r": "damping_per_s",
}


class Column(NamedTuple):
    """One thing that a column can hold. It is headed by its ``name``, or by one of its ``stems`` and a unit.

    ``advice`` is for a heading with the wrong unit.
    """

    name: str
    kind: Kind
    unit: str = ""
    stems: tuple[str, ...] = ()
    advice: str = ""


class Heading(NamedTuple):
    """What a heading says. Values times ``factor`` are in the unit of its ``column``.

    A ``problem`` says why it cannot be read. If it heads the column's errors, ``role`` is error, error_low or
    error_high, followed by percent if they are relative. An error that ``lacks_unit`` has that of its value.
    """

    column: Column = Column("", Kind())
    factor: float = 1.0
    problem: str = ""
    role: str = ""
    lacks_unit: bool = False

    @property
    def name(self) -> str:
        """The name under which its cells are kept, or nothing if they are not used."""
        return f"{self.column.name} {self.role}".strip()

    @property
    def quantity(self) -> str:
        """What it shares with the headings that give the same in another unit."""
        return _SAME_QUANTITY.get(self.column.name, self.column.name) + self.role


def _renames(columns: Any) -> dict[str, str]:
    """Read the option ``columns``: a mapping, or pairs such as N=n0 in a list or in text with commas."""
    pairs = columns.split(",") if isinstance(columns, str) else columns or ()
    try:
        found = columns.items() if isinstance(columns, Mapping) else [pair.rsplit("=", 1) for pair in pairs]
        return {str(heading).strip(): (name or "").strip() for heading, name in found}
    except (ValueError, TypeError, AttributeError):
        raise InputError(f"columns takes pairs HEADING=NAME, such as N=n0, and not {columns!r}") from None


def _either(columns: Sequence[Column]) -> str:
    return " or ".join(dict.fromkeys(column.name for column in columns))


def _refusal(text: str, problem: str) -> InputError:
    return InputError(f"column {text!r} {problem} Rename it, or use --columns '{text}=NAME'; no NAME leaves it unused")


class Vocabulary:
    """The columns that one kind of table can have. In ``renames``, the user says what some headings mean."""

    blanks: tuple[str, ...] = ("", "--")  # what stands for an empty cell, in lower case; Origin writes --
    vague: tuple[str, ...] = ()  # the stems that name no column unless their unit fits
    carried: tuple[str, ...] = ()  # the headings that need no note if they are not used

    def __init__(self, columns: Sequence[Column], renames: Any = None) -> None:
        names = {plain(name) for column in columns for name in (column.name, *column.stems[:1])}
        self.names = {name for name in names if len(name) >= _SHORTEST_MISSPELT}
        self.renames = _renames(renames)
        self.stems: dict[str, list[Column]] = {}
        self.spellings: dict[str, Heading] = {}
        for column in columns:
            for stem in map(plain, column.stems):
                self.stems.setdefault(stem, []).append(column)
                for units, factor in UNITS[column.unit].items():
                    self.spellings |= {stem + unit: Heading(column, factor) for unit in units.split(" ")}
        for column in reversed(columns):  # a notebook may have both N and n
            self.spellings[plain(column.name)] = self.spellings[column.name] = Heading(column)
        for name in self.renames.values():
            if name and not self.meaning(name).name:
                raise InputError(f"the option columns names {name!r}, which is unknown; use {_either(columns)}")

    def meaning(self, text: str) -> Heading:
        """Return the column that some words name, and the factor of their unit."""
        if power := POWER.search(spelt(text)):
            rest = self.meaning(spelt(text).replace(power[0], "", 1))
            return rest._replace(factor=rest.factor * 10.0 ** int(power[1]))
        if known := self.spellings.get(text) or self.spellings.get(plain(text)):
            return known
        is_bare = plain(text) in self.stems
        stem = plain(text) if is_bare else stem_of(text)
        if stem in self.vague or stem not in self.stems:
            return Heading()
        meant = self.stems[stem]
        cause = "needs its unit" if is_bare else "has a unit that cannot be used here"
        return Heading(meant[0], problem=f"{cause}; give it under a heading such as {_either(meant)}{meant[0].advice}")

    def with_unit(self, heading: Heading, unit: str) -> Heading:
        """Return the heading with this unit in place of its own."""
        return self.meaning(f"{heading.column.stems[0]} {heading.role.removesuffix('percent')} ({unit})")

    def _renamed(self, text: str) -> str:
        """Return the part of a heading that the user may have renamed: all of it, or all but a unit in brackets."""
        return text if text in self.renames else re.split(r"\s*[(\[]", text)[0]

    def heading(self, text: str) -> Heading:
        """Return what one heading of the user's says, taken alone."""
        part = self._renamed(text)
        name = self.renames.get(part, part)
        return self.meaning(text.replace(part, name, 1)) if 0 < len(name) < _LONGEST else Heading()

    def count(self, texts: Sequence[str]) -> int:
        """Return how many of these name a column, even if with a wrong unit."""
        return sum(bool(self.heading(text).name) for text in texts)

    def headings(self, texts: Sequence[str], cells: Sequence[Sequence[str]]) -> list[Heading]:
        """Return what the headings say together. ``cells`` holds those under each that are not blank."""
        if absent := self.renames.keys() - map(self._renamed, texts):
            raise InputError(f"the option columns renames {min(absent)!r}, but the headings are {', '.join(texts)}")
        headings = []
        for text, under in zip(texts, cells, strict=True):
            heading = self.heading(text)
            units = {split_unit(cell)[1].strip() for cell in under if heading.problem}
            headings.append(self.with_unit(heading, *units) if len(units) == 1 and all(units) else heading)
        present = {heading.quantity for heading in headings if not heading.problem}
        for text, heading, under in zip(texts, headings, cells, strict=True):
            if heading.problem and under and heading.quantity not in present:
                raise _refusal(text, f"{heading.problem}.")
            if not heading.name and self._renamed(text) not in self.renames:
                self._check_spelling(text, under, present)
        return [Heading() if heading.problem else heading for heading in headings]

    def _check_spelling(self, text: str, cells: Sequence[str], present: set[str]) -> None:
        """Refuse a heading that resembles a missing column, if its cells would suit that column too."""
        for name in get_close_matches(stem_of(text), self.names, cutoff=_LIKENESS):
            meant = self.meaning(name)
            kind = meant.column.kind
            if meant.quantity not in present and any(map(is_value if kind.numeric else kind.accepts, cells)):
                raise _refusal(text, f"is unknown; did you mean {meant.name}?")
