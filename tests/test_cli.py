import csv
import io
import os
import resource
import signal
import subprocess
import sys

import nbformat
import pytest

import sobplib
from sobplib.cli import main

pytestmark = pytest.mark.usefixtures("few_orbits")

COLUMNS = (
    "temperature_nk,reduced_temperature,atoms,lambda_0,epsilon,de_4,de_lambda,de_shape,de_f,de_static,de_dynamic,"
    "de_zero,de_total,energy_pole,damping_pole,energy_fit_g,damping_fit_g,phase_g,energy_fit_r,damping_fit_r,phase_r,"
    "cutoff_error,validity,"
)


def options(text):
    return [word for pair in text.split() for word in ("-p", *pair.split("="))]


def test_run_writes_csv_at_full_precision(capsys, tmp_path):
    assert (
        main(
            [
                "run",
                *options("theory=paper e_cut=20 mode=-2,0,1 temperature_nk=0,100"),
                "--save",
                str(tmp_path / "r.h5"),
            ]
        )
        == 0
    )
    output = capsys.readouterr().out
    assert output.startswith(COLUMNS)
    rows, saved = list(csv.DictReader(io.StringIO(output))), sobplib.load(tmp_path / "r.h5")
    assert [float(row["temperature_nk"]) for row in rows] == [0, 100]
    assert {name: [float(row[name]) for row in rows] for name in rows[0]} == {
        name: column.tolist() for name, column in saved.columns.items()
    }


def test_run_says_which_method_and_mode(capsys):
    assert main(["run", *options("method=orbits resolution=draft mode=Scissors temperature_nk=100")]) == 0
    output, errors = capsys.readouterr()
    assert output.splitlines()[0].endswith(
        "n0,collision_ratio,frequency_fit_r_error_hz,damping_fit_r_error_per_s,frequency_hz,frequency_error_hz,"
        "damping_per_s,damping_error_per_s,frequency_bogoliubov_hz,condensate_fraction,chemical_potential_nk"
    )
    assert "by method orbits" in errors
    assert "Mode scissors (1,1,1)" in errors


def test_a_terminal_gets_the_short_table_and_what_was_assumed(capsys, monkeypatch, tmp_path):
    monkeypatch.setattr(sys.stdout, "isatty", lambda: True)
    assert main(["run", *options("resolution=draft n0=500 temperature_nk=0,40"), "--save", str(tmp_path / "r.h5")]) == 0
    (output, errors), saved = capsys.readouterr(), sobplib.load(tmp_path / "r.h5")
    assumed, table, _ = output.split("\n\n")
    for words in ("Theory full, with collisions", "Mode 2,0,1", "100.4 Bohr radii", "a pulse of 14 ms", "until 34 ms"):
        assert words in " ".join(assumed.split())
    shown = [float(word) for word in table.splitlines()[2].split() if word != "±"]
    names = "condensate_fraction", "frequency_hz", "frequency_error_hz", "damping_per_s", "damping_error_per_s"
    assert shown[2:] == pytest.approx([saved[name][1] for name in names], rel=0.05)
    assert (shown[0], errors) == (40, "")


@pytest.mark.filterwarnings("always")
def test_warnings_go_to_standard_error(capsys):
    assert main(["run", *options("theory=paper e_cut=6 reduced_temperature=0.9")]) == 0
    output, errors = capsys.readouterr()
    assert len(output.splitlines()) == 2
    assert "sobp: warning: at t = 0.9: cutoff_error" in errors


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ("nu_z=300", "did you mean nu_z_hz?"),
        ("n0=0", "n0 must be"),
        ("nu_r_hz=-129", "nu_r_hz must be a number above 0"),
        ("gamma=nan", "gamma must be"),
        ("mass_u=heavy", "mass_u must be"),
        ("species=K39", "no default scattering length; set a_bohr"),
        ("species=K40 a_bohr=170", "K40 is a fermion"),
        ("species=Rb", "the natural bosons of Rb are Rb85, Rb87"),
        ("species=Xx12", "set mass_u and a_bohr"),
        ("nu_x_hz=75", "nu_x_hz needs nu_y_hz too"),
        ("nu_r_hz=129 nu_x_hz=75 nu_y_hz=200", "not nu_r_hz with nu_x_hz and nu_y_hz"),
        ("omega_y=75", "write nu_y_hz"),
        ("temperature_nk=46,5;80,5", "decimal comma"),
        ("reduced_temperature=0.5,1", "reduced_temperature must be from 0 to below 1"),
        ("reduced_temperature=0.5 temperature_nk=100", "not both"),
        ("mode=2,2,1", "mode 2,2,1 does not exist"),
        ("mode=2,0,60 e_cut=20", "does not exist below e_cut"),
        ("drive=z2", "can only excite a mode 0,0,n"),
        ("mode=0,0,1 drive=r2+z2 nu_z_hz=129", "cannot excite mode 0,0,1"),
        ("mode=0,0,1 drive=spot", "set probe_width_um"),
        ("t_obs_ms=10", "make it larger than t_drive_ms"),
        ("species=Li7", "collapses with n0 = 6000; lower n0"),
        ("e_cut=2000", "GB of memory"),
        ("n0=1e9", "GB of memory"),
        ("nu_z_hz=0.5", "GB of memory"),
        ("nu_z_hz=0.5 method=hybrid", "orbits is no way out"),
        ("n0=1e9 method=orbits", "GB of memory"),
        ("atoms=1e4 n0=6000 temperature_nk=50", "give n0 or atoms, not both, or else leave out temperature_nk"),
        ("atoms=6001 n0=6000", "even at T = 0, which is more than 6001; raise atoms"),
        ("condensate_fraction=0.999", "lower condensate_fraction"),
        ("condensate_fraction=60", "condensate_fraction must be from 0.01 to below 1"),
        ("condensate_fraction=0.5 temperature_nk=50", "not both"),
        ("chemical_potential_nk=50 n0=6000", "not both"),
        ("chemical_potential_nk=3", "zero-point energy"),
        ("chemical_potential_nk=1e8", "check the units"),
        ("chemical_potential_nk=30 a_bohr=0", "give n0 in its place"),
        ("chemical_potential_nk=0.5 species=Li7", "collapses before"),
        ("atoms=1e4 temperature_nk=50,400", "hold no condensate at 400 nK"),
        ("atoms=1e4 reduced_temperature=0.97", "hold no condensate"),
        ("atoms=1e4 species=Li7", "collapses with atoms = 10000"),
        ("mode=scissors drive=z2", "can only excite"),
        ("theory=best", "theory must be one of full, paper"),
        ("method=quantum e_cut=8 temperature_nk=100", "cannot add collisions"),
        ("method=classical", "method must be one of"),
        ("method=orbits semiclassical=true", "semiclassical belongs to method quantum"),
        ("method=hybrid semiclassical=true", "semiclassical belongs to method quantum"),
        ("seed=-1", "seed must be"),
        ("seed=0.5", "seed must be"),
        ("gamma=automatic", "or auto"),
    ],
)
def test_bad_input_exits_2_with_one_line(capsys, empty_cache, given, message):
    assert main(["run", *options(given)]) == 2
    output, errors = capsys.readouterr()
    assert (output, len(errors.splitlines())) == ("", 1)
    assert message in errors
    assert not empty_cache.exists()


