"""One reader for the tables that people save: a sweep's points, and measurements."""

from __future__ import annotations

import math
import os
import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import zip_longest
from typing import Any

from ..errors import InputError
from ..machine import user_path
from .decimals import decimal_marks, with_points
from .headings import Heading, Vocabulary, is_unit
from .kinds import as_number, split_list
from .sheets import Record, Sheet, read_sheet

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


def make_table(headings: Sequence[Heading], records: Sequence[tuple[int, Sequence[Any], str]]) -> Table:
    """Return the table of these (number, cells, problem) records. A blank cell is None."""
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
    notes = [f"these columns are not used: {', '.join(unused_labels)}"] * bool(unused_labels)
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


def _with_units_row(sheet: Sheet) -> tuple[list[str], list[Record]]:
    """Join a row of units under the header, as Origin writes it, to the headings."""
    texts, body = sheet.header.cells, sheet.body
    units = [cell.strip("-–") for cell in body[0].cells] if len(body) > 1 else []
    if not any(units) or len(units) > len(texts) or not all(map(is_unit, filter(None, units))):
        return texts, body
    pairs = zip_longest(texts, units, fillvalue="")
    return [text if f"({unit})" in text or not unit else f"{text} ({unit})" for text, unit in pairs], body[1:]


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
    texts, body = _with_units_row(sheet)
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

    problems = [_misfit(record.cells, texts, sheet.delimiter) for record in body]
    numeric = {i: h.column for i, h in enumerate(headings) if h.column and h.column.kind.numeric}
    sound = [record.cells for record, problem in zip(body, problems, strict=True) if not problem]
    marks = decimal_marks((numeric[i].kind, cell) for cells in sound for i, cell in enumerate(cells) if i in numeric)
    records, notes = [], list(sheet.notes)
    for record, problem in zip(body, problems, strict=True):
        cells = list(record.cells)
        for i in (i for i in numeric if i < len(cells) and not problem):
            if sheet.delimiter or math.isnan(as_number(cells[i])):  # a workbook's numbers have no locale
                try:
                    cells[i], note = with_points(
                        numeric[i].kind, cells[i], marks if sheet.delimiter else set(), sheet.delimiter
                    )
                    notes += [f"row {record.number}, column {numeric[i].name}: {note}"] * bool(note)
                except ValueError as error:
                    problem = f"column {numeric[i].name}: {error}"
        records.append((record.number, [cell or None for cell in cells], problem))
    table = make_table(headings, records)
    table.notes[:] = [f"{file}: {note}" for note in [*table.notes, *notes[:5]]]
    return table
