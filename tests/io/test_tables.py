import numpy as np
import openpyxl
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from sobplib import InputError, InputWarning, Parameters
from sobplib.parameters import NAMES
from sobplib.sweeps.recipe import Recipe
from sobplib.sweeps.sources import from_python, from_text

pytestmark = pytest.mark.filterwarnings("ignore::sobplib.InputWarning")


def read(path):
    return from_text(path, [], Recipe(None, {}))


@pytest.fixture(scope="module")
def saved(tmp_path_factory):
    path = tmp_path_factory.mktemp("tables") / "table.csv"

    def save(text, encoding="utf-8"):
        path.write_bytes(text.encode(encoding))
        return path

    return save


@given(
    rows=st.lists(st.tuples(st.integers(1, 10**6), st.integers(1, 10**5).map(lambda x: x / 100)), min_size=1),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"]),
    marks=st.sampled_from([",.", ";,", ";.", "\t.", "\t,"]),
    title=st.sampled_from(["", "Série 3, 12 µm; März", "# points"]),
    header=st.sampled_from([("n0", "nu_z_hz"), (" N0 ", "Nu Z Hz"), ("N_0", "nu_z (Hz)")]),
    newline=st.sampled_from(["\n", "\r\n", "\r", "\n\n"]),
)
def test_a_table_reads_the_same_however_it_was_saved(saved, rows, encoding, marks, title, header, newline):
    delimiter, decimal = marks
    body = [f"{atoms}{delimiter}{frequency}".replace(".", decimal) for atoms, frequency in rows]
    text = newline.join([title, delimiter.join(header), *body, delimiter])
    found = read(saved(text, encoding))
    assert [(row.problem, int(row.values["n0"]), float(row.values["nu_z_hz"])) for row in found] == [
        ("", *row) for row in rows
    ]


@pytest.mark.parametrize("encoding", ["cp1252", "mac_roman", "utf-16-le", "utf-16-be"])
def test_a_unit_is_read_in_any_encoding(saved, encoding):
    assert parameters(saved("# Série 3\nT (µK)\n0.05", encoding)) == [Parameters(temperature_nk=50)]


@given(st.text('n0,;\t\n" 1.5e', max_size=40) | st.text(max_size=40))
def test_any_text_is_read_or_refused(saved, text):
    try:
        rows = read(saved(text))
    except InputError as error:
        assert "table.csv" in str(error)
    else:
        assert all(set(row.values) <= {*NAMES, "label"} for row in rows)


@pytest.mark.parametrize(
    ("text", "problem"),
    [
        ('n0,nu_z_hz\n\n"6,000",365.5', "column n0: 6,000 could be two different numbers"),
        ("n0;nu_z_hz\n\n6.000;365,5", "column n0: 6.000 could be two different numbers"),
        ("n0\ttemperature_nk\n\n6000\t0,100", "column temperature_nk: 0,100 could be one number or two"),
        ("temperature_nk\n\n0,100", "0,100 could be one number or two"),
        ("n0;temperature_nk\n\n6000;1,500", "1,500 could be one number or two"),
        ("n0;temperature_nk\n\n600;61,5", "61,5 could be one number or two"),
        ('n0,temperature_nk\n\n600,"0,100"', "0,100 could be one number or two"),
        ('n0,temperature_nk\n\n3000,"100,50"', "100,50 could be one number or two"),
        ('n0,temperature_nk\n\n3000,"12,75"', "12,75 could be one number or two"),
        ('n0,temperature_nk\n\n3000,"46,5 80,5"', "46,5 could be one number or two"),
        ("n0\tnu_z_hz\n\n12.000\t300", "12.000 could be two different numbers"),
        ('nu_z_hz,temperature_nk\n\n365.5,"100,50"', "write [100,50] or 100.5"),
        ("n0,N0\n\n500,600", "are both n0"),
        ("T (nK),T (µK)\n\n50,0.05", "are both temperature_nk"),
        ("n0 nu_z_hz\n\n3000", "1 cells under 2 headings"),
        ("n0,mode\n\n6000,2,0,1", "column 3: '0' has no heading"),
    ],
)
def test_what_is_ambiguous_names_its_row_and_column(saved, text, problem):
    (row,) = read(saved(text))
    assert row.where == "row 3"
    assert problem in row.problem


@pytest.mark.parametrize("rows", ["a,600,\nb,700,\nTotal,1300,", "a,600,100\nb,700,200\n,1300,300"])
def test_a_total_is_no_point(saved, rows):
    assert ["looks like a total" in row.problem for row in read(saved(f"label,n0,nu_z_hz\n{rows}"))] == [0, 0, 1]


