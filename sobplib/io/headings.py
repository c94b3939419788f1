"""What a table's headings mean. A unit in one is honoured or refused, and a near miss of a name is refused."""

from __future__ import annotations

import math
import re
import shlex
import unicodedata
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from difflib import SequenceMatcher
from functools import lru_cache
from typing import Any

from ..errors import InputError
from ..kinds import Kind, is_blank
from .records import starts_as_number

# The units that a heading may name, spelt as by `plain`, in terms of each of ours.
_TRAP = dict.fromkeys(
    ["omegar", "hbaromegar", "hbaromega", "nur", "hnur", "omegaperp", "hbaromegaperp", "trapunits"], 1.0
)
UNITS: dict[str, dict[str, float]] = {
    "nK": {"pk": 1e-3, "nk": 1, "nanokelvin": 1, "uk": 1e3, "muk": 1e3, "microk": 1e3, "microkelvin": 1e3}
    | {"mk": 1e6, "k": 1e9, "kelvin": 1e9},
    "T_c": {"tc": 1, "tc0": 1, "t0": 1, "reduced": 1},
    "Hz": {"hz": 1, "hertz": 1, "khz": 1e3, "kilohertz": 1e3, "radpers": 1 / math.tau},
    "rad/s": dict.fromkeys(["radpers", "pers"], 1 / math.tau)
    | {"2pihz": 1, "2pixhz": 1, "2pikhz": 1e3, "2pixkhz": 1e3},
    "Hz or kHz": {"hz": 1, "khz": 1e3},
    "1/s": {"pers": 1, "perms": 1e3},
    "ms": {"us": 1e-3, "ms": 1, "s": 1e3},
    "µm": {"nm": 1e-3, "um": 1, "micron": 1, "mm": 1e3, "m": 1e6},
    "Bohr radii": {"bohr": 1, "bohrradii": 1, "a0": 1, "ab": 1, "nm": 1 / 0.0529177210903},
    "u": {"u": 1, "amu": 1, "da": 1},
    "ω_r": _TRAP,
    "ħω_r": _TRAP,
    "": {"atoms": 1},
    "fractions of 1 or %": {"percent": 0.01},
}
_NK_PER_HZ = 1e9 * 6.62607015e-34 / 1.380649e-23  # h over k_B, both exact in SI
UNITS["nK or Hz"] = UNITS["nK"] | {unit: x * _NK_PER_HZ for unit, x in UNITS["Hz"].items()}
_ANY_UNIT = {unit for units in UNITS.values() for unit in units} | {"mhz", "kg"}
_LETTERS = str.maketrans(
    {"μ": "u", "ħ": "hbar", "ω": "omega", "ν": "nu", "γ": "gamma", "σ": " sigma ", "⊥": "perp", "−": "-"}
    | {"%": " (percent)", "±": " error ", "×": "x", "π": "pi"}
)
_MU = re.compile(r"(?<![a-z])μ(?![a-z]| [ms]\b)")  # the letter alone, and not the prefix of a unit
_POWER = re.compile(r"(?<=[(\[/])\s*(?:in\s)?[x*·]?\s*(?:10\^\{?|1e)([+-]?\d{1,2})\b\}?")  # as in N0 (10^3)
TRANSVERSE = re.compile(r"(?:nu|ν|omega|ω|f|freq|frequency)[\W_]?([xy])([\W_]|k?hz|$)")
_RAISED = re.compile(r"(?<=10)[⁻⁰¹²³⁴-⁹]+")
_RATE = re.compile(
    r"(?:(?<![a-z0-9])1\s*/\s*|/\s*|per[\s_]*)(m?)s(?:ec|econd)?\b(?![\s^*{($]*-1)|(?<![a-z])(m?)s(?:ec)?[\s^*{($]*-1[})]?"
)


