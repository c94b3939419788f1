"""A sweep of a user's own notebook reports what ran, and keeps what it wrote."""

import csv
import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import pandas as pd
import psutil
import pytest

import sobplib
from sobplib.cli import main
from sobplib.sweeps.points import Recipe
from sobplib.sweeps.sources import from_python

SMALL = "e_cut = 6\ntemperature_nk = 50\n"


@pytest.fixture
def notebook(tmp_path, monkeypatch):
    """Write mine.py from its parameters cell and other cells, in the working folder."""
    monkeypatch.chdir(tmp_path)

    def write(parameters, *cells, header=""):
        text = f'{header}# %% tags=["parameters"]\n{SMALL}{parameters}\n' + "".join(f"\n# %%\n{c}\n" for c in cells)
        Path("mine.py").write_text(text)

    return write


def sweep(*points, **options):
    done = sobplib.sweep(points, chapter="mine.py", out="scan", **options)
    return done if len(done) > 1 else done[0]


def summary():
    with open("scan/summary.csv") as file:
        return list(csv.DictReader(file))


def test_annotations_formulas_and_types(notebook):
    notebook(
        "n0: int = 500\nnu_r_hz = 942.5 / 6.2832\nnu_z_hz = 100 * 3\nrepeats = 1\nsubtract = True\nmethod = 'Powell'",
        "open('seen.txt', 'w').write(repr((n0, nu_z_hz, temperature_nk, repeats * 2, subtract, method)))",
        header="# ---\n# jupyter:\n#   kernelspec: {display_name: lab, language: python, name: far-away}\n# ---\n\n",
    )
    fixed = ["-p", "repeats", "3", "-p", "subtract", "FALSE", "-p", "temperature_nk", "60", "-p", "method", "CG"]
    assert main(["sweep", "mine.py", "--grid", "nu_z_hz", "365", *fixed, "--out", "scan"]) == 0
    (row,) = summary()
    assert [float(row[name]) for name in ("n0", "nu_r_hz", "nu_z_hz")] == [500, 942.5 / 6.2832, 365]
    assert Path("scan", row["point"], "seen.txt").read_text() == "(500, 365, 60, 6, False, 'CG')"


@pytest.mark.parametrize(
    ("parameters", "cell", "nu_z_hz", "note"),
    [
        ("nu_z_hz = 100 * aspect", "", 200, "computes nu_z_hz from the default of aspect"),
        ("nu_z_hz = 1", "nu_z_hz = 100 * aspect", 300, "changed nu_z_hz from 1.0 to 300.0"),
        (
            "",
            "sobplib.Calculation(); sobplib.run(n0=n0, e_cut=e_cut, nu_z_hz=100 * aspect); n0 = 7",
            300,
            "used its value of temperature_nk",
        ),
        (
            "",
            "for z in (200, 300): sobplib.run(n0=n0, e_cut=e_cut, temperature_nk=50, nu_z_hz=z)",
            200,
            "differ in nu_z_hz",
        ),
    ],
    ids=["in the cell", "below it", "in a call", "in two calls"],
)
def test_a_value_that_the_notebook_derives(notebook, parameters, cell, nu_z_hz, note):
    notebook(f"n0 = 500\naspect = 2\n{parameters}", f"import sobplib\ngamma = 0.5\n{cell}")
    results = sweep({"aspect": 3}).results
    assert results.parameters == sobplib.Parameters(n0=500, e_cut=6, temperature_nk=50, nu_z_hz=nu_z_hz)
    ours = [each for each in results.notes if "notebook" in each or "cell" in each]
    assert [note in each for each in ours] == [True]