def parameters(path):
    rows = read(path)
    assert [row.problem for row in rows] == [""] * len(rows)
    return [Parameters(**{name: cell for name, cell in row.values.items() if name != "label"}) for row in rows]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ('label,n0\nA,600\n#B,900\n# "too hot, said the log\nC,100', [{"n0": 600}, {"n0": 100}]),
        ('label,n0\n"#1",600\n"# a comment, as a spreadsheet saves it",', [{"n0": 600}]),
        ("# n0,nu_z_hz,gamma\nn0,nu_z_hz\n600,250", [{"n0": 600, "nu_z_hz": 250}]),
        ("# n0 nu_z_hz\n6.0e+02 2.5e+02", [{"n0": 600, "nu_z_hz": 250}]),
        ("# n0, nu_z (kHz)\n6.0e+02 2.5e-01", [{"n0": 600, "nu_z_hz": 250}]),
        ("#,n0\n1,600", [{"n0": 600}]),
        ('n0,label\n600,"two\nlines, of text"\n700,', [{"n0": 600}, {"n0": 700}]),
        ('nu_z_hz,temperature_nk\n365.5,"[100,50]"', [{"nu_z_hz": 365.5, "temperature_nk": [100, 50]}]),
        ('nu_z_hz,temperature_nk\n"365,5","100,50"', [{"nu_z_hz": 365.5, "temperature_nk": 100.5}]),
        ("n0 (10^3),nu_z\n0.6,0.25 kHz", [{"n0": 600, "nu_z_hz": 250}]),
        ("n0,nu_z_hz\n100,10\n200,20\n300,30", [{"n0": 100 * i, "nu_z_hz": 10 * i} for i in (1, 2, 3)]),
        ('e_cut;temperature_nk\n6,5;"[46,5; 80,5]"', [{"e_cut": 6.5, "temperature_nk": [46.5, 80.5]}]),
        ("Temperature and damping of the m = 2 mode\nn0,remark\n600,a", [{"n0": 600}]),
        ("Nu z (kHz)\n0,25", [{"nu_z_hz": 250}]),
        ("n0\tT (nK)\tmode number\n600\t[0, 50]\t3", [{"n0": 600, "temperature_nk": [0, 50]}]),
        ('"T\n(nK)";"nu_z\n(Hz)"\n50;250', [{"nu_z_hz": 250, "temperature_nk": 50}]),
        ("T (µK),t_obs [s],a / nm\n0.05 0.07,0.04,0", [{"temperature_nk": [50, 70], "t_obs_ms": 40, "a_bohr": 0}]),
        ("T,nu_z\nµK,kHz\n0.05,0.25", [{"temperature_nk": 50, "nu_z_hz": 250}]),
        ("n0,nu_z (kHz)\n-,kHz\n600,0.25", [{"n0": 600, "nu_z_hz": 250}]),
        ("```csv\nlabel,n0\na,600\n```", [{"n0": 600}]),
        ("# n0 e_cut\n600 6\n# n0 e_cut\n700 6 # late", [{"n0": 600, "e_cut": 6}, {"n0": 700, "e_cut": 6}]),
        ("# T nu_z\n# uK kHz\n0.05 0.25", [{"temperature_nk": 50, "nu_z_hz": 250}]),
        ("T,signal\nuK,a.u.\n0.05,3", [{"temperature_nk": 50}]),
        ("Temperature scan\n# n0 temperature_nk\n600 50", [{"n0": 600, "temperature_nk": 50}]),
        ("n0\tnu_z\n\tHz\nrun 3\trun 3\n600\t--", [{"n0": 600}]),
        ("species,nu_z\n,Hz\nNa23,\nRb87,250", [{"species": "Na23"}, {"species": "Rb87", "nu_z_hz": 250}]),
        ("label,n0\n%5,600", [{"n0": 600}]),
        ("n0,ω_z/2π (kHz)\n600,0.25", [{"n0": 600, "nu_z_hz": 250}]),
        (",n0,fit,fit\n,,temperature_nk,n0\n0,600,50,590", [{"n0": 600, "temperature_nk": 50}]),
        (",n0,fit\n,,width\n0,600,3", [{"n0": 600}]),
        ("n0,remark\n,as it is\n600,", [{}, {"n0": 600}]),
        ("T/Tc,model,date\n0.5,sine,2026-01-05", [{"reduced_temperature": 0.5}]),
    ],
)
def test_what_a_table_means(saved, text, expected):
    assert parameters(saved(text)) == [Parameters(**values) for values in expected]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('n0,label\n500,"big\n600,b\n700,c', "row 2: a quote"),
        ('n0,label\n500,a\n600,"b', "row 3: a quote"),
        ('n0,label\n500,"\n600,"\n700,c', "row 2: a quote"),
        ("n0,nu_zhz2\n500,250", "did you mean nu_z_hz"),
        ("n0,speces\n500,Na23", "did you mean species"),
        ("n0,nu_z\n500,250", "needs its unit"),
        ("N,e_cut\n500,6", "such as n0 or atoms"),
        ("temperature_nk,chemical_potential\n50,90", "needs its unit"),
        ("atoms,condensate_fractoin\n9000,0.5", "did you mean condensate_fraction"),
        ("n0,gamma (Hz)\n500,5", "unit that cannot be used"),
        ("n0,nu_z_hz (kHz)\n500,5", "unit that cannot be used"),
        ("n0,e_cut\n500,6\nn0,e_cut,gamma\n600,6,0.1", "row 3: a second header"),
        ("n0,T (nK)\n500,50\n# n0,T (uK)\n600,0.1", "row 3: a second header"),
        ("n0,T (nK)\n500,50\n" + "#\n# off\n" * 500 + "# n0,T (uK)\n600,0.1", "row 1003: a second header"),
        ('n0,label\n500,"a\n600,"b\n700,c', "row 2: a quote"),
        ("# nu_z T\n# Hz nK\n300 50\n# nu_z T\n# Hz uK\n400 0.1", "row 5: a second header"),
        ("n0" + ",x" * 10_000 + "\n600", "more than 10,000 columns"),
        ("500,250\n600,250", "has no header"),
        ("n0\n" + "5\n" * 10_001 + '"', "more than 10,000 rows"),
    ],
    ids=lambda value: value[:30],
)
def test_a_table_that_is_refused(saved, text, message):
    with pytest.raises(InputError, match=message):
        read(saved(text))


