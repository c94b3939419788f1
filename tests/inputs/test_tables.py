import pytest
from hypothesis import given
from hypothesis import strategies as st

from sobplib import InputError, read_measurements
from sobplib.inputs.tables import read_table

NAMES = {name: name for name in ("n0", "nu_z_hz", "mode", "temperature_nk")}


@pytest.fixture(scope="module")
def saved(tmp_path_factory):
    path = tmp_path_factory.mktemp("tables") / "table.csv"

    def save(text, encoding="utf-8"):
        path.write_bytes(text.encode(encoding))
        return path

    return save


@given(
    rows=st.lists(st.tuples(st.integers(1, 10**6), st.integers(1, 10**5).map(lambda x: x / 100)), min_size=1),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252", "mac_roman"]),
    marks=st.sampled_from([",.", ";,", ";.", "\t.", "\t,"]),
    title=st.sampled_from(["", "Série 3, 12 µm; März", "# points"]),
    header=st.sampled_from([("n0", "nu_z_hz"), (" N0 ", "Nu Z Hz"), ("N_0", "nu_z (Hz)")]),
    newline=st.sampled_from(["\n", "\r\n", "\r", "\n\n"]),
)
def test_a_table_reads_the_same_however_it_was_saved(saved, rows, encoding, marks, title, header, newline):
    delimiter, decimal = marks
    body = [f"{atoms}{delimiter}{frequency}".replace(".", decimal) for atoms, frequency in rows]
    text = newline.join([title, delimiter.join(header), *body, delimiter])
    columns, read = read_table(saved(text, encoding), NAMES)
    assert columns == ["n0", "nu_z_hz"]
    assert [(row.problem, int(row.cells["n0"]), float(row.cells["nu_z_hz"])) for row in read] == [
        ("", *row) for row in rows
    ]


@given(st.text('n0,;\t\n" 1.5e', max_size=40) | st.text(max_size=40))
def test_any_text_is_read_or_refused(saved, text):
    try:
        columns, rows = read_table(saved(text), NAMES)
    except InputError as error:
        assert "table.csv" in str(error)
    else:
        assert all(set(row.cells) <= set(columns) for row in rows)


@pytest.mark.parametrize(
    ("text", "problem"),
    [
        ('n0,nu_z_hz\n\n"6,000",365.5', "column n0: 6,000 could be two different numbers"),
        ("n0;nu_z_hz\n\n6.000;365,5", "column n0: 6.000 could be two different numbers"),
        ("n0;temperature_nk\n\n6000;0,100", "column temperature_nk: 0,100 could be one number or two"),
        ("n0,mode\n\n6000,2,0,1", "column 3: '0' has no heading"),
    ],
)
def test_what_is_ambiguous_names_its_row_and_column(saved, text, problem):
    (row,) = read_table(saved(text), NAMES)[1]
    assert row.number == 3
    assert problem in row.problem


def test_measurements_by_mode(saved):
    text = "Run 7\nTemperature;Energy;Damping;Energy error;m\n0,5;1,43;0,04;0,01;2\n0,6;1,88;;;0\n"
    measurements = read_measurements(saved(text, "utf-16"))
    columns = measurements.of_mode((2, 0, 1)).columns
    assert {name: list(values) for name, values in columns.items()} == {
        "reduced_temperature": [0.5],
        "energy": [1.43],
        "damping": [0.04],
        "energy_error": [0.01],
        "m": [2],
    }


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("temperature,energy\n0.5,1.4\n0.6,high", "row 3, column energy must be a number"),
        ("temperature,energy\n0.5,1.4\n100,1.3", "row 2, column temperature: 0.5 could be in nK or reduced"),
        ("temperature,enrgy\n0.5,1.4", "did you mean energy"),
        ("energy\n1.4", "needs one of the columns temperature_nk"),
        ("temperature,energy", "no measurements"),
        ("PK\3\4", "save it as CSV"),
    ],
)
def test_bad_measurements(saved, text, message):
    with pytest.raises(InputError, match=message):
        read_measurements(saved(text))
