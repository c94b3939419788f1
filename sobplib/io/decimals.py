"""Decimal commas, thousands and lists. Where a cell could mean two things, it is refused with both."""

from __future__ import annotations

import re
from collections.abc import Iterable

from ..kinds import Kind, Number, Numbers

ONE_COLUMN = "\n"  # the delimiter of a table that shows none
_ATOMS = Number(1)  # nobody means 12 atoms by 12.000
_WITH_COMMA = re.compile(r"[+-]?\d*,\d+([eE][+-]?\d+)?")
_WITH_POINT = re.compile(r"[+-]?\d*\.\d+([eE][+-]?\d+)?")
_THOUSANDS = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")


def _items(cell: str) -> list[str]:
    """Split a list where it has a space or a semicolon. In brackets, commas alone always part a list."""
    inner = cell[1:-1].strip() if cell[:1] + cell[-1:] in ("[]", "()") else cell
    items = re.split(r",?[;\s]+", inner)
    return items if len(items) > 1 else [cell]


def _may_be_a_list(item: str, kind: Kind) -> bool:
    return isinstance(kind, Numbers) and kind.accepts(item)


def decimal_marks(cells: Iterable[tuple[Kind, str]]) -> set[str]:
    """Return the marks that some cell uses in a way that can only be decimal."""
    marks = set()
    for kind, cell in cells:
        for item in (item for item in _items(cell) if not _THOUSANDS.fullmatch(item)):
            if _WITH_POINT.fullmatch(item):
                marks.add(".")
            elif _WITH_COMMA.fullmatch(item) and not (_may_be_a_list(item, kind) and ";" not in cell):
                marks.add(",")
    return marks


def with_points(kind: Kind, cell: str, marks: set[str], delimiter: str) -> str:
    """Return the cell with decimal points, or raise ValueError."""
    items = _items(cell)
    for i, item in enumerate(items):
        if _WITH_COMMA.fullmatch(item):
            decimal = item.replace(",", ".")
            if marks != {","} and _may_be_a_list(item, kind):
                if len(items) == 1 and marks == {"."} and delimiter != ";":
                    return cell
                raise ValueError(f"{item} could be one number or two, so it is ambiguous; write {decimal} or [{item}]")
            if marks != {","} and _THOUSANDS.fullmatch(item):
                raise ValueError(f"{item} could be two different numbers; write {item.replace(',', '')} or {decimal}0")
            items[i] = decimal
        elif _THOUSANDS.fullmatch(item) and (
            "," in marks or (not marks and (delimiter in (";", ONE_COLUMN) or kind == _ATOMS))
        ):
            raise ValueError(f"{item} could be two different numbers; write {item.replace('.', '')} or {item}0")
    return " ".join(items)
