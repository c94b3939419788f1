"""One reader for the CSV files that people save: sweep tables and measurements.

It finds the encoding, the delimiter, the header and the decimal mark. Where a cell could mean two
things, it says so with the row and the column.
"""

from __future__ import annotations

import codecs
import csv
import io
import os
import re
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

from ..errors import InputError

_LARGEST_BYTES = 20_000_000
_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
]
_WITH_COMMA = re.compile(r"[+-]?\d*,\d+([eE][+-]?\d+)?")
_WITH_POINT = re.compile(r"[+-]?\d*\.\d+([eE][+-]?\d+)?")
_THOUSANDS = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")
# A comma in these columns need not be a decimal mark.
_TEXT = ("mode", "label", "species", "drive", "resolution")
_OFTEN_A_LIST = "temperature_nk"

_Records = list[tuple[int, list[str]]]


@dataclass(frozen=True)
class Row:
    """The cells of one row that are not blank, by column, with decimal points.

    ``number`` counts the rows of the file from 1, as a spreadsheet does. If the row cannot be read
    in one way only, ``problem`` says why.
    """

    number: int
    cells: dict[str, str]
    problem: str = ""


def _plain(name: str) -> str:
    return re.sub(r"[\W_]", "", name).lower()


def _decode(content: bytes) -> str:
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return content.decode(encoding)
    if content[:200].count(0) > len(content[:200]) / 4:  # UTF-16 without its mark
        return content.decode("utf-16-le" if content[1:200:2].count(0) > content[:200:2].count(0) else "utf-16-be")
    try:
        return content.decode("utf-8-sig")
    except UnicodeDecodeError:  # names and numbers are the same in every legacy code page
        return content.decode("cp1252", errors="replace")


def _text(path: Path) -> str:
    try:
        with path.open("rb") as file:
            content = file.read(_LARGEST_BYTES + 1)
    except (OSError, ValueError) as error:
        raise InputError(f"cannot read {path}: {getattr(error, 'strerror', error)}") from None
    if len(content) > _LARGEST_BYTES:
        raise InputError(f"{path} is larger than {_LARGEST_BYTES // 10**6} MB; split the table")
    try:
        text = _decode(content)
    except UnicodeDecodeError:
        text = "\0"
    if "\0" in text.rstrip("\0") or text == "\0" or content.startswith((b"PK\3\4", b"\xd0\xcf\x11\xe0")):
        raise InputError(f"{path} is not a text table; save it as CSV")
    return re.sub("[\ufeff\u200b\0\x1a]", "", text).replace("\N{MINUS SIGN}", "-")


def _records(text: str, delimiter: str) -> _Records:
    reader = csv.reader(io.StringIO(text, newline=None), delimiter=delimiter, skipinitialspace=True)
    records = ((number, [cell.strip() for cell in cells]) for number, cells in enumerate(reader, 1))
    return [(number, cells) for number, cells in records if any(cells)]


def _from_header(text: str, known: Mapping[str, str]) -> tuple[str, _Records]:
    """Return the delimiter, and the records from the one that names the most columns."""
    candidates = []
    for delimiter in ";\t,|":  # a single column reads the same with each, and so keeps its commas
        try:
            records = _records(text, delimiter)
        except csv.Error:
            continue
        for start, (_, cells) in enumerate(records[:50]):
            named = sum(_plain(cell) in known for cell in cells)
            score = (named, named - sum(map(bool, cells))) if named else (0, sum(map(bool, cells)))
            candidates.append((score, delimiter, start, records))
    if not candidates:
        return ",", []
    _, delimiter, start, records = max(candidates, key=lambda candidate: candidate[0])
    return delimiter, records[start:]


def _items(cell: str) -> list[str]:
    return re.split(r"[;\s]+", cell)