def test_files_beside_the_notebook_and_files_that_it_writes(notebook):
    notebook(
        "n0 = 500",
        "import glob, os, helper\nos.mkdir('plots/new')\n"
        "data = [open(name).read() for name in glob.glob('da' + 'ta/*')]\n"
        "for name in ('plots/new/a.txt', 'mine.txt', 'results.h5', '../../up.txt'):\n"
        "    open(name, 'w').write(helper.WORD + ''.join(data))",
    )
    for name in ("data", "plots"):
        Path(name).mkdir()
    for name, text in {"helper.py": "WORD = 'a'", "data/one": "b", "mine.txt": "mine"}.items():
        Path(name).write_text(text)
    folder = Path("scan", sweep({}).name)
    made = ["plots/new/a.txt", "mine.txt", "results-2.h5", "parent/parent/up.txt"]
    assert [(folder / name).read_text() for name in made] == ["ab"] * 4
    assert (Path("mine.txt").read_text(), (folder / "helper.py").exists()) == ("mine", False)

    Path("log.txt").write_text("nothing reads this")
    assert sweep({}).status == "kept"
    for name, text, expected in [("helper.py", "WORD = 'c'", "cb"), ("data/one", "d", "cd")]:
        Path(name).write_text(text)
        assert (sweep({}).status, (folder / "mine.txt").read_text()) == ("computed", expected)


def test_a_file_too_large_to_copy_is_read_but_not_written(notebook):
    notebook("n0 = 500", "name = 'b' + 'ig'\nassert len(open(name).read(9)) == 9\nopen(name, 'w').write('new')")
    with open("big", "w") as file:
        file.truncate(60_000_000)
    assert (Path("scan", sweep({}).name, "big").read_text(), Path("big").stat().st_size) == ("new", 60_000_000)


@pytest.mark.parametrize(
    ("victim", "reason"),
    list(enumerate(["kernel died", "papermill was killed", "papermill was killed", "worker died"])),
    ids=["kernel", "papermill", "runner", "worker"],
)
def test_a_death_fails_only_its_own_point(notebook, victim, reason):
    notebook(
        "n0 = 500",
        "import psutil, time\nopen('so_far.txt', 'w').write('1')\nassert n0 != 501\n"
        f"if n0 == 13:\n    psutil.Process(){'.parent()' * victim}.kill()\n    time.sleep(600)",
    )
    dead, failed, fine = sweep({"n0": 13}, {"n0": 501}, {}, jobs=1)
    assert [point.status for point in (dead, failed, fine)] == ["failed", "failed", "computed"]
    assert reason in dead.error
    assert Path("scan", failed.name, "failed", "so_far.txt").read_text() == "1"


@pytest.mark.parametrize(("ending", "code"), [(signal.SIGTERM, 143), (signal.SIGINT, 130)], ids=["term", "int"])
def test_an_ended_sweep_leaves_its_summary_and_no_process(notebook, tmp_path, ending, code):
    marker = tmp_path / "started"
    notebook("n0 = 500", f"import time\nif n0 == 600:\n    open({str(marker)!r}, 'w').close()\n    time.sleep(600)")
    (scratch := tmp_path / ".scratch").mkdir()
    process = subprocess.Popen(
        [
            sys.executable,
            "-m",
            "sobplib",
            "sweep",
            "mine.py",
            "--grid",
            "n0",
            "500,600",
            "--jobs",
            "1",
            "--out",
            "scan",
        ],
        env=os.environ | {"TMPDIR": str(scratch)},
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),  # a shell's background jobs ignore it
    )
    while not marker.exists():
        assert process.poll() is None
        time.sleep(0.1)
    family = psutil.Process(process.pid).children(recursive=True)
    process.send_signal(ending)
    assert process.wait(timeout=120) == code
    assert [row["n0"] for row in summary()] == ["500.0"]
    _, alive = psutil.wait_procs(family, timeout=5)
    deadline = time.monotonic() + 60
    while alive := [each for each in alive if each.is_running() and each.status() != psutil.STATUS_ZOMBIE]:
        assert time.monotonic() < deadline, alive
        time.sleep(0.2)
    assert list(scratch.iterdir()) == []


