"""From a file to its header and rows of text: CSV in any encoding and with any delimiter, or a workbook."""

from __future__ import annotations

import codecs
import csv
import io
import math
import re
import warnings
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import chain, islice
from pathlib import Path
from typing import NamedTuple

from ..errors import InputError
from .kinds import as_number

_LARGEST_BYTES = 20_000_000
_HEAD = 200  # rows, among which the header must be
_MOST_COLUMNS = 1000
_DELIMITERS = ";\t,| "  # a single column reads the same with each, and so keeps its commas
_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
]
_SPREADSHEET_ERROR = re.compile(r"#(N/A|[A-Z/0]+[!?])")


class Record(NamedTuple):
    """The cells of a row that is not empty. ``number`` counts from 1, as a spreadsheet does."""

    number: int
    cells: list[str]
    is_comment: bool = False
    problem: str = ""


class Sheet(NamedTuple):
    """A table as text. A workbook has no ``delimiter``."""

    header: Record
    body: list[Record]
    delimiter: str
    notes: list[str]


def _content(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            content = file.read(_LARGEST_BYTES + 1)
    except (OSError, ValueError) as error:
        raise InputError(f"cannot read {path}: {getattr(error, 'strerror', error)}") from None
    if len(content) > _LARGEST_BYTES:
        raise InputError(f"{path} is larger than {_LARGEST_BYTES // 10**6} MB; split the table")
    return content


def _decode(content: bytes) -> str:
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return content.decode(encoding)
    if content[:200].count(0) > len(content[:200]) / 4:  # UTF-16 without its mark
        return content.decode("utf-16-le" if content[1:200:2].count(0) > content[:200:2].count(0) else "utf-16-be")
    try:
        return content.decode("utf-8-sig")
    except UnicodeDecodeError:  # names and numbers are the same in every legacy code page
        text = content.decode("utf-8-sig", errors="replace")  # unless it is UTF-8 with a stray byte
        return content.decode("cp1252", errors="replace") if text.replace("\ufffd", "").isascii() else text


def _text(content: bytes, path: Path) -> str:
    try:
        text = _decode(content)
    except UnicodeDecodeError:
        text = "\0"
    if "\0" in text.rstrip("\0") or text == "\0" or content.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError(f"{path} is not a text table; save it as CSV or .xlsx")
    return re.sub("[\ufeff\u200b\0\x1a]", "", text).replace("\N{MINUS SIGN}", "-")


def _is_comment(first_cell: str) -> bool:
    return first_cell.startswith("#") and not _SPREADSHEET_ERROR.fullmatch(first_cell)


def _split(lines: Iterator[str] | list[str], delimiter: str, strict: bool = False) -> list[str]:
    """Read one record, which takes more than one line if a quoted cell does."""
    if delimiter == " ":
        lines = (line.replace("\t", " ").strip() + "\n" for line in lines)
    cells = next(csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=strict), [])
    return [cell.strip() for cell in cells]


def _swallows_rows(lines: list[str], delimiter: str) -> bool:
    """Tell a quote that was left open from a cell of several lines."""
    try:
        _split(lines, delimiter, strict=True)
    except csv.Error:
        return True
    first, *later = (line.replace('"', "").split(delimiter) for line in lines)
    return any(len(cells) == len(first) > 1 and not all(map(math.isnan, map(as_number, cells))) for cells in later)


def _records(text: str, delimiter: str) -> Iterator[Record]:
    lines = chain(io.StringIO(text, newline=None), ["\n"])  # an open quote in the last row takes this line too
    taken: list[str] = []

    def record_from(first: str) -> Iterator[str]:
        taken.clear()
        for line in chain([first], lines):
            taken.append(line)
            yield line

    for number, line in enumerate(lines, 1):
        is_comment = _is_comment(line.split(delimiter.strip() or None, 1)[0].strip()) if "#" in line else False
        try:
            cells = _split([line] if is_comment else record_from(line), delimiter)
            is_open = not is_comment and len(taken) > 1 and _swallows_rows(taken, delimiter)
        except csv.Error:  # a cell of over 100 kB
            cells, is_open = [], True
        if is_open:
            problem = 'a quote (") is opened and not closed' if '"' in line else "a cell is too long"
            yield Record(number, [], problem=f"{problem}; correct that row")
            return
        if any(cells) and not line.startswith("```"):  # the fence of a table pasted from Markdown
            # A spreadsheet quotes a comment that holds the delimiter.
            yield Record(number, cells, is_comment or (_is_comment(cells[0]) and not any(cells[1:])))