@pytest.mark.parametrize(("arguments", "code"), [(["--help"], 0), (["run", *options("species=Li7")], 2)])
def test_help_and_refusals_compile_nothing(arguments, code):
    done = subprocess.run([sys.executable, "-X", "importtime", "-m", "sobplib", *arguments], capture_output=True)
    assert done.returncode == code
    assert b"numba" not in done.stderr


def test_cache_shows_and_clears_only_its_own_files(capsys, empty_cache):
    sobplib.Calculation(theory="paper", e_cut=5).cloud(temperature_nk=0)
    (empty_cache / "thesis.h5").write_text("mine")
    assert main(["cache"]) == 0
    assert "2 files" in capsys.readouterr().out
    assert main(["cache", "clear"]) == 0
    assert [path.name for path in empty_cache.iterdir()] == ["thesis.h5"]


def test_notebooks_keep_a_students_edits(capsys, tmp_path):
    assert main(["notebooks", str(tmp_path)]) == 0
    edited, deleted = tmp_path / "theory.ipynb", tmp_path / "phase.ipynb"
    notebook = nbformat.read(edited, 4)
    notebook.cells[-1].source += "\n# my answer"
    nbformat.write(notebook, edited)
    before = edited.read_bytes()
    deleted.unlink()
    assert main(["notebooks", str(tmp_path)]) == 0
    assert edited.read_bytes() == before
    assert deleted.exists()
    assert f"kept {edited}" in capsys.readouterr().out


@pytest.mark.parametrize(
    "arguments",
    [
        "run --save mine.csv",
        "run --save locked/gas.h5",
        "sweep condensate --grid n0 500 --out locked",
        "compare mine.csv --out locked/new",
    ],
)
def test_a_place_that_must_not_be_written_is_refused_before_any_sum(tmp_path, monkeypatch, empty_cache, arguments):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "locked").mkdir(0o555)
    (tmp_path / "mine.csv").write_text(mine := "T (nK),f (Hz),n0,nu_r_hz,nu_z_hz,m\n30,196,500,129,365,2")
    assert main(arguments.split()) == 2
    assert (tmp_path / "mine.csv").read_text() == mine
    assert not empty_cache.exists()


def test_output_that_is_cut_short_is_an_error(tmp_path):
    with (tmp_path / "out.txt").open("w") as file:
        done = subprocess.run(
            [sys.executable, "-m", "sobplib", "cache"],
            stdout=file,
            stderr=subprocess.PIPE,
            env=os.environ | {"PYTHONUNBUFFERED": "1"},
            preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (20, 20)),  # a disk with 20 bytes left
        )
    assert done.returncode == 1
    assert done.stderr.decode().splitlines() == ["sobp: error: [Errno 27] File too large"]


@pytest.mark.parametrize("module", ["tqdm", "numpy"])
def test_an_interruption_while_loading_gives_no_traceback(tmp_path, module):
    (tmp_path / f"{module}.py").write_text(
        "import signal\ntry:\n    signal.raise_signal(signal.SIGINT)\nfinally:\n    raise ImportError"
    )
    done = subprocess.run(
        [sys.executable, "-m", "sobplib", "run"],
        capture_output=True,
        env=os.environ | {"PYTHONPATH": str(tmp_path)},
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),  # a shell's background jobs ignore it
    )
    assert (done.returncode, done.stderr) == (130, b"sobp: interrupted\n")
