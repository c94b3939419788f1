"""From a file to rows of text: CSV in any encoding and with any delimiter, or a workbook."""

from __future__ import annotations

import codecs
import csv
import io
import math
import re
from collections.abc import Callable, Iterator
from functools import partial
from itertools import chain, takewhile
from pathlib import Path
from typing import NamedTuple

from ..errors import InputError
from .kinds import as_number

_LARGEST_BYTES = 20_000_000
DELIMITERS = ";\t,| "  # a single column reads the same with each, and so keeps its commas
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


Sources = dict[str, Callable[[], Iterator[Record]]]  # the rows of each worksheet, or with each delimiter


def read_bytes(path: Path) -> bytes:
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


def decoded(content: bytes, path: Path) -> str:
    try:
        text = _decode(content)
    except UnicodeDecodeError:
        text = "\0"
    if "\0" in text.rstrip("\0") or text == "\0" or content.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError(f"{path} is not a text table; save it as CSV or .xlsx")
    text = re.sub("[\ufeff\u200b\0\x1a]", "", text).replace("\N{MINUS SIGN}", "-")
    is_matlab = text.lstrip().startswith("%")  # or COMSOL
    return re.sub(r"(?<![^\r\n]) *%+", "#", text) if is_matlab else text


def declared_units(text: str) -> dict[str, str]:
    """Return each column's unit by its heading, if the file is Astropy's ECSV, whose comments hold them as YAML."""
    block = re.search(r"(?m)^# datatype:.*((\n# [- ].*)*)", text) if text.startswith("# %ECSV") else None
    units = {}
    for entry in block[1].split("\n# - ") if block else []:
        fields = re.findall(r"""(?:^|[{,]|\n#) *(name|unit): *('[^']*'|"[^"]*"|[^,}\n]*)""", entry)
        found = {key: value.strip("'\" \r") for key, value in reversed(fields)}  # the first of each counts
        if found.get("name") and found.get("unit"):
            units[found["name"]] = found["unit"]
    return units


def starts_as_number(cell: str) -> bool:
    return bool(re.match(r"[\[(+.-]*\d", cell))


def _is_comment(first_cell: str) -> bool:
    return first_cell.startswith("#") and not _SPREADSHEET_ERROR.fullmatch(first_cell)


def _split(lines: Iterator[str] | list[str], delimiter: str, strict: bool = False) -> list[str]:
    """Read one record, which takes more than one line if a quoted cell does."""
    if delimiter == " ":
        lines = (line.replace("\t", " ").strip() + "\n" for line in lines)
    cells = next(csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=strict), [])
    if delimiter == " ":  # NumPy lets a comment end a row
        cells = cells[:1] + list(takewhile(lambda cell: cell != "#", cells[1:]))
    return [cell.strip() for cell in cells]


def _swallows_rows(lines: list[str], delimiter: str) -> bool:
    """Tell a quote that was left open from a cell of several lines."""
    try:
        _split(lines, delimiter, strict=True)
    except csv.Error:
        return True
    first, *later = (line.replace('"', "").split(delimiter) for line in lines)
    return any(len(cells) == len(first) > 1 and not all(map(math.isnan, map(as_number, cells))) for cells in later)


def text_records(text: str, delimiter: str) -> Iterator[Record]:
    lines = chain(io.StringIO(text, newline=None), ["\n"])  # an open quote in the last row takes this line too
    taken: list[str] = []

    def record_from(first: str) -> Iterator[str]:
        taken.clear()
        for line in chain([first], lines):
            taken.append(line)
            yield line

    nothing = delimiter + " \t\n"
    for number, line in enumerate(lines, 1):
        if not line.replace('""', "").strip(nothing):  # a spreadsheet may save a million empty rows
            continue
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


def worksheets(content: bytes) -> Sources:
    """Return the rows of each visible sheet of a workbook."""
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
