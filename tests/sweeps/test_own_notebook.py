"""A sweep of a user's own notebook reports what ran, and keeps what it wrote."""

import csv
import json
import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import nbformat
import pandas as pd
import psutil
import pytest
from nbformat.v4 import new_code_cell, new_notebook

import sobplib
from sobplib.book.notebooks import KERNEL
from sobplib.cli import main
from sobplib.sweeps.beside import look_around
from sobplib.sweeps.folder import store
from sobplib.sweeps.points import Outcome, Request
from sobplib.sweeps.recipe import Recipe
from sobplib.sweeps.sources import from_python
from sobplib.sweeps.worker import what_ran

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


def test_annotations_comments_and_types(notebook):
    notebook(
        "n0: int = 500  # N=500\nnu_z_hz = 100 * 3\nrepeats = 1\nsubtract = True\n"
        "solver = 'tol=1'\n%config Completer.debug = False",
        "gamma = 0.5",
        "open('seen.txt', 'w').write(repr((n0, nu_z_hz, temperature_nk, repeats * 2, subtract, solver)))",
        header="# ---\n# jupyter:\n#   kernelspec: {display_name: lab, language: python, name: far-away}\n# ---\n\n",
    )
    fixed = ["-p", "repeats", "3", "-p", "subtract", "FALSE", "-p", "temperature_nk", "60", "-p", "solver", "CG"]
    assert main(["sweep", "mine.py", "--grid", "nu_z_hz", "365", *fixed, "--out", "scan"]) == 0
    (row,) = summary()
    assert [float(row[name]) for name in ("n0", "nu_z_hz", "temperature_nk")] == [500, 365, 60]
    assert "ignore what its code gives to nu_z_hz, gamma" in row["notes"]
    assert Path("scan", row["point"], "seen.txt").read_text() == "(500, 365, 60, 6, False, 'CG')"


def test_the_summary_follows_the_notebooks_calculation(notebook):
    gas = "theory=theory, n0=n0, e_cut=e_cut, temperature_nk=temperature_nk"
    notebook(
        "n0 = 500\naspect = 2\nnu_r_hz = 50 * aspect",
        f"import sobplib\ngamma = 0.5\nsobplib.Calculation({gas}, nu_r_hz=nu_r_hz, nu_z_hz=100 * aspect)\nn0 = 7",
    )
    results = sweep({"aspect": 3}).results
    small = sobplib.Parameters(theory="paper", n0=500, e_cut=6, temperature_nk=50)
    assert results.parameters.replace(t_drive_ms=14, t_obs_ms=34) == small.replace(nu_r_hz=100, nu_z_hz=300)
    ours = [each for each in results.notes if "notebook" in each or "cell" in each]
    assert ["from the default of aspect" in each for each in ours] == [True]
    assert summary()[0]["aspect"] == "3"


def test_files_beside_the_notebook_and_files_that_it_writes(notebook):
    notebook(
        "n0 = 500",
        "import glob, os, shutil, helper\nos.mkdir('plots/new')\nshutil.copy2('data/one', 'two')\n"
        "data = [open(name).read() for name in glob.glob('da' + 'ta/*')]\n"
        "for name in ('plots/new/a.txt', 'mine.txt', 'results.h5', '../../up.txt'):\n"
        "    open(name, 'w').write(helper.WORD + ''.join(data))",
    )
    for name in ("data", "plots"):
        Path(name).mkdir()
    for name, text in {"helper.py": "WORD = 'a'", "data/one": "b", "mine.txt": "mine"}.items():
        Path(name).write_text(text)
    with pytest.warns(sobplib.InputWarning, match="the new one is .*results-2.h5"):
        folder = Path("scan", sweep({}).name)
    assert (folder / "two").read_text() == "b"
    made = ["plots/new/a.txt", "mine.txt", "results-2.h5", "parent/parent/up.txt"]
    assert [(folder / name).read_text() for name in made] == ["ab"] * 4
    assert (Path("mine.txt").read_text(), (folder / "helper.py").exists()) == ("mine", False)

    Path("slurm-7.out").write_text("nothing reads this")
    Path("helper.py").touch()
    assert sweep({}).status == "kept"
    Path("data/one").write_text("d")
    with pytest.warns(sobplib.InputWarning):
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