def _decimal_marks(rows: list[Row]) -> set[str]:
    """Return the marks that some cell uses in a way that can only be decimal."""
    marks = set()
    for name, cell in ((name, cell) for row in rows for name, cell in row.cells.items() if name not in _TEXT):
        for item in (item for item in _items(cell) if not _THOUSANDS.fullmatch(item)):
            if _WITH_POINT.fullmatch(item):
                marks.add(".")
            elif _WITH_COMMA.fullmatch(item) and (name != _OFTEN_A_LIST or _descends(item)):
                marks.add(",")
    return marks


def _descends(item: str) -> bool:
    """Tell 46,4 from a list such as 0,100: nobody lists two temperatures hottest first."""
    first, second = item.split(",")
    return not second.isdigit() or int(first.lstrip("+-")[:30] or 0) >= int(second[:30])


def _with_points(name: str, cell: str, marks: set[str], delimiter: str) -> str:
    """Return the cell with decimal points, or raise ValueError with its two meanings."""
    items = _items(cell)
    for i, item in enumerate(items):
        if _WITH_COMMA.fullmatch(item):
            decimal = item.replace(",", ".")
            if marks != {","} and name == _OFTEN_A_LIST:
                if not _descends(item) and (marks == {"."} or (delimiter == "," and not marks)):
                    continue
                raise ValueError(f"{item} could be one number or two; write {decimal} or [{item}]")
            if marks != {","} and _THOUSANDS.fullmatch(item):
                raise ValueError(f"{item} could be two different numbers; write {item.replace(',', '')} or {decimal}0")
            items[i] = decimal
        elif _THOUSANDS.fullmatch(item) and ("," in marks or (delimiter == ";" and not marks)):
            raise ValueError(f"{item} could be two different numbers; write {item.replace('.', '')} or {item}0")
    return " ".join(items)


def read_table(path: str | os.PathLike[str], names: Mapping[str, str]) -> tuple[list[str], list[Row]]:
    """Return a table's column names and its rows.

    ``names`` maps each accepted heading to its column's name; case, spaces and punctuation do not
    count. Any other heading is returned as it stands, for the caller to judge.
    """
    known = {_plain(heading): name for heading, name in names.items()}
    delimiter, records = _from_header(_text(Path(path)), known)
    if not records:
        raise InputError(f"{path} holds no table; it needs a header row and a row of values")
    (top, header), body = records[0], records[1:]
    columns = [known.get(_plain(heading), heading) for heading in header]
    for i, name in enumerate(columns):
        if name and name in columns[:i]:
            raise InputError(f"{path}, row {top}: columns {columns.index(name) + 1} and {i + 1} are both {name}")
    if len(columns) == 1 and any(len(cells) > 1 for _, cells in body) and delimiter == ";":
        body = [(number, [";".join(cells).strip(";")]) for number, cells in body]

    rows = []
    for number, cells in body:
        if cells == header or (
            cells[0].startswith("#") and not any(cells[1:]) and not cells[0].endswith(("!", "?", "/A"))
        ):
            continue  # a repeated header or a comment, but no spreadsheet error such as #REF!
        stray = [i for i, cell in enumerate(cells) if cell and not "".join(columns[i : i + 1])]
        cure = "name the column, or put a cell that holds the delimiter in double quotes"
        problem = f"column {stray[0] + 1}: {cells[stray[0]]!r} has no heading; {cure}" if stray else ""
        rows.append(
            Row(number, {name: cell for name, cell in zip(columns, cells, strict=False) if name and cell}, problem)
        )

    numeric = set(names.values()) - set(_TEXT)
    marks = _decimal_marks(
        [Row(0, {n: c for n, c in row.cells.items() if n in numeric}) for row in rows if not row.problem]
    )
    for i, row in enumerate(rows):
        for name in (name for name in row.cells if name in numeric and not row.problem):
            try:
                row.cells[name] = _with_points(name, row.cells[name], marks, delimiter)
            except ValueError as error:
                rows[i] = Row(row.number, row.cells, f"column {name}: {error}")
    return [name for name in columns if name], rows
