"""Workbooks, as spreadsheets and other programs write them."""

import io
import re
import zipfile

import openpyxl
import pytest

from sobplib import InputError
from sobplib.io.measurements import observations


@pytest.fixture
def book():
    return openpyxl.Workbook()


@pytest.fixture
def read(book, tmp_path):
    def save_and_read(rows, *replacements):
        """Each replacement in the XML makes the file look as another program writes it."""
        for number, row in enumerate(rows, 1):
            for column, value in enumerate(row, 1):
                if value is not None:
                    book.active.cell(number, column, value)
        book.save(content := io.BytesIO())
        with zipfile.ZipFile(content) as source, zipfile.ZipFile(path := tmp_path / "points.xlsx", "w", 8) as target:
            for name in source.namelist():
                text = source.read(name).decode()
                for old, new in replacements:
                    text = re.sub(old, new, text)
                target.writestr(name, text)
        return {name: values.tolist() for name, values in observations(path).columns.items()}

    return save_and_read


FORMULAS = [["T (nK)", "f (Hz)"], ["=0.03*1000", 196.5]]
COMPUTED = (' fullCalcOnLoad="1"', "")


@pytest.mark.parametrize("replacements", [[], [COMPUTED], [("<v ?/>|<v></v>", "<v>0</v>")]])
def test_a_formula_that_was_never_computed_is_refused(read, replacements):
    with pytest.raises(InputError, match="row 2, column temperature_nk: .* never computed; open the file"):
        read(FORMULAS, *replacements)


def test_a_computed_formula_is_its_value_even_if_that_is_0_or_blank(read):
    rows = [["T (nK)", "f (Hz)", "f error"], ["=0*1000", 196.5, '=""']]
    stored = ("1000</f>(<v ?/>|<v></v>)", "1000</f><v>0</v>"), ('r="C2"', 'r="C2" t="str"')
    assert read(rows, COMPUTED, *stored) == {"temperature_nk": [0], "frequency_hz": [196.5]}


def test_a_formula_in_an_unused_column_does_no_harm(read):
    assert read([["T (nK)", "f (Hz)", "ratio"], [30, 196.5, "=B2/129"]])["frequency_hz"] == [196.5]


def test_a_merged_cell_counts_in_each_of_its_rows_but_not_in_the_next_column(book, read):
    for cells in ("A1:A2", "A3:A4", "C4:D4"):
        book.active.merge_cells(cells)
    columns = read([["n0", "T", "f", "f error"], [None, "nK", "Hz", "Hz"], [1000, 30, 196.5, 0.2], [None, 60, 195.2]])
    assert columns["n0"] == [1000, 1000]
    assert columns["energy_error"] == pytest.approx([0.2, float("nan")], nan_ok=True)


@pytest.mark.parametrize("heading", ["N0/N (%)", "condensate_fraction"])
def test_a_percentage_is_what_the_sheet_shows(book, read, heading):
    book.active["A2"].number_format = "0%"
    columns = read([[heading, "f (Hz)"], [0.9, 196.5], ["80%", 195.2]])
    assert columns["condensate_fraction"] == pytest.approx([0.9, 0.8])


def test_empty_formatted_cells_do_not_widen_the_table(book, read):
    for number in range(1, 2000):
        book.active.cell(number, 16384).number_format = "0.0"
    assert read([["T (nK)", "f (Hz)"], [30, 196.5]]) == {"temperature_nk": [30], "frequency_hz": [196.5]}


def test_a_workbook_that_unpacks_to_too_much_is_refused(read):
    with pytest.raises(InputError, match="unpacks to over 50 MB"):
        read(FORMULAS, ("<sheetData>", "<sheetData>" + " " * 50_000_000))
