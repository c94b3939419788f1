"""The rows of an .xlsx file, as a spreadsheet shows them."""

import io
import re
import warnings
import zipfile
from collections import defaultdict
from typing import Any

from ..errors import InputError
from .records import COMMENT, Record

_LARGEST_UNPACKED = 50_000_000  # bytes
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
    for number, row in enumerate(formulas.values, 1):
        if row.count(None) == len(row):  # formatted cells may fill thousands of columns
            continue
        for column, written in enumerate(row, 1):
            if written is not None and (text := _shown(values.cell(number, column), written, is_stale)):
                rows[number][column] = text
    for merged in values.merged_cells.ranges:
        if text := rows.get(merged.min_row, {}).get(merged.min_col, ""):
            for number in rows.keys() & range(merged.min_row, merged.max_row + 1):
                rows[number][merged.min_col] = text
    records = []
    for number, row in rows.items():
        first, *rest = (row.get(column + 1, "") for column in range(max(row)))
        comment = COMMENT.match(first)
        records.append(Record(number, [first[comment.end() :] if comment else first, *rest], bool(comment)))
    return records


def worksheets(content: bytes) -> dict[str, list[Record]]:
    """Return the rows of each visible sheet of a workbook, by its title."""
    from openpyxl import load_workbook

    try:
        archive = zipfile.ZipFile(io.BytesIO(content))
        if sum(part.file_size for part in archive.infolist() if part.filename.endswith(".xml")) <= _LARGEST_UNPACKED:
            # A program that computes no formulas asks the spreadsheet to. openpyxl reports that for every file.
            is_stale = bool(re.search(rb'fullCalcOnLoad="(1|true)"', archive.read("xl/workbook.xml")))
            with warnings.catch_warnings(action="ignore"):  # about styles and extensions
                values = load_workbook(io.BytesIO(content), data_only=True)
                formulas = load_workbook(io.BytesIO(content), read_only=True)
                visible = [sheet for sheet in values.worksheets if sheet.sheet_state == "visible"]
                return {sheet.title: _records(sheet, formulas[sheet.title], is_stale) for sheet in visible}
    except Exception:  # whatever a damaged archive raises
        raise InputError("it is not a workbook that can be read; save it as CSV or .xlsx") from None
    raise InputError(f"it unpacks to over {_LARGEST_UNPACKED // 10**6} MB; save the table's sheet as CSV")
