"""What one cell of a table says: a value, perhaps with a decimal comma, an error and a unit.

Where a cell could mean two things, it is refused with both.
"""

import math
import re
import warnings
from contextlib import suppress
from typing import Any

from ..kinds import Kind, Number, Numbers, Own, as_number, split_list
from .headings import Heading, Vocabulary
from .units import split_unit
from .workbooks import Formula

_ATOMS = Number(1)  # nobody means 12 atoms by 12.000
# A number with one point or comma. In [0,100] or 0,50,100 the commas always part a list.
_DECIMAL = re.compile(r"(?<![\d.,])(?!(?<=^[\[(])\d+,\d+[\])])\d*(?P<mark>[.,])\d+(?![\d.]|,\d)([eE][+-]?\d+)?", re.M)
_THOUSANDS = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")
_WITH_ERROR = re.compile(r"±|\+/?-|\d\s*\(\d[\d.,]*\)")


def _other_reading(number: str, kind: Kind) -> str:
    """Return what a number means if its mark is not decimal, or nothing if it must be."""
    if "," in number and isinstance(kind, Numbers) and kind.accepts(number):
        return f"[{number}]"
    return re.sub("[.,]", "", number) if _THOUSANDS.fullmatch(number) else ""


def decimal_marks(heading: Heading, cells: list[str]) -> set[str]:
    """Return the marks that some cell of a column uses in a way that can only be decimal."""
    kind = heading.column.kind
    numbers = _DECIMAL.finditer("\n".join(cells))
    return {number["mark"] for number in numbers if kind.numeric and not _other_reading(number[0], kind)}


def _with_points(cell: str, kind: Kind, marks: set[str], delimiter: str) -> str:
    """Return the cell with decimal points, or raise ValueError. A workbook's 1.234 is a number, and never in doubt."""
    is_point_doubtful = delimiter and (marks or delimiter == ";" or kind == _ATOMS)

    def with_point(number: re.Match[str]) -> str:
        decimal = number[0].replace(",", ".")
        other = _other_reading(number[0], kind)
        if other and marks != {number["mark"]} and (number["mark"] == "," or is_point_doubtful):
            doubt = "one number or two" if other.startswith("[") else "two different numbers"
            raise ValueError(f"{number[0]} could be {doubt}; write {other} or {decimal}0")
        return decimal

    return _DECIMAL.sub(with_point, cell)


def _scaled(value: Any, factor: float) -> Any:
    """Convert a number or a list to another unit. Anything else is left for its parser to refuse."""
    numbers = [as_number(item) * factor for item in split_list(value)]
    return value if factor == 1 or any(map(math.isnan, numbers)) else " ".join(f"{x:.15g}" for x in numbers)


def _value_and_error(text: str) -> tuple[float, float]:
    """Read such as 196.5(5) or 196.5 ± 0.5. In 1.2 ± 0.1e5, the exponent may or may not be the value's too."""
    from uncertainties import core

    text = re.sub(r"\+/?-", "±", text.replace(" ", ""))
    with suppress(ValueError, core.NegativeStdDev), warnings.catch_warnings(action="ignore"):  # of an error of 0
        if not re.fullmatch(r"[^eE]*±[^)]*[eE].*", text):
            number = core.ufloat_fromstr(text)
            return number.nominal_value, number.std_dev
    raise ValueError(f"{text} is no clear value with an error; write 196.5 ± 0.5, 196.5(5) or (1.2 ± 0.1)e5")


def read_cell(cell: Any, heading: Heading, vocabulary: Vocabulary, marks: set[str], delimiter: str) -> dict[str, Any]:
    """Return the value, and any error, by their columns' names and in their units. Or raise ValueError."""
    kind = heading.column.kind
    if isinstance(cell, Formula):
        raise ValueError(f"{cell} was never computed; open the file in a spreadsheet, recalculate and save it")
    if not isinstance(cell, str) or not kind.numeric:
        return {heading.name: _scaled(cell, heading.factor)}
    numbers, unit = (cell, "") if isinstance(kind, Own) else split_unit(cell)
    if unit and (heading := vocabulary.with_unit(heading, unit)).problem:
        raise ValueError(f"{cell} {heading.problem}")
    numbers = _with_points(numbers, kind, marks, delimiter)
    if not _WITH_ERROR.search(numbers):
        return {heading.name: _scaled(numbers, heading.factor)}
    error_name = f"{heading.name} error"
    if heading.role or not vocabulary.meaning(error_name).role:
        raise ValueError(f"{cell} has an error, which cannot be used here; give the value alone")
    value, error = _value_and_error(numbers)
    return {heading.name: value * heading.factor, error_name: error * heading.factor}
