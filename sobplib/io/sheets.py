"""Finding the table in a file: its delimiter or worksheet, its header, and its rows."""

from __future__ import annotations

import re
import warnings
from collections.abc import Callable, Iterator
from functools import partial
from itertools import islice, pairwise
from pathlib import Path
from typing import NamedTuple

from ..errors import InputError
from .headings import is_unit
from .records import (
    DELIMITERS,
    HEAD,
    Record,
    Sources,
    declared_units,
    decoded,
    read_bytes,
    starts_as_number,
    text_records,
)
from .workbooks import worksheets

_Likeness = Callable[[str], float]  # how surely a cell names a column, from 0 to 1
_WIDTH = 1000  # columns, by which the header is told
_MOST_COLUMNS = 10_000


class Sheet(NamedTuple):
    """A table as text. A workbook has no ``delimiter``.

    ``above`` holds the row over the header, and ``comment`` a comment right under it. ``units`` holds
    those that the file declares elsewhere, by heading.
    """

    header: Record
    body: list[Record]
    delimiter: str
    notes: list[str]
    above: list[str]
    comment: list[str]
    units: dict[str, str]


def _as_header(record: Record, delimiter: str) -> Record:
    """Keep a unit with its name where spaces part the cells."""
    cells = list(record.cells)
    for i in reversed(range(1, len(cells))):
        if delimiter == " " and cells[i].startswith(("(", "[")):
            cells[i - 1] += cells.pop(i)
    return record._replace(cells=cells)


def _score(header: Record, source: str, likeness: _Likeness) -> tuple[bool, float, float, bool, bool]:
    """Rate a row by the columns that it names. A comment serves only if no other row names any."""
    cells = list(filter(None, header.cells[:_WIDTH]))
    named = sum(map(likeness, cells))
    is_plain = named > 0 and not any(map(starts_as_number, cells)) and not header.is_comment
    is_prose = source == " " and 2 * named <= len(cells)
    return is_plain and not is_prose, named, named and named - len(cells), bool(cells), not header.is_comment


def _fits(records: Iterator[Record], header: Record) -> bool:
    """Tell whether the first row under the header has as many cells as the header."""
    rows = (record.cells for record in records if record.number > header.number and not record.is_comment)
    return len(next(rows, ())) == len(header.cells)


def _find_header(sources: Sources, likeness: _Likeness, path: Path) -> tuple[str, Record]:
    """Return the source and the row with the best score: the first such row, or the last such comment."""
    candidates = []
    for order, (source, records) in enumerate(sources.items()):
        for header in (_as_header(record, source) for record in islice(records(), HEAD)):
            score = _score(header, source, likeness)
            place = header.number if header.is_comment and score[1] else -header.number
            candidates.append((score, -order, place, source, header))
    if not candidates:
        raise InputError(f"{path} holds no table; it needs a header row and a row of values")
    (source, header), *others = (candidate[-2:] for candidate in sorted(candidates, reverse=True))
    for each, row in others if source == " " else ():  # the words of "atoms error" name a column too
        is_rival = row.number == header.number and 1 < len(row.cells) < len(header.cells)
        if is_rival and _fits(sources[each](), row) and not _fits(sources[source](), header):
            return each, row
    return source, header


def _is_header(record: Record, source: str, likeness: _Likeness) -> bool:
    """Tell whether a row can only be a header: it has no number, and most of it names columns."""
    cells = list(filter(None, _as_header(record, source).cells[:_WIDTH]))
    if not cells or any(map(starts_as_number, cells)):
        return False
    if record.is_comment:
        return all(map(likeness, cells))
    return sum(likeness(cell) > 0 for cell in cells) >= max(2, len(cells) / 2)


def _letters(record: Record) -> str:
    return re.sub(r"[#\s,;|]", "", "".join(record.cells))


def _only_units(cells: list[str]) -> list[str]:
    """Return the words of a comment, if all of them are units."""
    words = [word for word in " ".join(cells).split() if word.strip("#-–")]
    return words if all(map(is_unit, words)) else []


def _sheet(sources: Sources, likeness: _Likeness, most: int, path: Path) -> Sheet:
    """Return the table, whose rows are taken one by one so that too many are refused early."""
    source, header = _find_header(sources, likeness, path)
    head = list(islice(sources[source](), HEAD))
    rows = (each for each in head if not (each.is_comment and _only_units(each.cells)))
    for record, following in pairwise(rows):  # no row of values may lie under an earlier header
        has_values = not following.is_comment and any(map(starts_as_number, following.cells))
        if record.number < header.number and has_values and _is_header(record, source, likeness):
            header = _as_header(record, source)
            break
    if sum(map(bool, header.cells)) > _MOST_COLUMNS:
        raise InputError(f"{path} has more than {_MOST_COLUMNS:,} columns, which is the limit; each point is a row")
    above = next((each.cells for each in head if each.number == header.number - 1 and not each.is_comment), [])
    comment = next((each.cells if each.is_comment else [] for each in head if each.number > header.number), [])
    is_text = set(sources) == set(DELIMITERS)
    if is_text and header.is_comment:  # NumPy's header need not have the delimiter of its rows
        source = next((each for each in (source, *sources) if _fits(sources[each](), header)), source)
    body: list[Record] = []
    count = 0
    letters = _letters(header)
    units = _only_units(comment)
    for record in sources[source]():
        if record.problem:
            raise InputError(f"{path}, row {record.number}: {record.problem}")
        if (count := count + (record.number > header.number and not record.is_comment)) > most:
            raise InputError(f"{path} has more than {most:,} rows, which is the limit; split it")
        if record.number <= header.number or _letters(record) == letters:
            continue
        has_other_units = record.is_comment and units and _only_units(record.cells) not in (units, [])
        if body and (has_other_units or (len(record.cells) > 1 and _is_header(record, source, likeness))):
            raise InputError(f"{path}, row {record.number}: a second header differs from the first; split the file")
        body += [record] * (not record.is_comment)
    notes = [f"only the sheet {source!r} is read"] * (not is_text and len(sources) > 1)
    return Sheet(header, body, source if is_text else "", notes, above, comment, {})


def read_sheet(path: Path, likeness: _Likeness, most_rows: int) -> Sheet:
    """Return the row with the most ``likeness`` to headings, and the rows below it that are no comments."""
    content = read_bytes(path)
    if not content.startswith(b"PK\3\4"):
        text = decoded(content, path)
        sheet = _sheet({each: partial(text_records, text, each) for each in DELIMITERS}, likeness, most_rows, path)
        return sheet._replace(units=declared_units(text))
    try:
        with warnings.catch_warnings(action="ignore"):  # about styles and extensions
            return _sheet(worksheets(content, path), likeness, most_rows, path)
    except InputError:
        raise
    except Exception:  # whatever a damaged archive raises
        raise InputError(f"{path} is not a workbook that can be read; save it as CSV or .xlsx") from None
