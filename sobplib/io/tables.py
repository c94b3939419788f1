"""One reader for the tables that people save: a sweep's points, and measurements."""

from __future__ import annotations

import math
import os
import re
from collections.abc import Container, Sequence
from dataclasses import dataclass, replace
from functools import cache, partial
from itertools import groupby, pairwise
from typing import Any

from ..errors import InputError
from ..kinds import as_number
from ..numerics.machine import user_path
from .cells import Cells
from .decimals import ONE_COLUMN
from .headings import Vocabulary
from .levels import flat_headings, with_one_header
from .records import Record, starts_as_number
from .sheets import read_sheet

MOST_ROWS = 10_000
_TOTAL = re.compile(r"(grand )?(totals?|sum|summe|gesamt|mean|average|avg|median|st(d|dev|d dev))\W*", re.IGNORECASE)


@dataclass(frozen=True)
class Row:
    """One row's cells that are not blank: those in use by their column's name, in its unit, and the ``unused``.

    ``number`` counts the rows of the file from 1, as a spreadsheet does. If the row cannot be read
    in one way only, ``problem`` says why. ``written`` has the heading and the cell as they were
    written, for each column in use.
    """

    number: int
    cells: dict[str, Any]
    unused: dict[str, Any]
    problem: str
    written: dict[str, tuple[str, Any]]


@dataclass(frozen=True)
class Table:
    """The names of the columns in use, the headings of the others, the rows, and what the reader should know."""

    columns: list[str]
    unused: list[str]
    rows: list[Row]
    notes: list[str]


def in_words(numbers: Sequence[int]) -> str:
    """Return such as "rows 2 to 5, 9"."""
    runs = [[n for _, n in run] for _, run in groupby(enumerate(sorted(set(numbers))), lambda each: each[1] - each[0])]
    words = [f"{run[0]} to {run[-1]}" if len(run) > 2 else ", ".join(map(str, run)) for run in runs]
    return f"row{'s' * (len(set(numbers)) > 1)} {', '.join(words)}"


def _make_table(texts: Sequence[str], records: Sequence[Record], vocabulary: Vocabulary, delimiter: str = "") -> Table:
    """Return the table that these rows make, in which None is a blank."""
    under = [[cell for row in records[:100] for cell in row.cells[i : i + 1]] for i in range(len(texts))]
    headings = vocabulary.headings(texts, [[str(cell) for cell in cells if cell is not None] for cells in under])
    reader = Cells(vocabulary, headings, records, delimiter)
    first: dict[str, int] = {}  # a repeated heading is labelled with its column's number
    labels = [text if first.setdefault(text, i) == i else f"{text} ({i + 1})" for i, text in enumerate(texts)]
    rows = []
    for number, row, _, problem in records:
        used = dict[str, Any]()
        unused = {}
        written = {}
        for heading, label, cell in zip(headings, labels, row, strict=False):
            if (column := heading.column) and vocabulary.is_filled(column, cell):
                try:
                    values = reader.read(heading, column, cell)
                    if twice := values.keys() & used.keys():
                        raise InputError(f"two of its cells are both {twice.pop().partition(':')[0]}")
                    used |= values
                except InputError as error:
                    used[column.name] = cell
                    problem = problem or str(error)
                written[column.name] = label, cell
            elif heading.text and not column and cell is not None:
                unused[label] = cell
        rows.append(Row(number, used, unused, problem, written))
    if len(rows) > 2 and _is_total(rows):
        cure = "delete it or start it with #, or move it to the top if it is a point"
        rows[-1] = replace(rows[-1], problem=f"it looks like a total or a mean of the others; {cure}")
    others = [label for heading, label in zip(headings, labels, strict=True) if heading.text and not heading.column]
    notes = [f"these columns are not used: {', '.join(others)}"] * bool(others)
    return Table([heading.name for heading in headings if heading.column], others, rows, notes)


