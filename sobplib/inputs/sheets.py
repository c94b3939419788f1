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
from .records import (
    DELIMITERS,
    Record,
    Sources,
    declared_units,
    decoded,
    read_bytes,
    starts_as_number,
    text_records,
    worksheets,
)

_HEAD = 200  # rows, among which the header must be
_WIDTH = 1000  # columns, by which the header is told
_MOST_COLUMNS = 10_000
FAINT = 1e-4  # the likeness of a heading that helps to find the header only where no other does


class SecondHeaderError(InputError):
    """Rows of values lie under two different headers."""


class Sheet(NamedTuple):
    """A table as text. A workbook has no ``delimiter``.

    ``above`` holds the row over the header, and ``below`` the row under it, comment or not. ``units`` holds
    those that the file declares elsewhere, by heading.
    """

    header: Record
    body: list[Record]
    delimiter: str
    notes: list[str]
    above: list[str]
    below: list[str]
    units: dict[str, str]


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
            cells = [cell for cell in header.cells[:_WIDTH] if cell]
            words = [cell for cell in cells if not starts_as_number(cell)]
            ratings = [likeness(word) for word in words if len(word) < 100]
            named = sum(rating for rating in ratings if rating > FAINT) or sum(ratings)
            is_plain = named > FAINT * len(cells) and len(words) == len(cells) and not record.is_comment
            is_prose = source == " " and 2 * named <= len(cells) and not record.is_comment
            score = (is_plain and not is_prose, named, named - len(cells)) if named else (False, 0, 0)
            place = record.number if record.is_comment and named else -record.number
            candidates.append(((*score, not record.is_comment, -order, place), source, header))
    return max(candidates)[1:] if candidates else None


def _is_header(record: Record, source: str, likeness: Callable[[str], float]) -> bool:
    """Tell whether a row can only be a header: it has no number, and most of it names columns."""
    cells = [cell for cell in _as_header(record, source).cells[:_WIDTH] if cell]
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
    if source == " " and not _fits(sources[source](), header):  # the words of "atoms error" name a column too
        other = _find_header({each: sources[each] for each in sources if each != source}, likeness)
        if other and other[1].number == header.number and 1 < len(other[1].cells) < len(header.cells):
            source, header = other if _fits(sources[other[0]](), other[1]) else found
    head = list(islice(sources[source](), _HEAD))
    for record, following in pairwise(head):
        has_values = not following.is_comment and any(map(starts_as_number, following.cells))
        if record.number < header.number and has_values and _is_header(record, source, likeness):
            header = _as_header(record, source)
            break
    if sum(map(bool, header.cells)) > _MOST_COLUMNS:
        raise InputError(f"{path} has more than {_MOST_COLUMNS:,} columns, which is the limit; each point is a row")
    above = next((each.cells for each in head if each.number == header.number - 1 and not each.is_comment), [])
    below = next((_as_header(each, source).cells for each in head if each.number > header.number), [])
    is_text = set(sources) == set(DELIMITERS)
    delimiter = source
    if is_text and header.is_comment:  # NumPy's header need not have the delimiter of its rows
        delimiter = next((each for each in (source, *sources) if _fits(sources[each](), header)), source)
    body: list[Record] = []
    letters = _letters(header)
    for record in _body(sources[delimiter](), header.number, most, path):
        if _letters(record) == letters:
            continue
        if body and len(record.cells) > 1 and _is_header(record, delimiter, likeness):
            raise SecondHeaderError(
                f"{path}, row {record.number}: a second header differs from the first; split the file"
            )
        body += [record] * (not record.is_comment)
    return source, Sheet(header, body, delimiter if is_text else "", [], above, below, {})


def _letters(record: Record) -> str:
    return re.sub(r"[#\s,;|]", "", "".join(record.cells))


def read_sheet(path: Path, likeness: Callable[[str], float], most_rows: int) -> Sheet:
    """Return the row with the most ``likeness`` to headings, and the rows below it that are no comments."""
    content = read_bytes(path)
    if not content.startswith(b"PK\3\4"):
        text = decoded(content, path)
        _, sheet = _sheet({each: partial(text_records, text, each) for each in DELIMITERS}, likeness, most_rows, path)
        return sheet._replace(units=declared_units(text))
    try:
        with warnings.catch_warnings(action="ignore"):  # about styles and extensions
            sheets = worksheets(content)
            title, sheet = _sheet(sheets, likeness, most_rows, path)
    except InputError:
        raise
    except Exception:  # whatever a damaged archive raises
        raise InputError(f"{path} is not a workbook that can be read; save it as CSV or .xlsx") from None
    return sheet._replace(notes=[f"only the sheet {title!r} is read"] * (len(sheets) > 1))


def _fits(records: Iterator[Record], header: Record) -> bool:
    """Tell whether the first row under the header has as many cells as the header."""
    rows = (record.cells for record in records if record.number > header.number and not record.is_comment)
    return len(next(rows, ())) == len(header.cells)
