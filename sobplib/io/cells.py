"""What one cell of a table says: a value, perhaps with its error and its unit."""

from __future__ import annotations

import math
import re
import warnings
from collections.abc import Sequence
from contextlib import suppress
from typing import Any

from ..errors import InputError
from ..kinds import Own, as_number, split_list
from .decimals import decimal_marks, with_points
from .headings import Column, Heading, Vocabulary, split_unit
from .records import Record
from .workbooks import Formula

_PLUS_MINUS = re.compile(r"\+/?-")
_WITH_ERROR = re.compile(r"±|\d\s*\(\d[\d.,]*\)")


def _scaled(value: Any, factor: float) -> Any:
    """Convert a number or a list to another unit. Anything else is left for its parser to refuse."""
    numbers = [as_number(item) * factor for item in split_list(value)] if factor != 1 else [math.nan]
    return value if any(map(math.isnan, numbers)) else " ".join(f"{number:.15g}" for number in numbers)


def _parts(column: Column, cell: Any) -> tuple[Any, str, bool]:
    """Return a cell's numbers with spaces between them, its unit, and whether it has an error."""
    if not isinstance(cell, str) or not column.kind.numeric or isinstance(column.kind, Own):
        return cell, "", False
    numbers, unit = split_unit(_PLUS_MINUS.sub("±", cell))
    has_error = bool(_WITH_ERROR.search(numbers))
    return " ".join(re.sub("[±()]", r" \g<0> ", numbers).split()) if has_error else numbers, unit, has_error


def _value_and_error(text: str) -> tuple[float, float]:
    """Read such as 196.5(5) or 196.5 ± 0.5. In 1.2 ± 0.1e5, the exponent may or may not be the value's too."""
    from uncertainties import core

    text = text.replace(" ", "")
    with suppress(ValueError, core.NegativeStdDev), warnings.catch_warnings(action="ignore"):  # of an error of 0
        if not re.fullmatch(r"[^eE]*±[^)]*[eE].*", text):
            number = core.ufloat_fromstr(text)
            return number.nominal_value, number.std_dev
    raise ValueError(f"{text} is no clear value with an error; write 196.5 ± 0.5, 196.5(5) or (1.2 ± 0.1)e5")


class Cells:
    """Reads the cells of one table. Without a ``delimiter``, only text that is no number is in doubt."""

    def __init__(
        self, vocabulary: Vocabulary, headings: Sequence[Heading], rows: Sequence[Record], delimiter: str
    ) -> None:
        self._vocabulary = vocabulary
        self._delimiter = delimiter
        self._marks = decimal_marks(
            (heading.column.kind, numbers)
            for row in rows
            for heading, cell in zip(headings, () if row.problem else row.cells, strict=False)
            if heading.column and self._in_doubt(heading.column, numbers := _parts(heading.column, cell)[0])
        )

    def _in_doubt(self, column: Column, cell: Any) -> bool:
        return column.kind.numeric and isinstance(cell, str) and bool(self._delimiter or math.isnan(as_number(cell)))

    def read(self, heading: Heading, column: Column, cell: Any) -> dict[str, Any]:
        """Return the value, and any error, by their columns' names and in their units. Or raise `InputError`."""
        numbers, unit, has_error = _parts(column, cell)
        own = self._vocabulary.with_unit(heading, unit) if unit else heading
        try:
            if isinstance(cell, Formula):
                raise ValueError(f"{cell} was never computed; open the file in a spreadsheet, recalculate and save it")
            if own.problem:
                raise ValueError(f"{cell} {own.problem}")
            if self._in_doubt(column, numbers):
                numbers = with_points(column.kind, numbers, self._marks, self._delimiter)
            if not has_error:
                return {own.name: _scaled(numbers, own.factor)}
            if not (error_name := self._vocabulary.meaning(f"{own.name} error").name):
                raise ValueError(f"{cell} has an error, which cannot be used here; give the value alone")
            value, error = _value_and_error(numbers)
        except ValueError as problem:
            raise InputError(f"column {column.name.partition(':')[0]}: {problem}") from None
        return {own.name: _scaled(value, own.factor), error_name: _scaled(error, own.factor)}
