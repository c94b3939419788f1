"""A sweep of a user's own notebook reports what ran, and keeps what it wrote."""

import csv
import json
import os
import signal
import subprocess
import sys
import time
from collections import defaultdict
from pathlib import Path

import pandas as pd
import psutil
import pytest

import sobplib
from sobplib.book.variables import what_ran
from sobplib.cli import main
from sobplib.sweeps.beside import look_around
from sobplib.sweeps.points import Recipe
from sobplib.sweeps.sources import from_python

pytestmark = pytest.mark.usefixtures("few_orbits")

SMALL = "theory = 'paper'\ne_cut = 6\ntemperature_nk = 50\n"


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
        "n0: int = 500\nnu_r_hz = 942.5 / 6.2832\nnu_z_hz = 100 * 3\nrepeats = 1\nsubtract = True\nsolver = 'Powell'",
        "import numpy\ngamma, seed = numpy.float64, {(1, 2): 3}",
        "open('seen.txt', 'w').write(repr((n0, nu_z_hz, temperature_nk, repeats * 2, subtract, solver)))",
        header="# ---\n# jupyter:\n#   kernelspec: {display_name: lab, language: python, name: far-away}\n# ---\n\n",
    )
    fixed = ["-p", "repeats", "3", "-p", "subtract", "FALSE", "-p", "temperature_nk", "60", "-p", "solver", "CG"]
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
            "sobplib.Calculation(); sobplib.Calculation(n0=n0, e_cut=e_cut, nu_z_hz=100 * aspect); n0 = 7",
            300,
            "used its value of temperature_nk",
        ),
        (
            "",
            "for z in (200, 300): sobplib.Calculation(theory=theory, n0=n0, e_cut=e_cut, nu_z_hz=z, temperature_nk=50)",
            200,
            "differ in nu_z_hz",
        ),
    ],
    ids=["in the cell", "below it", "in a call", "in two calls"],
)
def test_a_value_that_the_notebook_derives(notebook, parameters, cell, nu_z_hz, note):
    notebook(f"n0 = 500\naspect = 2\n{parameters}", f"import sobplib\ngamma = 0.5\n{cell}")
    results = sweep({"aspect": 3}).results
    assert results.parameters == sobplib.Parameters(theory="paper", n0=500, e_cut=6, temperature_nk=50, nu_z_hz=nu_z_hz)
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

    Path("slurm-7.out").write_text("nothing reads this")
    Path("helper.py").touch()
    assert sweep({}).status == "kept"
    Path("data/one").write_text("d")
    assert (sweep({}).status, (folder / "mine.txt").read_text()) == ("computed", "ad")


def test_the_stamp_follows_every_file_but_a_sweeps_own(tmp_path, empty_cache):
    table = tmp_path / "points.csv"

    def stamp(text=""):
        return look_around(tmp_path / "mine.py", text, table).stamp

    for folder in (tmp_path / "scan", empty_cache):
        folder.mkdir()
    table.touch()
    stamps = [stamp()]
    for name in ("points.csv", "nohup.out", "scan/.sobp-sweep.json", "scan/summary-2.csv", "cache/block.h5"):
        (tmp_path / name).write_text("new")
    assert stamp() == stamps[0] != stamp("read_csv('points.csv')")
    for name, text in [("new.dat", ""), ("new.dat", "1"), ("new.dat", "2"), ("summary.csv", "mine")]:
        (tmp_path / name).write_text(text)
        stamps.append(stamp())
    assert len(set(stamps)) == 5


def test_a_large_file_is_never_written_and_never_missed_in_silence(notebook):
    notebook(
        "n0 = 500",
        "import glob\nlarge, huge = sorted(glob.glob('*.raw'))\nassert len(open(large).read(9)) == 9\n"
        "if n0 == 13: open(huge)\nfor name in (large, huge): open(name, 'w').write('new')",
    )
    sizes = {"a.raw": 60_000_000, "b.raw": 600_000_000}
    for name, size in sizes.items():
        with open(name, "w") as file:
            file.truncate(size)
    with pytest.warns(sobplib.InputWarning, match="cannot read b.raw"):
        writer, reader = sweep({}, {"n0": 13}, jobs=1)
    assert [Path("scan", writer.name, name).read_text() for name in sizes] == ["new"] * 2
    assert {name: Path(name).stat().st_size for name in sizes} == sizes
    assert reader.error.startswith("FileNotFoundError")