def _is_total(rows: Sequence[Row]) -> bool:
    """Tell whether the last row calls itself a total or a mean, or has the sums of the columns that vary."""

    first, last = (
        any(_TOTAL.fullmatch(str(x)) for x in (row.cells | row.unused).values()) for row in (rows[0], rows[-1])
    )
    columns = [[as_number(row.cells.get(name, 0)) for row in rows] for name in rows[-1].cells]
    columns = [column for column in columns if abs(column[-1]) > 0 and len(set(column)) > 1]
    is_telling = len(columns) > 1 or len(rows[-1].cells) < len(rows[-2].cells)
    are_sums = is_telling and all(math.isclose(sum(rest), total, rel_tol=1e-3) for *rest, total in columns)
    is_series = all(len({round((b - a) / column[-1], 9) for a, b in pairwise(column)}) == 1 for column in columns)
    return (last and not first) or (are_sums and not is_series)  # 1, 2, 3 is no sum


def _misfit(cells: Sequence[str], texts: Sequence[str], delimiter: str) -> str:
    """Say why a row's cells cannot be matched to the headings, if so. The first column may be an unnamed index."""
    if delimiter == " " and len(cells) != len(texts):
        return f"it has {len(cells)} cells under {len(texts)} headings; put commas between the cells"
    for i, cell in enumerate(cells):
        if i and cell and not "".join(texts[i : i + 1]):
            cure = "name the column, or put a cell that holds the delimiter in double quotes"
            return f"column {i + 1}: {cell!r} has no heading; {cure}"
    return ""


def _likeness(vocabulary: Vocabulary, text: str) -> float:
    """Rate a heading lower if its unit is wrong, or it holds a delimiter: it may be a row that was not split."""
    if len(text) >= 100 or starts_as_number(text):
        return 0
    heading = vocabulary.heading(text)
    return bool(heading.column) * (0.5 if heading.problem else 1) * (0.75 if re.search("[,;|\t]", text) else 1)


def read_table(path: str | os.PathLike[str], vocabulary: Vocabulary, example: str) -> Table:
    """Read a CSV file or a workbook with these columns. ``example`` is a header, to show if there is none."""
    file = user_path(path)
    sheet = with_one_header(read_sheet(file, cache(partial(_likeness, vocabulary)), MOST_ROWS), vocabulary)
    texts = sheet.header.cells
    body = sheet.body
    delimiter = sheet.delimiter
    if re.fullmatch(r"[-+\d\s.,;|eE]*\d[\s.,;|]*", " ".join(texts)):
        raise InputError(f"{file} has no header; put a row above the numbers that names the columns, such as {example}")
    if len(texts) == 1 and delimiter == ";":
        delimiter = ONE_COLUMN
        body = [record._replace(cells=[";".join(record.cells).strip(";")]) for record in body]
    texts = texts[: max(i for i, text in enumerate(texts) if text or not i) + 1]
    if not texts[0] and any(record.cells[0] and not record.cells[0].isdigit() for record in body):
        texts = ["(first column)", *texts[1:]]
    records = [
        Record(number, [cell or None for cell in cells], problem=_misfit(cells, texts, delimiter))
        for number, cells, _, _ in body
    ]
    try:
        table = _make_table(texts, records, vocabulary, delimiter)
    except InputError as error:
        raise InputError(f"{file}, row {sheet.header.number}: {error}") from None
    return replace(table, notes=[f"{file}: {note}" for note in [*sheet.notes, *table.notes]])


def is_frame(value: object) -> bool:
    """Tell whether a value is a DataFrame, without importing pandas."""
    return hasattr(value, "to_dict") and hasattr(value, "columns")


def frame_table(frame: Any, vocabulary: Vocabulary, whole: Container[str] = ()) -> Table:
    """Read a DataFrame, whose rows count from 1. NaN is a blank, and a named index is a column.

    A blank turns the integers in its column into floats. In the columns ``whole``, they are turned back.
    """
    import pandas as pd

    frame = frame.reset_index([name for name in frame.index.names if name is not None and name not in frame])
    if frame.columns.nlevels > 1:
        levels = [["" if pd.isna(part) else str(part) for part in name] for name in frame.columns]
        frame = frame.set_axis(flat_headings(levels, vocabulary), axis="columns")
    for name in frame.columns[~frame.columns.duplicated(keep=False)]:
        if name in whole and frame[name].hasnans:
            frame = frame.assign(**{name: frame[name].convert_dtypes()})
    rows = frame.astype(object).to_numpy(na_value=None).tolist()
    records = [Record(number, row) for number, row in enumerate(rows, 1)]
    return _make_table([str(name) for name in frame.columns], records, vocabulary)