@dataclass(frozen=True)
class Column:
    """One thing that a column can hold. It is headed by its ``name``, or by one of its ``stems`` and a unit.

    With ``bare``, a stem needs no unit. ``advice`` is for a heading with the wrong one.
    A heading that only starts with the name of one that ``is_condition`` counts as a near miss. One that
    ``yields_to`` some names is used only if no other column has one of them.
    """

    name: str
    kind: Kind
    unit: str = ""
    stems: tuple[str, ...] = ()
    bare: bool = False
    advice: str = ""
    is_condition: bool = False
    yields_to: tuple[str, ...] = ()

    @property
    def full_name(self) -> str:
        """The name as a heading. One such as energy does not tell its unit, and so cannot stand alone."""
        return f"{self.name}_omega_r" if self.name in self.stems and "ω_r" in self.unit else self.name


@dataclass(frozen=True)
class Heading:
    """A heading as it was written, and its ``column`` if it is used. Values times ``factor`` are in that one's unit.

    A ``problem`` says why its column cannot be read.
    """

    text: str
    column: Column | None = None
    factor: float = 1.0
    problem: str = ""

    @property
    def name(self) -> str:
        """The column's name, or nothing if it is not used."""
        return self.column.name if self.column else ""

    @property
    def quantity(self) -> set[str]:
        """The names that it shares with the columns that hold the same in another unit."""
        return {self.column.name, *self.column.stems, *self.column.yields_to} if self.column else set()


def spelt(text: str) -> str:
    """Return a heading in lower case, with Greek letters and rates written out."""
    text = unicodedata.normalize("NFKC", _RAISED.sub(r"^\g<0>", text)).lower()
    text = _MU.sub("mu", text).translate(_LETTERS)
    return _RATE.sub(lambda found: f" per{found[1] or found[2] or ''}s ", text.replace("^(-1)", "^-1"))


@lru_cache(4096)
def plain(text: str) -> str:
    """Return a name or a unit without case, spaces, punctuation and Greek letters."""
    return re.sub(r"[\W_]", "", spelt(text))


def is_unit(text: str) -> bool:
    """Tell whether a cell holds nothing but a unit."""
    return plain(text) in _ANY_UNIT


def split_unit(cell: str) -> tuple[str, str]:
    """Return what stands before a cell's unit, and the unit if it has one: 186.6 Hz gives 186.6 and Hz."""
    for end in re.finditer(r"(?<=[\d)\]])(?![\d.,)\]])(?=.{1,20}$)", cell):
        if is_unit(cell[end.start() :]):
            return cell[: end.start()], cell[end.start() :].strip()
    return cell, ""


def check_transverse(name: str) -> None:
    """Refuse an unknown name for a trap frequency along x or y, since without it the trap would be another."""
    if found := TRANSVERSE.match(name.lower()):
        raise InputError(
            f"unknown parameter {name!r}; for the trap's frequency along {found[1]}, write nu_{found[1]}_hz"
        )


def _renames(columns: Any) -> dict[str, str]:
    """Read the option ``columns``: a mapping, or pairs such as N=n0 in a list or in text with commas."""
    pairs = columns.split(",") if isinstance(columns, str) else columns or ()
    try:
        found = columns.items() if isinstance(columns, Mapping) else [pair.rsplit("=", 1) for pair in pairs]
        return {str(heading).strip(): (name or "").strip() for heading, name in found}
    except (ValueError, TypeError, AttributeError):
        raise InputError(f"columns takes pairs HEADING=NAME, such as N=n0, and not {columns!r}") from None


def _readings(text: str) -> list[tuple[str, str]]:
    """Return each way to split a heading into a stem and a unit, the longest stem first."""
    text = spelt(text)
    readings = [(plain(text), "")]
    for gap in reversed(list(re.finditer(r"[\W_]+", text))):
        unit = plain(re.sub(r"^(in\W)?(units\Wof\W)?", "", text[gap.end() :]))
        if unit in _ANY_UNIT or (unit and re.search(r"[(\[/]", gap[0])):
            readings.append((plain(text[: gap.start()]), unit))
    return readings