@pytest.mark.workers
@pytest.mark.full
def test_a_death_fails_only_its_own_point(notebook, monkeypatch, tmp_path_factory):
    """The workers also cope with a relative Python path, and with a banner at their start."""
    site = tmp_path_factory.mktemp("site")
    (site / "sitecustomize.py").write_text("print('Welcome to the cluster', end='')")
    monkeypatch.setenv("PYTHONPATH", f"{site}{os.pathsep}src")
    Path("src").mkdir()
    Path("src/mine_too.py").touch()
    Path("helper.py").touch()
    notebook(
        "n0 = 500",
        "import helper, mine_too, psutil, time\nopen('so_far.txt', 'w').write('1')\n"
        "if n0 == 13: psutil.Process().kill()\nif n0 == 14: psutil.Process().parent().kill(), time.sleep(600)",
    )
    kernel, worker, fine = sweep({"n0": 13}, {"n0": 14}, {}, jobs=1)
    assert [point.status for point in (kernel, worker, fine)] == ["failed", "failed", "computed"]
    assert "kernel died" in kernel.error
    assert "worker died" in worker.error
    assert Path("scan", kernel.name, "failed", "so_far.txt").read_text() == "1"


@pytest.mark.full
@pytest.mark.parametrize(("ending", "code"), [(signal.SIGTERM, 143), (signal.SIGINT, 130), (signal.SIGKILL, -9)])
def test_an_ended_sweep_leaves_its_summary_and_no_process(notebook, tmp_path, ending, code):
    marker = tmp_path / "started"
    notebook("n0 = 500", f"import time\nif n0 == 600:\n    open({str(marker)!r}, 'w').close()\n    time.sleep(600)")
    for name in ("signal", "random", "queue", "json"):  # scripts of the user's, which must not pass for libraries
        Path(f"{name}.py").write_text(f"open({str(tmp_path / 'ran')!r}, 'w').close()")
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
    assert not Path("ran").exists()


def test_a_users_file_in_a_points_folder_stays_and_a_stale_one_goes(tmp_path):
    job = Recipe(None, {}).job(Request("", {}))
    store(tmp_path, job, Outcome(results=b"1", files={"old.txt": b"old", "notes.txt": b"old"}))
    for name in ("fit.txt", "notes.txt"):
        (tmp_path / name).write_text("mine")
    with pytest.warns(sobplib.InputWarning, match="is yours or was edited"):
        store(tmp_path, job, Outcome(results=b"2", files={"fit.txt": b"new", "fit-2.txt": b"too", "notes.txt": b"new"}))
    expected = {"fit.txt": "mine", "fit-2.txt": "new", "fit-2-2.txt": "too", "notes.txt": "mine", "notes-2.txt": "new"}
    assert {path.name: path.read_text() for path in tmp_path.glob("*.txt")} == expected


def test_a_failure_leaves_the_earlier_result_until_a_run_succeeds(tmp_path):
    def files():
        return {path.name: path.read_bytes() for path in tmp_path.rglob("*.*") if path.suffix != ".json"}

    job = Recipe(None, {}).job(Request("", {}))
    store(tmp_path, job, Outcome(results=b"1", files={"a.txt": b"1"}))
    store(tmp_path, job, Outcome("it broke", notebook=b"2", files={"b.txt": b"2"}))
    assert files() == {"results.h5": b"1", "a.txt": b"1", "failed.ipynb": b"2", "b.txt": b"2"}
    store(tmp_path, job, Outcome(results=b"3"))
    assert files() == {"results.h5": b"3"}


