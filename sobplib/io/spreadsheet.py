"""Writing CSV in which a user's text stays text."""

from __future__ import annotations

import csv
import io
from collections.abc import Sequence
from typing import Any


def _cell(value: Any) -> Any:
    """Keep text from being read as a formula, by the apostrophe that spreadsheets use for it."""
    if isinstance(value, tuple):
        return f"({','.join(map(str, value))})"
    if isinstance(value, str) and (value.lstrip().startswith(("=", "+", "-", "@")) or value.startswith(("\t", "\r"))):
        return f"'{value}"
    return value


def csv_bytes(rows: Sequence[Sequence[Any]]) -> bytes:
    """Return a table whose first row is its header."""
    text = io.StringIO()
    # Text is always quoted: a spreadsheet that splits at semicolons must not find a formula after one.
    quoted = ('"' + _cell(name).replace('"', '""') + '"' for name in rows[0])
    print(
        *(name if name.isidentifier() else safe for name, safe in zip(rows[0], quoted, strict=True)), sep=",", file=text
    )
    csv.writer(text, lineterminator="\n", quoting=csv.QUOTE_NONNUMERIC).writerows(map(_cell, row) for row in rows[1:])
    return text.getvalue().encode(errors="replace")