@pytest.mark.parametrize(("victim", "reason"), list(enumerate(["kernel died", "worker died"])))
@pytest.mark.workers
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


@pytest.mark.parametrize(("ending", "code"), [(signal.SIGTERM, 143), (signal.SIGINT, 130), (signal.SIGKILL, -9)])
def test_an_ended_sweep_leaves_its_summary_and_no_process(notebook, tmp_path, ending, code):
    marker = tmp_path / "started"
    notebook("n0 = 500", f"import time\nif n0 == 600:\n    open({str(marker)!r}, 'w').close()\n    time.sleep(600)")
    (scratch := tmp_path / ".scratch").mkdir()
    process = subprocess.Popen(
        [
            sys.executable,
            *["-m", "sobplib", "sweep", "mine.py", "--grid", "n0", "500,600", "--jobs", "1", "--out", "scan"],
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
    assert len(list(tmp_path.glob("scan/*/results.h5"))) == 1
    if ending != signal.SIGKILL:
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


def test_a_notebook_may_raise_where_a_tag_says_so_and_may_exit(notebook):
    allowed = 'pass\n\n# %% tags=["raises-exception"]\nraise ValueError("on purpose")'
    notebook("n0 = 500", allowed, "assert n0 == 500", "import sys\nsys.exit(0)", "n0 = 700")
    fine, failed = sweep({"n0": 500}, {"n0": 600})
    assert (fine.error, fine.results.parameters.n0) == ("", 500)
    assert [note for note in fine.results.notes if "notebook" in note] == []
    assert "An Exception was encountered" not in Path("scan", fine.name, "mine.ipynb").read_text()
    assert failed.error == "AssertionError (in cell [5])"


def test_a_notebook_of_jupyter_book_runs(notebook):
    header = "---\nfile_format: mystnb\nkernelspec:\n  name: python3\n---"
    cells = [f":tags: [parameters]\n{SMALL}n0 = 500", "n0 *= 2"]
    Path("mine.md").write_text(header + "".join(f"\n\n```{{code-cell}} python\n{cell}\n```" for cell in cells))
    (point,) = sobplib.sweep([{"n0": 300}], chapter="mine.md", out="scan")
    assert point.results.parameters.n0 == 600


def test_the_text_in_a_dataframe_is_read_like_a_table(notebook):
    notebook("subtract = True\nshots = [1]\nrepeats = 1")
    frame = pd.DataFrame({"subtract": "off", "shots": "10,20", "repeats": [3, None], "temperature_nk": ["50", "50,5"]})
    recipe = Recipe("mine.py", {})
    first, second = from_python(frame, recipe)
    assert (
        repr(recipe.job(first).injected) == "{'temperature_nk': 50, 'repeats': 3, 'shots': [10, 20], 'subtract': False}"
    )
    assert "one number or two" in second.problem


def test_a_script_with_a_librarys_name_never_runs(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name in ("signal", "random", "queue", "json"):
        Path(f"{name}.py").write_text(f"open({str(tmp_path / 'ran')!r}, 'w').close()")
    command = [sys.executable, "-m", "sobplib", "sweep", "condensate", "--grid", "n0", "500", "--out", "scan"]
    subprocess.run(
        [*command, "-p", "e_cut", "6", "-p", "temperature_nk", "50", "-p", "resolution", "draft"], check=True
    )
    assert (len(summary()), Path("ran").exists()) == (1, False)


def test_a_function_with_a_parameters_name_is_not_one(notebook):
    cells = "from pylab import *\nfrom statistics import mode", "from sobplib.chapter import Chapter"
    notebook("n0 = 500", *cells, "t_obs_ms = 40\nChapter('mine', globals())\nn0 = 7")
    assert sweep({}).results.parameters == sobplib.Parameters(
        theory="paper", n0=500, e_cut=6, temperature_nk=50, t_obs_ms=40
    )


def test_a_stale_kernel_gives_way_and_a_working_one_is_used(notebook, tmp_path_factory, monkeypatch):
    folder = tmp_path_factory.mktemp("jupyter")
    for name, program in {"python3": "/gone/python", "lab": sys.executable}.items():
        (folder / "kernels" / name).mkdir(parents=True)
        command = [program, "-m", "ipykernel_launcher", "-f", "{connection_file}"]
        spec = {"argv": command, "display_name": name, "language": "python", "env": {"KERNEL": name}}
        (folder / "kernels" / name / "kernel.json").write_text(json.dumps(spec))
    monkeypatch.setenv("JUPYTER_PATH", str(folder))
    for name, expected in [("python3", None), ("lab", "lab")]:
        header = f"# ---\n# jupyter:\n#   kernelspec: {{display_name: x, language: python, name: {name}}}\n# ---\n\n"
        notebook("n0 = 500", f"import os\nassert os.environ.get('KERNEL') == {expected!r}", header=header)
        assert sweep({}).error == ""


def test_our_chapters_run_in_our_interpreter(tmp_path, monkeypatch):
    (kernel := tmp_path / "kernels" / "python3").mkdir(parents=True)
    command = [sys.executable, "-c", "raise SystemExit('an old environment')"]
    (kernel / "kernel.json").write_text(json.dumps({"argv": command, "display_name": "Python 3", "language": "python"}))
    monkeypatch.setenv("JUPYTER_PATH", str(tmp_path))
    monkeypatch.chdir(tmp_path)
    point = {"n0": 500, "e_cut": 6, "temperature_nk": 50, "resolution": "draft"}
    (done,) = sobplib.sweep([point], chapter="condensate", out="scan")
    assert done.error == ""
    monkeypatch.setenv("PATH", "")  # as after pipx install, which brings no papermill command
    with pytest.raises(SystemExit, match="0"):
        main(["papermill", f"scan/{done.name}/condensate.ipynb", "again.ipynb", "-p", "n0", "512"])
    assert "512 Rb87 atoms" in Path("again.ipynb").read_text()


@pytest.mark.workers
def test_a_relative_python_path_and_a_banner_at_the_start(notebook, monkeypatch, tmp_path_factory):
    site = tmp_path_factory.mktemp("site")
    (site / "sitecustomize.py").write_text("print('Welcome to the cluster', end='')")
    Path("src").mkdir()
    Path("src/mine_too.py").write_text("")
    monkeypatch.setenv("PYTHONPATH", f"{site}{os.pathsep}src")
    Path("helper.py").write_text("")
    notebook("n0 = 500", "import mine_too, helper")
    assert sweep({}).error == ""


CALLS = [{"n0": 500, "e_cut": 6}, {"n0": 1000, "e_cut": 6}]


@pytest.mark.parametrize(
    ("journal", "n0", "temperature_nk", "note"),
    [
        ({"calculation": CALLS, "temperature": [1], "variables": [{"n0": 1000}]}, 500, 50, None),
        ({"calculation": CALLS[1:], "temperature": [1], "variables": [{"n0": 7}]}, 1000, 50, "changed n0"),
        ({"calculation": CALLS, "temperature": [1], "variables": [{"temperature_nk": 9}]}, 500, 9, "changed temp"),
        ({"variables": [{"n0": "a plot", "e_cut": 6, "temperature_nk": 50, "gamma": 0.5}]}, 500, 50, "no valid n0"),
        ({}, 500, 50, "no valid n0, e_cut, temperature_nk"),
    ],
    ids=["a loop over n0", "n0 doubled and used again", "a temperature that comes later", "no calculation", "no end"],
)
def test_what_ran(journal, n0, temperature_nk, note):
    parameters, notes = what_ran({"n0": 500, "e_cut": 6, "temperature_nk": 50}, defaultdict(list, journal))
    assert parameters == sobplib.Parameters(n0=n0, e_cut=6, temperature_nk=temperature_nk)
    assert [note in each for each in notes] == [True] * bool(note)
