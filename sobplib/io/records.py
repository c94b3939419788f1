"""From a file to rows of text: CSV in any encoding and with any delimiter.

The readers of pandas would lose values in silence: they take the first cells of a row that is too long for
its index, and cut a row at any #.
"""

from __future__ import annotations

import csv
import io
import json
import math
import re
from collections.abc import Callable, Iterator
from functools import partial
from itertools import chain, takewhile
from pathlib import Path
from typing import Any, NamedTuple

from ..errors import InputError
from ..kinds import as_number

_LARGEST_BYTES = 20_000_000
DELIMITERS = ";\t,| "  # a single column reads the same with each, and so keeps its commas
HEAD = 200  # rows, among which the header must be
_SPREADSHEET_ERROR = re.compile(r"#(N/A|[A-Z/0]+[!?])")


class Record(NamedTuple):
    """The cells of a row that is not empty. ``number`` counts from 1, as a spreadsheet does."""

    number: int
    cells: list[Any]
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


def decoded(content: bytes, path: Path) -> str:
    encoding = json.detect_encoding(content)  # the kinds of Unicode; names and numbers are alike in all the others
    is_legacy = encoding == "utf-8" and content.decode(errors="ignore").isascii()
    text = content.decode("cp1252" if is_legacy else encoding, errors="replace").rstrip("\0")
    if "\0" in text:
        raise InputError(f"{path} is not a text table; save it as CSV or .xlsx")
    text = re.sub("[\ufeff\u200b\x1a]", "", text).replace("\N{MINUS SIGN}", "-")
    is_matlab = text.lstrip().startswith("%")  # or COMSOL
    return re.sub(r"(?<![^\r\n]) *%+", "#", text) if is_matlab else text


def declared_units(text: str) -> dict[str, str]:
    """Return each column's unit by its heading, if the file is Astropy's ECSV, whose comments hold them as YAML."""
    import yaml

    lines = takewhile(lambda line: line.startswith("#"), text.splitlines()[1:] * text.startswith("# %ECSV"))
    try:
        header = yaml.load("\n".join(line[2:] for line in lines), yaml.BaseLoader) or {"datatype": []}
        return {column["name"]: column.get("unit", "") for column in header["datatype"]}
    except (yaml.YAMLError, LookupError, TypeError):
        raise InputError("the header of this ECSV file is damaged; write the file again") from None


def starts_as_number(cell: str) -> bool:
    return bool(re.match(r"[\[(+.-]*\d", cell))


def _is_comment(first_cell: str) -> bool:
    return first_cell.startswith("#") and not _SPREADSHEET_ERROR.fullmatch(first_cell)


def as_record(number: int, cells: list[str], is_comment: bool | None = None) -> Record:
    """Take the # off a comment, which may be a header as NumPy writes it. A # alone heads a column."""
    is_comment = _is_comment(cells[0]) if is_comment is None else is_comment
    first = cells[0].lstrip("# ") if is_comment else ""
    return Record(number, [first or cells[0], *cells[1:]], is_comment)


def _split(line: str, later: Iterator[str] | None, delimiter: str) -> list[str]:
    """Split a row, which takes ``later`` lines if a quoted cell does. Raise `csv.Error` if those are rows."""
    read = partial(csv.reader, delimiter=delimiter, skipinitialspace=True)
    cells = next(read([line]))
    if later and cells and cells[-1].endswith("\n"):
        cells = next(read(chain([line], later), strict=True))
        first, *rest = (each.split(delimiter) for each in delimiter.join(cells).split("\n"))
        if any(len(row) == len(first) > 1 and not all(map(math.isnan, map(as_number, row))) for row in rest):
            raise csv.Error
    if delimiter == " ":  # NumPy lets a comment end a row
        cells = cells[:1] + list(takewhile(lambda cell: cell != "#", cells[1:]))
    return [cell.strip() for cell in cells]


def text_records(text: str, delimiter: str) -> Iterator[Record]:
    """Yield the rows. Past the first comments, leave out those that cannot be a new header."""
    lines: Iterator[str] = io.StringIO(text + "\n", newline=None)
    if delimiter == " ":
        lines = (line.replace("\t", " ").strip() + "\n" for line in lines)
    nothing = delimiter + " \t\n"
    has_number = re.compile(rf"[{delimiter}] ?\d").search
    comments = 0
    seen = set()
    for number, line in enumerate(lines, 1):
        if is_comment := "#" in line and _is_comment(line.partition(delimiter)[0].strip()):
            if (comments := comments + 1) > HEAD and (delimiter not in line or line in seen or has_number(line)):
                continue
            seen.add(line)
            line = line.lstrip("# ") if delimiter == " " else line
        elif not line.replace('""', "").strip(nothing):  # a spreadsheet may save a million empty rows
            continue
        try:
            cells = _split(line, None if is_comment else lines, delimiter)
        except csv.Error:
            problem = 'a quote (") is opened and not closed' if '"' in line else "a cell is too long"
            yield Record(number, [], problem=f"{problem}; correct that row")
            return
        if any(cells) and not line.startswith("```"):  # the fence of a table pasted from Markdown
            # A spreadsheet quotes a comment that holds the delimiter.
            yield as_record(number, cells, is_comment or (_is_comment(cells[0]) and not any(cells[1:])))