class Vocabulary:
    """The columns that one kind of table can have. If it is ``strict``, more counts as a near miss.

    In ``renames``, the user says what some headings mean.
    """

    blanks: tuple[str, ...] = ("--",)  # what stands for an empty cell, in lower case; Origin writes --

    def __init__(self, columns: Iterable[Column], strict: bool = False, renames: Any = None) -> None:
        self.columns = list(columns)
        self.strict = strict
        self._renames = _renames(renames)
        self._names = {plain(column.full_name): column for column in reversed(self.columns)}
        self._stems: dict[str, list[Column]] = {}
        self._spellings: dict[str, tuple[Column, float]] = {}
        for column in self.columns:
            for stem in map(plain, column.stems):
                self._stems.setdefault(stem, []).append(column)
                self._spellings |= {stem + unit: (column, x) for unit, x in UNITS[column.unit].items() if column.unit}
        for name in filter(None, self._renames.values()):
            if not self.meaning(name).column:
                names = ", ".join(dict.fromkeys(column.full_name for column in self.columns))
                raise InputError(f"the option columns names {name!r}, which is unknown; the names are {names}")

    def is_filled(self, column: Column, cell: object) -> bool:
        """Tell whether a cell of this column holds a value."""
        return (
            cell is not None and str(cell).lower() not in self.blanks and not (column.is_condition and is_blank(cell))
        )

    def _key(self, text: str) -> str | None:
        """Return the part of a heading that the user has renamed: all of it, or all but a unit in brackets."""
        return next((key for key in (text, re.split(r"\s*[(\[]", text)[0]) if key in self._renames), None)

    def heading(self, text: str) -> Heading:
        """Return what one heading of the user's says, taken alone."""
        key = self._key(text)
        if key is None:
            return self.meaning(text)
        return replace(self.meaning(self._renames[key] and text.replace(key, self._renames[key], 1)), text=text)

    def with_unit(self, heading: Heading, unit: str) -> Heading:
        """Return the heading of a column in use, with this unit in place of its own."""
        stem = heading.column.stems[0] if heading.column and heading.column.stems else heading.name
        return replace(self.meaning(f"{stem} ({unit})"), text=heading.text)

    def meaning(self, text: str) -> Heading:
        """Return the column that some words name, and the factor of their unit."""
        if power := _POWER.search(spelt(text)):
            rest = self.meaning(spelt(text).replace(power[0], "", 1))
            return replace(rest, text=text, factor=rest.factor * 10.0 ** int(power[1]))
        if exact := [column for column in self.columns if column.full_name == text]:  # of N and n, say
            return Heading(text, exact[0])
        wrong = Heading(text)
        for stem, unit in _readings(text):
            named = self._names.get(stem)
            columns = self._stems.get(stem, [])
            if named and not unit:
                return Heading(text, named)
            for column in columns:
                if unit in UNITS[column.unit] or (column.bare and not unit):
                    return Heading(text, column, UNITS[column.unit].get(unit, 1))
            if named and UNITS[named.unit].get(unit) == 1:
                return Heading(text, named)
            meant = columns or ([named] if named else [])
            if not meant or wrong.column:
                continue
            # A (µm) is an amplitude sooner than a scattering length.
            if len(stem) > 1 or not meant[0].is_condition:
                wrong = Heading(text, meant[0], problem=_wrong_unit(unit, meant))
        joined = self._spellings.get(plain(text))  # as in TnK
        return Heading(text, *joined) if joined and len(plain(text)) > 2 and not wrong.column else wrong

    def headings(self, texts: Sequence[str], cells: Sequence[Sequence[str]]) -> list[Heading]:
        """Return what the headings say together. ``cells`` holds some values from under each."""
        if absent := self._renames.keys() - set(map(self._key, texts)):
            raise InputError(f"the option columns renames {min(absent)!r}, but the headings are {', '.join(texts)}")
        headings = [self.heading(text) for text in texts]
        for i, under in enumerate(cells):  # a unit that all its cells have counts as the heading's
            units = {split_unit(cell)[1] for cell in under if headings[i].problem and cell.lower() not in self.blanks}
            if len(units) == 1 and all(units):
                headings[i] = self.with_unit(headings[i], units.pop())
        present = [heading for heading in headings if heading.column and not heading.problem]
        taken = {name for heading in present for name in heading.quantity}
        missing = [column for column in self.columns if not taken & {column.name, *column.stems}]
        return [
            _among(heading, present, under) if heading.column else self._unused(heading.text, under, missing)
            for heading, under in zip(headings, cells, strict=True)
        ]

    def _unused(self, text: str, cells: Sequence[str], missing: Sequence[Column]) -> Heading:
        """Refuse a heading that resembles a missing column, if its cells would suit that one too."""
        if self._key(text) is not None:
            return Heading(text)
        check_transverse(text)
        stems = {stem for stem, _ in _readings(text)}
        words = re.split(r"[\W_]+", spelt(text))
        starts = {"".join(words[:end]) for end in range(1, len(words))}

        def resembles(column: Column) -> bool:
            shortest = 4 if column.is_condition else 2 if self.strict else 3
            names = [plain(name) for name in (column.name, *column.stems)]
            if (self.strict or column.is_condition) and any(len(name) > 1 and name in starts for name in names):
                return True
            return any(is_typo(stem, name) for name in names if len(name) >= shortest for stem in stems)

        def suits(column: Column, cell: str) -> bool:
            return starts_as_number(cell) if column.kind.numeric else column.kind.accepts(cell)

        near = [each for each in missing if resembles(each) and any(suits(each, cell) for cell in cells if cell)]
        if not near:
            return Heading(text)
        meant = min(near, key=lambda column: not is_typo(plain(text), plain(column.name)))
        raise _refusal(text, f"is unknown; did you mean {meant.full_name}?")


