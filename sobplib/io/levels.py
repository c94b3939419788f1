"""A header of several rows: the levels of pandas' columns, and the units and comments that Origin puts under a name."""

from __future__ import annotations

import re
from collections.abc import Sequence
from itertools import zip_longest

from ..kinds import is_blank
from .headings import Vocabulary, is_unit, plain
from .records import starts_as_number
from .sheets import Sheet
from .workbooks import Formula


def flat_headings(levels: Sequence[Sequence[str]], vocabulary: Vocabulary) -> list[str]:
    """Return one heading for each column's names, which go from the outer to the inner.

    They may name a column together, as frequency and Hz do. If not, the inner one counts, unless a column
    with a single name already has that quantity.
    """
    names = [[name for name in each if name and not name.startswith("Unnamed: ")] for each in levels]
    taken = {name for each in names if len(each) == 1 for name in vocabulary.heading(each[0]).quantity}

    def flat(parts: list[str]) -> str:
        if len(parts) > 1 and parts[-1].lower() in ("mean", "value"):
            return flat(parts[:-1])
        whole = " ".join(parts)
        if len(parts) < 2 or vocabulary.heading(whole).column:
            return whole
        inner = flat(parts[1:])
        quantity = vocabulary.heading(inner).quantity
        return inner if quantity and not quantity & taken else whole

    return [flat(parts) for parts in names]


def _are_levels(upper: Sequence[str], lower: Sequence[str], vocabulary: Vocabulary) -> bool:
    """Tell whether two rows are one header, in which a column with a single name has a blank under it."""
    if len(upper) != len(lower) or sum(map(bool, upper)) < 2 or any(map(starts_as_number, [*upper, *lower])):
        return False
    has_index = not upper[0] and not lower[0]
    has_single = any(outer and not inner for outer, inner in zip(upper, lower, strict=True))
    if any(vocabulary.heading(outer).column for outer, inner in zip(upper, lower, strict=True) if inner):
        return False
    return has_index or (has_single and any(vocabulary.heading(inner).column for inner in lower if inner))


def _with_levels(sheet: Sheet, vocabulary: Vocabulary) -> Sheet:
    """Join the two rows that pandas writes for two levels, and a third that names the index."""
    header = sheet.header
    body = sheet.body
    if body and _are_levels(header.cells, body[0].cells, vocabulary):
        rows = [header.cells, body[0].cells]
        body = body[1:]
    elif _are_levels(sheet.above, header.cells, vocabulary):
        rows = [sheet.above, header.cells]
    else:
        return sheet
    if body and not any(x and (outer or starts_as_number(x)) for outer, x in zip_longest(rows[0], body[0].cells)):
        rows = [*rows, body[0].cells]
        body = body[1:]
    texts = flat_headings(list(zip_longest(*rows, fillvalue="")), vocabulary)
    return sheet._replace(header=header._replace(cells=texts), body=body, comment=[])


def _is_unit(cell: str) -> bool:
    return is_unit(cell) or bool(re.fullmatch(r"[x×]?10(\^\S+|[²³⁴-⁹])", cell))


def _holds_numbers(text: str, unit: str, vocabulary: Vocabulary) -> bool:
    column = vocabulary.heading(f"{text} ({unit})").column
    return column is not None and column.kind.numeric


def _with_units(sheet: Sheet, units: Sequence[str], vocabulary: Vocabulary) -> Sheet:
    """Join each unit to its heading, if that names a column of numbers."""
    texts = list(sheet.header.cells)
    for i, unit in enumerate(units[: len(texts)]):
        is_named = unit == texts[i] or ("(" in texts[i] and plain(texts[i]).endswith(plain(unit)))
        if unit.strip("-–") and not is_named and _holds_numbers(texts[i], unit, vocabulary):
            texts[i] += f" ({unit.strip('()[]-–')})"
    return sheet._replace(header=sheet.header._replace(cells=texts))


def _without_comments_row(sheet: Sheet, vocabulary: Vocabulary) -> Sheet:
    """Drop the first row if it has nothing but words where numbers belong."""
    if len(sheet.body) < 2:
        return sheet
    first, *body = sheet.body
    suits = [
        isinstance(cell, Formula)
        or (starts_as_number(cell) and not re.fullmatch(r"\d+([-./])\d+\1\d.*", cell))  # no date
        for text, cell in zip(sheet.header.cells, first.cells, strict=False)
        if not is_blank(cell) and cell.lower() not in vocabulary.blanks
        if (column := vocabulary.heading(text).column) and column.kind.numeric
    ]
    if not suits or any(suits):
        return sheet
    return sheet._replace(body=body, notes=[*sheet.notes, f"row {first.number} is taken for comments on the columns"])


def _are_units(cells: Sequence[str], texts: Sequence[str], vocabulary: Vocabulary) -> bool:
    """Tell whether a row has no value, and has a unit under some column of numbers."""
    has_values = any(starts_as_number(cell) and not _is_unit(cell) for cell in cells)
    pairs = zip(texts, cells, strict=False)
    return not has_values and any(_is_unit(cell) and _holds_numbers(text, cell, vocabulary) for text, cell in pairs)


def with_one_header(sheet: Sheet, vocabulary: Vocabulary) -> Sheet:
    """Return the sheet with its levels and its units in the headings. The units may be a row or a comment."""
    sheet = _with_units(sheet, [sheet.units.get(text, "") for text in sheet.header.cells], vocabulary)
    sheet = _with_levels(sheet, vocabulary)
    texts = sheet.header.cells
    body = sheet.body
    for units in (sheet.comment, re.split(r"[\s,;]+", " ".join(sheet.comment).strip())):
        if len(units) == len(texts) and _are_units(units, texts, vocabulary):
            return _with_units(sheet, units, vocabulary)
    if body and _are_units(body[0].cells, texts, vocabulary):
        return _without_comments_row(_with_units(sheet._replace(body=body[1:]), body[0].cells, vocabulary), vocabulary)
    return sheet
