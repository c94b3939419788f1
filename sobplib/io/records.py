"""From a text file to rows of cells.

The readers of pandas would lose values in silence: they take the first cells of a row that is too long for
its index, and cut a row at any #.
"""

import csv
import io
import json
import re
from collections.abc import Iterable, Iterator
from itertools import chain, takewhile
from typing import Any, NamedTuple

from bs4.dammit import UnicodeDammit

from ..errors import InputError

# A spreadsheet's #N/A is no comment. It quotes a comment that holds the delimiter.
COMMENT = re.compile(r' *#(?!N/A|[A-Z/0]+[!?])[# ]*|"#(?=[^"]*"[\s,;]*$)')
_SPACED_UNIT = re.compile(r"\b([^\W\d]\w*) +(?=[(\[][^,)\]]*[)\]])")  # as in T (nK)


class Record(NamedTuple):
    """The cells of a row that is not empty. ``number`` counts from 1, as a spreadsheet does.

    A comment has lost its #, since it may be a header as NumPy writes it. A workbook has no ``delimiter``.
    """

    number: int
    cells: list[Any]
    is_comment: bool = False
    delimiter: str = ""


def decoded(content: bytes) -> str:
    """Return a file's text, in which every comment starts with #."""
    encodings = [json.detect_encoding(content), "cp1252"]  # the second is what Excel's plain CSV has in the West
    text = (UnicodeDammit(content or b" ", user_encodings=encodings).unicode_markup or "").rstrip("\0")
    if "\0" in text:
        raise InputError("it is not a text table; save it as CSV or .xlsx")
    text = re.sub("[\ufeff\u200b\x1a]", "", text).replace("\N{MINUS SIGN}", "-")
    is_matlab = text.lstrip().startswith("%")
    return re.sub(r"(?<![^\r\n]) *%+", "#", text) if is_matlab else text


def declared_units(text: str) -> dict[str, str]:
    """Return each column's unit by its heading, if the file is Astropy's ECSV, whose comments hold them as YAML."""
    if not text.startswith("# %ECSV"):
        return {}
    import yaml

    lines = takewhile(COMMENT.match, text.splitlines()[1:])
    try:
        header = yaml.load("\n".join(line[2:] for line in lines), yaml.BaseLoader)
        return {column["name"]: column.get("unit", "") for column in header["datatype"]}
    except (yaml.YAMLError, LookupError, TypeError):
        raise InputError("its ECSV header is damaged; write the file again") from None


def _delimiter_of(line: str) -> str:
    unquoted = re.sub(r'"[^"]*"', "", line.strip(" "))
    return next((mark for mark in "\t;," if mark in unquoted), " ")


def _split(line: str, later: Iterable[str], delimiter: str) -> list[str]:
    """Split a row, which takes ``later`` lines if a quoted cell does. Raise `csv.Error` if those look like rows."""
    if delimiter == " ":
        line = _SPACED_UNIT.sub(r"\1", line.replace("\t", " ").partition(" # ")[0].strip()) + "\n"
    cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True), [""])
    if later and cells[-1].endswith("\n"):
        cells = next(csv.reader(chain([line], later), delimiter=delimiter, skipinitialspace=True, strict=True))
        if any("\n" in cell and cell.count(delimiter) >= len(cells) - 1 and re.search(r"\d", cell) for cell in cells):
            raise csv.Error
    return [cell.strip() for cell in cells]


def text_records(text: str, delimiter: str = "") -> Iterator[Record]:
    """Yield the rows. A comment is split at a delimiter of its own, and so is every line if none is given."""
    lines = io.StringIO(text + "\n", newline=None)
    for number, line in enumerate(lines, 1):
        if not re.search(r"[^\s,;#`]", line.replace('""', "")):  # a spreadsheet may save a million empty rows
            continue
        if comment := COMMENT.match(line):
            line = line[comment.end() :]
        stands_alone = comment or not delimiter
        mark = _delimiter_of(line) if stands_alone else delimiter
        try:
            yield Record(number, _split(line, () if stands_alone else lines, mark), bool(comment), mark)
        except csv.Error:
            cause = 'a quote (") is opened and not closed' if '"' in line else "a cell is too long"
            raise InputError(f"row {number}: {cause}; correct that row") from None