def _refusal(text: str, problem: str) -> InputError:
    pair = shlex.quote(f"{text}=NAME")
    return InputError(f"column {text!r} {problem} Rename it, or use --columns {pair}, with no NAME to leave it unused")


def _among(heading: Heading, present: Sequence[Heading], cells: Sequence[str]) -> Heading:
    """Return the heading, or an unused one if another column has its quantity."""
    others = [other for other in present if other is not heading and heading.quantity & other.quantity]
    if heading.column and heading.column.yields_to:
        if any(other.column and not other.column.yields_to for other in others):
            return Heading(heading.text)
    elif not heading.problem:
        others = [other for other in others if other.column and not other.column.yields_to]
    same = [other for other in others if other.name == heading.name]
    if heading.problem and (others or not any(cells)):
        return Heading(heading.text)
    if heading.problem:
        raise _refusal(heading.text, f"{heading.problem}.")
    if heading.factor != 1 and any(other.factor == 1 for other in same):
        return Heading(heading.text)
    if twins := [other for other in same if (other.factor == 1) == (heading.factor == 1)]:
        name = heading.name.partition(":")[0]
        raise _refusal(heading.text, f"and {twins[0].text!r} are both {name}.")
    return heading


def _wrong_unit(unit: str, meant: Sequence[Column]) -> str:
    if unit in ("hz", "khz", "hertz") and (advice := next((c.advice for c in meant if c.advice), "")):
        return advice
    units = " or ".join(dict.fromkeys(column.unit for column in meant if column.unit))
    cause = "has a unit that cannot be used here" if unit else "needs its unit" if units else "is unclear"
    names = " or ".join(dict.fromkeys(column.full_name for column in meant))
    return f"{cause}; give it {f'in {units}, ' if units else ''}under a heading such as {names}"


def is_typo(text: str, name: str) -> bool:
    """Tell whether one letter is wrong, or two in a long name, or the letters are swapped."""
    if abs(len(text) - len(name)) > 2 or len(set(text) - set(name)) > 2:
        return False
    changes = SequenceMatcher(None, text, name).get_opcodes()
    edits = sum(max(i2 - i1, j2 - j1) for change, i1, i2, j1, j2 in changes if change != "equal")
    is_swapped = sorted(text) == sorted(name) and text != name[::-1]  # run is no slip for nu_r
    return edits <= 1 + (len(name) >= 8) or is_swapped
