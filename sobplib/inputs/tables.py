"""One reader for the tables that people save: a sweep's points, and measurements."""

from __future__ import annotations

import math
import os
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

from ..errors import InputError
from ..machine import user_path
from .decimals import decimal_marks, with_points
from .headings import Heading, Vocabulary, is_unit, plain
from .kinds import as_number, split_list
from .records import Record, starts_as_number
from .sheets import Sheet, read_sheet

_Records = Sequence[
    tuple[int, Sequence[Any], str]
]  # each row's number, its cells with None for a blank, and any problem

MOST_ROWS = 10_000
_TOTAL = re.compile(r"(grand )?(totals?|sum|summe|gesamt|mean|average)\W*", re.IGNORECASE)


@dataclass(frozen=True)
class Row:
    """One row's cells that are not blank: those in use by their column's name, in its unit, and the ``unused``.

    ``number`` counts the rows of the file from 1, as a spreadsheet does. If the row cannot be read
    in one way only, ``problem`` says why.
    """

    number: int
    cells: dict[str, Any]
    unused: dict[str, Any]
    problem: str = ""


@dataclass(frozen=True)
class Table:
    """The names of the columns in use, the headings of the others, the rows, and what the reader should know."""

    columns: list[str]
    unused: list[str]
    rows: list[Row]
    notes: list[str]


def _scaled(value: Any, factor: float) -> Any:
    """Convert a number or a list to another unit. Anything else is left for its parser to refuse."""
    numbers = [as_number(item) * factor for item in split_list(value)] if factor != 1 else [math.nan]
    return value if any(map(math.isnan, numbers)) else " ".join(f"{number:.15g}" for number in numbers)


def _settle_commas(headings: Sequence[Heading], records: _Records, delimiter: str) -> tuple[_Records, list[str]]:
    """Return the records with decimal points. Without a ``delimiter``, only text is in doubt."""
    numeric = {
        i: heading.column for i, heading in enumerate(headings) if heading.column and heading.column.kind.numeric
    }

    def in_doubt(cells: Sequence[Any]) -> list[int]:
        texts = [i for i, cell in enumerate(cells) if i in numeric and isinstance(cell, str)]
        return [i for i in texts if delimiter or math.isnan(as_number(cells[i]))]

    marks = decimal_marks(
        (numeric[i].kind, cells[i]) for _, cells, problem in records if not problem for i in in_doubt(cells)
    )
    settled, notes = [], []
    for number, cells, problem in records:
        cells = list(cells)
        for i in [] if problem else in_doubt(cells):
            try:
                cells[i], note = with_points(numeric[i].kind, cells[i], marks, delimiter)
                notes += [f"row {number}, column {numeric[i].name}: {note}"] * bool(note)
            except ValueError as error:
                problem = f"column {numeric[i].name}: {error}"
        settled.append((number, cells, problem))
    return settled, notes[:5]


def make_table(headings: Sequence[Heading], records: _Records, delimiter: str = "") -> Table:
    """Return the table of these records."""
    records, comma_notes = _settle_commas(headings, records, delimiter)
    texts = [heading.text for heading in headings]
    labels = [text + f" ({i + 1})" * (text in texts[:i]) for i, text in enumerate(texts)]
    rows = []
    for number, cells, problem in records:
        filled = [each for each in zip(headings, labels, cells, strict=False) if each[2] is not None]
        used = {heading.column.name: _scaled(cell, heading.factor) for heading, _, cell in filled if heading.column}
        unused = {label: cell for heading, label, cell in filled if heading.text and not heading.column}
        rows.append(Row(number, used, unused, problem))
    unused_labels = [
        label for heading, label in zip(headings, labels, strict=True) if heading.text and not heading.column
    ]
    notes = [f"these columns are not used: {', '.join(unused_labels)}"] * bool(unused_labels) + comma_notes
    if _is_total(rows):
        notes.append(f"the last row, {rows[-1].number}, looks like a total of the others; if it is, remove it")
    return Table([heading.column.name for heading in headings if heading.column], unused_labels, rows, notes)