def test_a_notebook_may_raise_where_a_tag_says_so_and_may_exit(notebook):
    allowed = 'pass\n\n# %% tags=["raises-exception"]\nraise ValueError("on purpose")'
    notebook("n0 = 500", allowed, "assert n0 == 500", "import sys\nsys.exit(0)", "assert False")
    fine, failed = sweep({"n0": 500}, {"n0": 600})
    assert (fine.error, fine.results.parameters.n0) == ("", 500)
    assert [note for note in fine.results.notes if "notebook" in note] == []
    assert "An Exception was encountered" not in Path("scan", fine.name, "mine.ipynb").read_text()
    assert failed.error == "AssertionError (in cell [5])"


def test_a_notebook_of_jupyter_book_runs(notebook):
    header = "---\nfile_format: mystnb\nkernelspec:\n  name: python3\n---"
    cells = [f":tags: [parameters]\n{SMALL}n0 = 500", "open('twice.txt', 'w').write(str(2 * n0))"]
    Path("mine.md").write_text(header + "".join(f"\n\n```{{code-cell}} python\n{cell}\n```" for cell in cells))
    (point,) = sobplib.sweep([{"n0": 300}], chapter="mine.md", out="scan")
    assert Path("scan", point.name, "twice.txt").read_text() == "600"


def test_the_text_in_a_dataframe_is_read_like_a_table(notebook):
    notebook("subtract = True\nshots = [1]\nrepeats = 1")
    frame = pd.DataFrame({"subtract": "off", "shots": "10,20", "repeats": [3, None], "temperature_nk": ["50", "50,5"]})
    recipe = Recipe("mine.py", {})
    first, second = from_python(frame, recipe)
    assert json.dumps(recipe.job(first).injected, sort_keys=True) == json.dumps(
        {"repeats": 3, "shots": [10, 20], "subtract": False, "temperature_nk": 50}
    )
    assert "one number or two" in second.problem


def test_a_function_with_a_parameters_name_is_not_one(notebook):
    cells = "from pylab import *\nfrom statistics import mode", "from sobplib.chapter import Chapter"
    notebook("n0 = 500\naspect = 2", *cells, "t_obs_ms = 40\nChapter('mine', globals())\nn0 = 7")
    assert sweep({"aspect": 3}).results.parameters == sobplib.Parameters(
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
    assert done.results.parameters.temperature_nk == (50,)  # which the chapter does not use
    assert ["was not given temperature_nk" in note for note in done.results.notes if "notebook" in note] == [True]
    monkeypatch.setenv("PATH", "")  # as after pipx install, which brings no papermill command
    nbformat.write(new_notebook(cells=[new_code_cell("print(2 * n0)")], metadata={"kernelspec": KERNEL}), "in.ipynb")
    with pytest.raises(SystemExit, match="0"):
        main(["papermill", "in.ipynb", "out.ipynb", "-p", "n0", "512"])
    assert nbformat.read("out.ipynb", 4).cells[-1].outputs[0].text == "1024\n"


WRITTEN = {"n0": 500, "e_cut": 6, "temperature_nk": 50, "gamma": None}


@pytest.mark.parametrize(
    ("journal", "changes", "notes"),
    [
        ([("calculation", WRITTEN), ("calculation", WRITTEN | {"temperature_nk": 9})], {}, []),
        ([("calculation", WRITTEN), ("calculation", WRITTEN | {"n0": 900})], {}, ["differ in n0"]),
        ([("calculation", WRITTEN | {"n0": 900})], {"n0": 900}, ["changed n0 from 500.0 to 900.0"]),
        ([("calculation", {"n0": 500, "e_cut": 6})], {}, ["not given temperature_nk"]),
        (
            [("calculation", {"atoms": 900, "e_cut": 6, "temperature_nk": 50})],
            {"atoms": 900},
            ["changed n0 from 500.0 to None"],
        ),
        ([("calculation", {}), ("chapter", WRITTEN), ("calculation", {"n0": 7})], {}, []),
    ],
    ids=["two temperatures", "two gases", "another n0", "no temperature", "a rival", "a chapter"],
)
def test_what_ran(journal, changes, notes):
    values, said = what_ran(WRITTEN, journal)
    assert sobplib.Parameters(**values) == sobplib.Parameters(**WRITTEN).replace(**changes)
    assert [note in each for note, each in zip(notes, said, strict=True)] == [True] * len(notes)
