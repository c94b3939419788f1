"""The rows of an .xlsx file, as a spreadsheet shows them."""

from __future__ import annotations

import io
import re
import zipfile
from collections import defaultdict
from pathlib import Path
from typing import Any

from ..errors import InputError
from .records import Record, Sources, as_record

_LARGEST_UNPACKED = 50_000_000  # bytes
_PADDED = 500  # columns, up to which all rows get the same length
_QUOTED = re.compile(r'"[^"]*"|\\.')  # in a number format


class Formula(str):
    """A formula that was never computed. It must not pass for a blank, or for the 0 that some programs store."""


def _shown(cell: Any, written: Any, is_stale: bool) -> str:
    """Return the text of a cell, of which we have the stored value and what was ``written`` there."""
    formula = str(getattr(written, "text", written))
    has_value = cell.value is not None or cell.data_type == "str"
    if formula.startswith("=") and formula != cell.value and (is_stale or not has_value):
        return Formula(formula)
    if isinstance(cell.value, int | float) and "%" in _QUOTED.sub("", cell.number_format):
        return f"{100 * cell.value:.15g}%"
    return "" if cell.value is None else str(cell.value).strip()


def _records(values: Any, formulas: Any, is_stale: bool) -> list[Record]:
    """Return the rows that are not empty. A cell that is merged down a column counts in each of its rows."""
    formulas.reset_dimensions()  # some programs record them wrongly
    rows: dict[int, dict[int, str]] = defaultdict(dict)
    for number, row in enumerate(formulas.iter_rows(values_only=True), 1):
        for column, written in enumerate(row, 1) if row.count(None) < len(row) else ():
            if written is not None and (text := _shown(values.cell(number, column), written, is_stale)):
                rows[number][column] = text
    for merged in values.merged_cells.ranges:
        if text := rows.get(merged.min_row, {}).get(merged.min_col, ""):
            for number in rows.keys() & range(merged.min_row, merged.max_row + 1):
                rows[number][merged.min_col] = text
    width = min(max(map(max, rows.values()), default=0), _PADDED)
    return [as_record(number, [row.get(i + 1, "") for i in range(max(*row, width))]) for number, row in rows.items()]


def worksheets(content: bytes, path: Path) -> Sources:
    """Return the rows of each visible sheet of a workbook."""
    import openpyxl

    archive = zipfile.ZipFile(io.BytesIO(content))
    if sum(part.file_size for part in archive.infolist() if part.filename.endswith(".xml")) > _LARGEST_UNPACKED:
        raise InputError(f"{path} unpacks to over {_LARGEST_UNPACKED // 10**6} MB; save the table's sheet as CSV")
    # A program that computes no formulas asks the spreadsheet to. openpyxl reports that request for every file.
    is_stale = bool(re.search(rb'fullCalcOnLoad="(1|true)"', archive.read("xl/workbook.xml")))
    values = openpyxl.load_workbook(io.BytesIO(content), data_only=True)
    formulas = openpyxl.load_workbook(io.BytesIO(content), read_only=True)
    visible = [sheet for sheet in values.worksheets if sheet.sheet_state == "visible"]
    return {sheet.title: _records(sheet, formulas[sheet.title], is_stale).__iter__ for sheet in visible}