def test_a_users_file_in_a_points_folder_stays_and_a_stale_one_goes(notebook):
    notebook("n0 = 500", "for name in ('old.txt', 'notes.txt'): open(name, 'w').write('old')")
    folder = Path("scan", sweep({}).name)
    for name in ("fit.txt", "notes.txt"):
        (folder / name).write_text("mine")
    notebook("n0 = 500", "for name in ('fit.txt', 'notes.txt'): open(name, 'w').write('new')")
    sweep({})
    expected = {"fit.txt": "mine", "fit-2.txt": "new", "notes.txt": "mine", "notes-2.txt": "new"}
    assert {path.name: path.read_text() for path in folder.glob("*.txt")} == expected


def test_a_new_file_that_a_pattern_finds_is_not_resumed_over(notebook):
    notebook("n0 = 500", "import glob\nprint(glob.glob('*.dat'))")
    sweep({})
    Path("new.dat").touch()
    assert [sweep({}).status for _ in range(2)] == ["computed", "kept"]


def test_the_text_in_a_dataframe_is_read_like_a_table(notebook):
    notebook("subtract = True\nshots = [1]\nrepeats = 1")
    frame = pd.DataFrame({"subtract": "off", "shots": "10,20", "repeats": [3, None], "temperature_nk": ["50", "50,5"]})
    recipe = Recipe("mine.py", {}, None)
    first, second = from_python(frame, recipe)
    assert (
        repr(recipe.job(first).injected) == "{'temperature_nk': 50, 'repeats': 3, 'shots': [10, 20], 'subtract': False}"
    )
    assert "one number or two" in second.problem


def test_points_share_their_imports_and_nothing_else(notebook):
    notebook(
        "n0 = 500",
        "import sys\nwarm = 'pandas' in sys.modules",
        "import random, sobplib, numpy as np, matplotlib.pyplot as plt\n"
        "assert not hasattr(sobplib, 'mark')\nsobplib.mark = 1\n"
        "never_closed = open('seen.txt', 'w')\nnever_closed.write(f'{warm} {np.random.rand()} {random.random()}')\n"
        "plt.plot([1, 2]);",
    )
    points = sweep({"n0": 500}, {"n0": 501}, jobs=1)
    first, second = (Path("scan", point.name, "seen.txt").read_text().split() for point in points)
    assert first[0] == second[0] == "True"
    assert first[1] != second[1]
    assert first[2] != second[2]
    assert "image/png" in next(Path("scan", points[1].name).glob("*.ipynb")).read_text()


@pytest.mark.parametrize(
    ("name", "content", "check"),
    [
        ("periodictable.py", "mine = 7", "import periodictable\nassert periodictable.mine == 7"),
        ("matplotlibrc", "lines.linewidth: 7", "import matplotlib\nassert matplotlib.rcParams['lines.linewidth'] == 7"),
        ("unused", "", "import os\nos.environ['NUMBA_OPT'] = '1'\nimport numba\nassert numba.config.OPT == 1"),
        ("setup.py", "import os\nos.environ['NUMBA_OPT'] = '1'", "import setup, numba\nassert numba.config.OPT == 1"),
    ],
    ids=["module", "settings", "environment", "helper"],
)
def test_what_changes_an_import_still_does(notebook, name, content, check):
    notebook("n0 = 500", check)
    Path(name).write_text(content)
    assert sweep({}).error == ""


def test_a_relative_python_path_and_a_banner_at_the_start(notebook, monkeypatch, tmp_path_factory):
    site = tmp_path_factory.mktemp("site")
    (site / "sitecustomize.py").write_text("print('Welcome to the cluster', end='')")
    Path("src").mkdir()
    Path("src/mine_too.py").write_text("")
    monkeypatch.setenv("PYTHONPATH", f"{site}{os.pathsep}src")
    notebook("n0 = 500", "import mine_too")
    assert [point.error for point in sweep({"n0": 500}, {"n0": 501}, jobs=1)] == ["", ""]