@pytest.mark.parametrize(
    ("text", "note"),
    [
        ("n0,Remarks\n600,after the bake", "not used: Remarks"),
        ("n0,nu_z\n,Hz\nrun 3,run 3\n600,250", "row 3 is taken for comments"),
    ],
)
def test_a_table_that_gets_a_note(saved, text, note):
    with pytest.warns(InputWarning, match=note):
        read(saved(text))


@pytest.mark.filterwarnings("error")
def test_what_pandas_writes_needs_no_note(tmp_path):
    frame = pd.DataFrame({"n0": [1000, 2000, 3000], "gamma": [1.234e-1, None, 0.5], "mode": [(2, 0, 1)] * 3})
    frame["nu_z_hz"] = [120.125, 300, 200]
    expected = [Parameters(**values.dropna()) for _, values in frame.iterrows()]
    frame.to_csv(tmp_path / "points.csv")
    frame.to_excel(tmp_path / "points.xlsx")
    assert parameters(tmp_path / "points.csv") == parameters(tmp_path / "points.xlsx") == expected


def test_a_workbook_is_read_from_the_sheet_with_the_table(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Read me first"])
    sheet = book.create_sheet("scan")
    for row in (["March"], [], ["n0", "nu_z (kHz)"], [600, 0.25], ["# off", 1], ["=A4*2", 0.25]):
        sheet.append(row)
    book.save(tmp_path / "points.xlsx")
    with pytest.warns(InputWarning, match="only the sheet 'scan'"):
        rows = read(tmp_path / "points.xlsx")
    assert (rows[0].where, rows[0].values) == ("row 4", {"n0": "600", "nu_z_hz": "250"})
    assert rows[1].where == "row 6"
    assert "=A4*2 was never computed" in rows[1].problem


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (
            "chemical_potential_nk,condensate_fraction\n90,0.5",
            {"chemical_potential_nk": 90, "condensate_fraction": 0.5},
        ),
        ("atoms,N0/N (%)\n9000,50", {"atoms": 9000, "condensate_fraction": 0.5}),
        ("mu (µK),run\n0.09,1", {"chemical_potential_nk": 90}),
    ],
)
def test_an_indirect_measure_is_used_where_it_is_needed(saved, text, expected):
    assert parameters(saved(text)) == [Parameters(**expected)]


@pytest.mark.parametrize(
    ("heading", "cell", "fixed", "grid", "note"),
    [
        ("mu (kHz)", "2", {"temperature_nk": "50"}, [], "already fix it"),
        ("chemical_potential_nk", "90", {}, [["temperature_nk", "50"]], "already fix it"),
        ("condensate_fraction", "0.5", {"n0": "500"}, [], "already fix it"),
    ],
)
def test_a_surplus_measure_stays_a_remark(saved, heading, cell, fixed, grid, note):
    recipe = Recipe(None, fixed)
    with pytest.warns(InputWarning, match=note):
        (row,) = from_text(saved(f"atoms,{heading}\n9000,{cell}"), grid, recipe)
    assert row.remarks == {heading: cell}
    assert Parameters(**recipe.job(row).written).atoms == 9000


def test_each_row_has_its_own_surplus(saved):
    with pytest.warns(InputWarning, match="chemical_potential_nk is not used in row 2,"):
        found = parameters(saved("n0,chemical_potential_nk\n500,90\n,90"))
    assert found == [Parameters(n0=500), Parameters(chemical_potential_nk=90)]


def test_a_cell_of_a_dataframe_may_be_an_array():
    (point,) = from_python(pd.DataFrame({"n0": [500], "T (µK)": [np.array([0.1, 0.2])]}), Recipe(None, {}))
    assert Parameters(**point.values).temperature_nk == (100, 200)


def test_the_inner_name_of_two_levels_counts_in_a_sweep():
    shots = pd.DataFrame({("n0", ""): [500], ("fit_cloud", "temperature_nk"): [50.0], ("fit_cloud", "width"): [3]})
    (point,) = from_python(shots, Recipe(None, {}))
    assert (point.values, point.remarks) == ({"n0": 500, "temperature_nk": 50}, {"fit_cloud width": 3})