def _worksheets(content: bytes) -> dict[str, Callable[[], Iterator[Record]]]:
    import openpyxl

    def text(value: object) -> str:
        return "" if value is None else str(value).strip()

    def records(title: str) -> Iterator[Record]:
        for book in (values, formulas):
            book[title].reset_dimensions()  # some programs record them wrongly
        pairs = zip(*(book[title].iter_rows(values_only=True) for book in (values, formulas)), strict=True)
        for number, (row, written) in enumerate(pairs, 1):
            # A formula whose value was never saved stays as text, so that it cannot pass for a blank.
            cells = [text(formula if value is None else value) for value, formula in zip(row, written, strict=True)]
            if any(cells):
                yield Record(number, cells, _is_comment(cells[0]))

    values, formulas = (
        openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=only) for only in (True, False)
    )
    visible = [sheet.title for sheet in values.worksheets if sheet.sheet_state == "visible"]
    return {title: partial(records, title) for title in visible}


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


def _find_header(
    sources: dict[str, Callable[[], Iterator[Record]]], likeness: Callable[[str], float]
) -> tuple[str, Record] | None:
    """Return the source and the row that name the most columns. A comment serves only if no other row names any."""
    candidates = []
    for order, (source, records) in enumerate(sources.items()):
        for record in islice(records(), _HEAD):
            if record.problem:
                continue
            header = _as_header(record, source)
            cells = [cell for cell in header.cells[:_MOST_COLUMNS] if cell]
            words = [cell for cell in cells if not re.match(r"[\[(+.-]*\d", cell)]
            named = sum(likeness(word) for word in words if len(word) < 100)
            is_plain = named > 0 and len(words) == len(cells) and not record.is_comment
            is_prose = source == " " and 2 * named < len(cells) and not record.is_comment
            score = (is_plain and not is_prose, named, named - len(cells)) if named else (False, 0, 0)
            place = record.number if record.is_comment and named else -record.number
            candidates.append(((*score, not record.is_comment, -order, place), source, header))
    return max(candidates)[1:] if candidates else None


def _body(records: Iterator[Record], header: Record, most: int, path: Path) -> list[Record]:
    rows = (record for record in records if not record.is_comment and record.cells != header.cells)
    body = list(islice((record for record in rows if record.number > header.number or record.problem), most + 1))
    if len(body) > most:
        raise InputError(f"{path} has more than {most:,} rows, which is the limit; split it")
    if body and body[-1].problem:
        raise InputError(f"{path}, row {body[-1].number}: {body[-1].problem}")
    return body


def _read(
    sources: dict[str, Callable[[], Iterator[Record]]], likeness: Callable[[str], float], path: Path
) -> tuple[str, Record]:
    if found := _find_header(sources, likeness):
        return found
    for records in islice(sources.values(), 1):
        _body(records(), Record(0, ["none"]), _HEAD, path)  # an open quote may have hidden the header
    raise InputError(f"{path} holds no table; it needs a header row and a row of values")


def read_sheet(path: Path, likeness: Callable[[str], float], most_rows: int) -> Sheet:
    """Return the row with the most ``likeness`` to headings, and the rows below it that are no comments."""
    content = _content(path)
    if content.startswith(b"PK\3\4"):
        try:
            with warnings.catch_warnings(action="ignore"):  # about styles and extensions
                sheets = _worksheets(content)
                title, header = _read(sheets, likeness, path)
                body = _body(sheets[title](), header, most_rows, path)
        except InputError:
            raise
        except Exception:  # whatever a damaged archive raises
            raise InputError(f"{path} is not a workbook that can be read; save it as CSV or .xlsx") from None
        return Sheet(header, body, "", [f"only the sheet {title!r} is read"] * (len(sheets) > 1))

    text = _text(content, path)
    sources = {delimiter: partial(_records, text, delimiter) for delimiter in _DELIMITERS}
    delimiter, header = _read(dict(sources), likeness, path)
    if header.is_comment:  # NumPy leaves its delimiter to the user
        delimiter = _fitting([delimiter, *_DELIMITERS], text, header)
    return Sheet(header, _body(sources[delimiter](), header, most_rows, path), delimiter, [])


def _fitting(delimiters: Sequence[str], text: str, header: Record) -> str:
    """Return the first delimiter that gives the first row as many cells as the header."""
    for delimiter in delimiters:
        rows = (record for record in _records(text, delimiter) if record.number > header.number)
        if len(next((row.cells for row in rows if not row.is_comment), ())) == len(header.cells):
            return delimiter
    return delimiters[0]
