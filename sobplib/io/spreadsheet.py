"""Writing CSV in which a user's text stays text."""

import csv
import io
import re
from collections.abc import Sequence
from typing import Any


def label_text(value: Any) -> Any:
    """Return a mode's label as text such as "(2,0,1)", and any other value as it is."""
    return f"({','.join(map(str, value))})" if isinstance(value, tuple) else value


def _cell(value: Any) -> Any:
    """Keep text from being read as a formula, by the apostrophe that spreadsheets use for it."""
    if isinstance(value, str) and re.match(r"\s*[=+@-]|[\t\r]", value):
        return f"'{value}"
    return label_text(value)


def csv_bytes(rows: Sequence[Sequence[Any]]) -> bytes:
    """Return a table whose first row is its header.

    Text is always quoted, except a heading that is a plain name, because a spreadsheet that splits at semicolons must
    not find a formula after one.
    """
    header = (name if name.isidentifier() else '"{}"'.format(_cell(name).replace('"', '""')) for name in rows[0])
    text = io.StringIO()
    print(*header, sep=",", file=text)
    csv.writer(text, lineterminator="\n", quoting=csv.QUOTE_NONNUMERIC).writerows(map(_cell, row) for row in rows[1:])
    return text.getvalue().encode(errors="replace")