def _is_total(rows: Sequence[Row]) -> bool:
    """Tell whether the last row calls itself a total, or is one. Of two rows, 1, 2, 3 may just be a series."""
    if len(rows) < 3:
        return False
    *others, last = rows
    if any(_TOTAL.fullmatch(str(cell)) for cell in [*last.cells.values(), *last.unused.values()]):
        return True
    numbers = {
        name: number
        for name, cell in last.cells.items()
        if as_number(cell) and not math.isnan(number := as_number(cell))
    }
    sums = [math.isclose(sum(as_number(row.cells.get(name, 0)) for row in others), x) for name, x in numbers.items()]
    return bool(sums) and all(sums) and (len(others) > 2 or len(last.cells) < len(others[-1].cells))


def _with_units_row(sheet: Sheet, vocabulary: Vocabulary) -> tuple[list[str], list[Record]]:
    """Join a row of units under the header, as Origin writes it or as a comment, to the headings."""
    texts, body = list(sheet.header.cells), sheet.body
    is_comment = not body or body[0].cells != sheet.below
    units = [cell.strip("-–") for cell in sheet.below]
    if is_comment and len(units) != len(texts):
        units = re.split(r"[\s,;]+", " ".join(units).strip())
    columns = [vocabulary.heading(text).column for text in texts]
    given = {i: unit for i, (unit, c) in enumerate(zip(units, columns, strict=False)) if unit and c and c.kind.numeric}
    has_values = any(starts_as_number(unit) and not is_unit(unit) for unit in units)
    if has_values or not any(map(is_unit, given.values())) or (is_comment and len(units) != len(texts)):
        return texts, body
    for i, unit in given.items():
        texts[i] += "" if plain(texts[i]).endswith(plain(unit)) and "(" in texts[i] else f" ({unit.strip('()[]')})"
    return texts, body[not is_comment :]


def _misfit(cells: Sequence[str], texts: Sequence[str], delimiter: str) -> str:
    """Say why a row's cells cannot be matched to the headings, if so. The first column may be an unnamed index."""
    if delimiter == " " and len(cells) != len(texts):
        return f"it has {len(cells)} cells under {len(texts)} headings; put commas between the cells"
    for i, cell in enumerate(cells):
        if i and cell and not "".join(texts[i : i + 1]):
            cure = "name the column, or put a cell that holds the delimiter in double quotes"
            return f"column {i + 1}: {cell!r} has no heading; {cure}"
    return ""


def read_table(path: str | os.PathLike[str], vocabulary: Vocabulary, example: str) -> Table:
    """Read a CSV file or a workbook with these columns. ``example`` is a header, to show if there is none."""
    file = user_path(path)

    def likeness(text: str) -> float:
        """Rate a heading lower if its unit is wrong, or it holds a delimiter: it may be a row that was not split."""
        heading = vocabulary.heading(text)
        return bool(heading.column) * (0.5 if heading.problem else 1) * (0.75 if re.search("[,;|\t]", text) else 1)

    sheet = read_sheet(file, likeness, MOST_ROWS)
    texts, body = _with_units_row(sheet, vocabulary)
    if re.fullmatch(r"[-+\d\s.,;|eE]*\d[\s.,;|]*", " ".join(texts)):
        raise InputError(f"{file} has no header; put a row above the numbers that names the columns, such as {example}")
    if len(texts) == 1 and sheet.delimiter == ";":
        body = [record._replace(cells=[";".join(record.cells).strip(";")]) for record in body]
    under = [["".join(record.cells[i : i + 1]) for record in body[:100]] for i in range(len(texts))]
    if not texts[0] and any(cell and not cell.isdigit() for cell in under[0]):
        texts = ["(first column)", *texts[1:]]
    try:
        headings = vocabulary.headings(texts, under)
    except InputError as error:
        raise InputError(f"{file}, row {sheet.header.number}: {error}") from None

    records = [
        (each.number, [cell or None for cell in each.cells], _misfit(each.cells, texts, sheet.delimiter))
        for each in body
    ]
    table = make_table(headings, records, sheet.delimiter)
    return replace(table, notes=[f"{file}: {note}" for note in [*sheet.notes, *table.notes]])
