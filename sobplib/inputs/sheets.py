"""Finding the table in a file: its delimiter or worksheet, its header, and its rows."""

from __future__ import annotations

import re
import warnings
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import islice, pairwise
from pathlib import Path
from typing import NamedTuple

from ..errors import InputError
from .records import DELIMITERS, Record, Sources, decoded, read_bytes, starts_as_number, text_records, worksheets

_HEAD = 200  # rows, among which the header must be
_MOST_COLUMNS = 1000
FAINT = 1e-4  # the likeness of a heading that should not by itself decide which row is the header


class SecondHeaderError(InputError):
    """Rows of values lie under two different headers."""


class Sheet(NamedTuple):
    """A table as text. A workbook has no ``delimiter``. ``below`` holds the row under the header, comment or not."""

    header: Record
    body: list[Record]
    delimiter: str
    notes: list[str]
    below: list[str]


def _as_header(record: Record, delimiter: str) -> Record:
    """Take the # off a header as NumPy writes it, and keep a unit with its name where spaces part the cells."""
    cells = list(record.cells)
    if record.is_comment and cells[0].strip("#"):
        cells[0] = cells[0].lstrip("# ")
    elif record.is_comment and delimiter == " ":
        del cells[0]
    for i in reversed(range(1, len(cells))):
        if delimiter == " " and cells[i].startswith(("(", "[")):
            cells[i - 1] += cells.pop(i)
    return record._replace(cells=cells)


def _find_header(sources: Sources, likeness: Callable[[str], float]) -> tuple[str, Record] | None:
    """Return the source and the row that name the most columns. A comment serves only if no other row names any."""
    candidates = []
    for order, (source, records) in enumerate(sources.items()):
        for record in islice(records(), _HEAD):
            if record.problem:
                continue
            header = _as_header(record, source)
            cells = [cell for cell in header.cells[:_MOST_COLUMNS] if cell]
            words = [cell for cell in cells if not starts_as_number(cell)]
            named = sum(likeness(word) for word in words if len(word) < 100)
            is_plain = named > FAINT * len(cells) and len(words) == len(cells) and not record.is_comment
            is_prose = source == " " and 2 * named <= len(cells) and not record.is_comment
            score = (is_plain and not is_prose, named, named - len(cells)) if named else (False, 0, 0)
            place = record.number if record.is_comment and named else -record.number
            candidates.append(((*score, not record.is_comment, -order, place), source, header))
    return max(candidates)[1:] if candidates else None


def _is_header(record: Record, source: str, likeness: Callable[[str], float]) -> bool:
    """Tell whether a row can only be a header: it has no number, and most of it names columns."""
    cells = [cell for cell in _as_header(record, source).cells[:_MOST_COLUMNS] if cell]
    if not cells or any(starts_as_number(cell) or len(cell) >= 100 for cell in cells):
        return False
    named = sum(likeness(cell) > 0 for cell in cells)
    return named == len(cells) if record.is_comment else named > 1 and 2 * named >= len(cells)


def _body(records: Iterator[Record], after: int, most: int, path: Path) -> list[Record]:
    """Take the rows below row ``after`` one by one, so that too many are refused early."""
    body, count = [], 0
    for record in records:
        if record.problem:
            raise InputError(f"{path}, row {record.number}: {record.problem}")
        if record.number <= after:
            continue
        if (count := count + (not record.is_comment)) > most:
            raise InputError(f"{path} has more than {most:,} rows, which is the limit; split it")
        body.append(record)
    return body


def _sheet(sources: Sources, likeness: Callable[[str], float], most: int, path: Path) -> tuple[str, Sheet]:
    """Return the source that holds the table, and the table. No row of values may lie under another header."""
    if not (found := _find_header(sources, likeness)):
        for records in islice(sources.values(), 1):
            _body(records(), 0, most, path)  # an open quote may have hidden the header
        raise InputError(f"{path} holds no table; it needs a header row and a row of values")
    source, header = found
    head = list(islice(sources[source](), _HEAD))
    for record, following in pairwise(head):
        has_values = not following.is_comment and any(map(starts_as_number, following.cells))
        if record.number < header.number and has_values and _is_header(record, source, likeness):
            header = _as_header(record, source)
            break
    below = [_as_header(record, source).cells for record in head if record.number > header.number][:1]
    is_text = set(sources) == set(DELIMITERS)
    delimiter = _fitting([source, *sources], sources, header) if is_text and header.is_comment else source
    body: list[Record] = []
    for record in _body(sources[delimiter](), header.number, most, path):
        if _letters(record) == _letters(header):
            continue
        if body and len(record.cells) > 1 and _is_header(record, delimiter, likeness):
            raise SecondHeaderError(
                f"{path}, row {record.number}: a second header differs from the first; split the file"
            )
        body += [record] * (not record.is_comment)
    return source, Sheet(header, body, delimiter if is_text else "", [], below[0] if below else [])


def _letters(record: Record) -> str:
    return re.sub(r"[#\s,;|]", "", "".join(record.cells))


def read_sheet(path: Path, likeness: Callable[[str], float], most_rows: int) -> Sheet:
    """Return the row with the most ``likeness`` to headings, and the rows below it that are no comments."""
    content = read_bytes(path)
    if not content.startswith(b"PK\3\4"):
        text = decoded(content, path)
        return _sheet({each: partial(text_records, text, each) for each in DELIMITERS}, likeness, most_rows, path)[1]
    try:
        with warnings.catch_warnings(action="ignore"):  # about styles and extensions
            sheets = worksheets(content)
            title, sheet = _sheet(sheets, likeness, most_rows, path)
    except InputError:
        raise
    except Exception:  # whatever a damaged archive raises
        raise InputError(f"{path} is not a workbook that can be read; save it as CSV or .xlsx") from None
    return sheet._replace(notes=[f"only the sheet {title!r} is read"] * (len(sheets) > 1))


def _fitting(delimiters: Sequence[str], sources: Sources, header: Record) -> str:
    """Return the first delimiter that gives the first row as many cells as the header. NumPy's need not match."""
    for delimiter in delimiters:
        rows = (record for record in sources[delimiter]() if record.number > header.number)
        if len(next((row.cells for row in rows if not row.is_comment), ())) == len(header.cells):
            return delimiter
    return delimiters[0]
