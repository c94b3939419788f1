import csv
import json
import os
import socket
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor

import matplotlib as mpl
import pandas as pd
import pytest

import sobplib
from sobplib.cli import main
from sobplib.io.ledger import Ledger

pytestmark = pytest.mark.usefixtures("few_orbits")

SMALL = ["-p", "theory", "paper", "-p", "e_cut", "8", "-p", "reduced_temperature", "0,0.5"]
NOTEBOOK = """
# ---
# jupyter:
#   kernelspec: {display_name: Python 3, language: python, name: python3}
# ---

# %% tags=["parameters"]
n0 = 6000
remark = None

# %%
import os
print(repr(remark), os.environ["OPENBLAS_NUM_THREADS"], os.environ["VECLIB_MAXIMUM_THREADS"])
assert n0 != 13, "unlucky"
""".lstrip()


@pytest.fixture
def sweep(tmp_path, capsys):
    """Sweep a notebook that does next to nothing, and return the exit code and the messages."""
    (tmp_path / "tiny.py").write_text(NOTEBOOK)

    def run(*arguments, table=None, chapter=str(tmp_path / "tiny.py")):
        if table:
            (tmp_path / "points.csv").write_text(table, encoding="utf-16")
            arguments += ("--table", str(tmp_path / "points.csv"))
        code = main(["sweep", chapter, "--out", str(tmp_path / "out"), *SMALL, *arguments])
        return code, capsys.readouterr().err

    return run


def summary(tmp_path):
    with (tmp_path / "out" / "summary.csv").open() as file:
        return list(csv.DictReader(file))


def test_a_grid_over_a_chapter(sweep, tmp_path):
    assert sweep("--grid", "n0", "1e3", "--grid", "mode", "0,0,1", chapter="own_trap")[0] == 0
    rows = summary(tmp_path)
    assert [(float(row["n0"]), row["mode"]) for row in rows] == [(1000, "(0,0,1)")] * 2
    direct = sobplib.run(theory="paper", n0=1000, mode="0,0,1", e_cut=8, reduced_temperature=[0, 0.5])
    assert [float(row["energy_fit_r"]) for row in rows] == direct["energy_fit_r"].tolist()
    folder = tmp_path / "out" / rows[0]["point"]
    assert sobplib.load(folder / "results.h5").parameters == direct.parameters
    assert sobplib.load(folder / "output" / "own_trap_results.h5").parameters == direct.parameters
    assert "1000 Rb87 atoms" in (folder / "own_trap.ipynb").read_text()
    assert (tmp_path / "out" / "overview.png").read_bytes().startswith(b"\x89PNG")


def test_bad_and_failed_points_name_their_rows_and_the_rest_run(sweep, tmp_path):
    code, messages = sweep(table="My points\nN0;Species\n500;87Rb\n\n-5;\n13;\n")
    assert code == 2
    assert messages.index("row 5: refused: n0 must be") < messages.index("computing")
    assert "row 6: failed: AssertionError: unlucky" in messages
    assert {row["n0"] for row in summary(tmp_path)} == {"500.0"}
    assert len((tmp_path / "out" / "failures.csv").read_text().splitlines()) == 3
    assert sweep(table="n0\n13\n")[0] == 1


def test_a_chapters_gas_is_checked_before_anything_runs(sweep):
    code, messages = sweep("--grid", "species", "Li7", chapter="own_trap")
    assert (code, "refused: the attractive gas collapses" in messages, "computing" in messages) == (2, True, False)


def test_a_second_run_computes_only_what_is_missing_or_changed(sweep, tmp_path):
    sweep("--grid", "n0", "500,600")
    first, second = sorted((tmp_path / "out").glob("*/results.h5"))
    stamp = first.stat().st_mtime_ns
    second.write_bytes(second.read_bytes()[:1000])
    code, messages = sweep("--grid", "n0", "700,600,500")
    assert (code, messages.splitlines()[-1]) == (0, "2 computed, 1 already there, 0 failed")
    assert first.stat().st_mtime_ns == stamp
    assert len(summary(tmp_path)) == 6
    (tmp_path / "tiny.py").write_text(NOTEBOOK + "print('edited')\n")
    assert "1 computed, 0 already there" in sweep("--grid", "n0", "500")[1]


def test_a_cell_stays_text(sweep, tmp_path):
    marker = tmp_path / "ran"
    texts = [f"\"+str(open('{marker}','w'))+\"", "=1+1", "../../outside"]
    quoted = ['"' + text.replace('"', '""') + '"' for text in texts]
    table = f"remark,label,n0\n{quoted[0]},{quoted[1]},500\n{quoted[1]},{quoted[2]},500\n,,{quoted[0]}\n"
    code, messages = sweep(table=table)
    assert (code, "row 4: refused" in messages, marker.exists()) == (2, True, False)
    rows = summary(tmp_path)
    assert (rows[0]["label"], rows[2]["remark"]) == ("'=1+1", "'=1+1")
    assert sorted(path.name for path in tmp_path.iterdir()) == ["out", "points.csv", "tiny.py"]
    executed = json.loads((tmp_path / "out" / rows[0]["point"] / "tiny.ipynb").read_text())
    assert "".join(executed["cells"][-1]["outputs"][0]["text"]) == f"{texts[0]!r} 1 1\n"


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--grid", "no", "1,2"], "did you mean n0?"),
        (["--grid", "output_dir", "../elsewhere"], "output_dir is a path"),
        (["--grid", "e_cut", "10"], "both fixed and swept"),
        (["--table", "missing.csv"], "cannot read missing.csv"),
        ([], "needs its points"),
    ],
)
def test_a_bad_sweep_starts_nothing(sweep, tmp_path, arguments, message):
    code, messages = sweep(*arguments)
    assert (code, message in messages, (tmp_path / "out").exists()) == (2, True, False)


@pytest.mark.workers
@pytest.mark.full
def test_points_that_share_a_trap_share_its_modes(empty_cache):
    trap = {"e_cut": 6, "n0": 500, "temperature_nk": 50}
    points = sobplib.sweep([trap | {"mode": "2,0,1"}, trap | {"mode": "1,0,1", "gamma": 0.05}, {"n0": "many"}])
    assert [point.status for point in points] == ["computed", "computed", "refused"]
    counts = [len(list(empty_cache.glob(f"{kind}-*.h5"))) for kind in ("condensate", "cloudsums", "pairsums")]
    assert counts == [1, 1, 2]


@pytest.mark.full
def test_a_cluster_with_a_worker_killed_part_way(sweep, tmp_path):
    from distributed import Client, LocalCluster

    (tmp_path / "tiny.py").write_text(NOTEBOOK + "import time; time.sleep(1)\n")
    workers = []
    with LocalCluster(n_workers=0, host="127.0.0.1", dashboard_address=None) as cluster, Client(cluster) as client:
        for name in ("one", "two"):  # each has a folder and a cache of its own
            (home := tmp_path / name).mkdir()
            command = [sys.executable, "-m", "dask", "worker", cluster.scheduler_address, "--name", name]
            command += ["--nthreads", "1", "--no-nanny", "--no-dashboard", "--host", "127.0.0.1"]
            environment = os.environ | {"SOBP_CACHE": str(home), "TMPDIR": str(home)}
            workers.append(subprocess.Popen(command, cwd=home, env=environment))
        try:
            client.wait_for_workers(2, timeout=120)
            with ThreadPoolExecutor(1) as pool:
                running = pool.submit(sweep, "--grid", "n0", "500,600,700", "--scheduler", cluster.scheduler_address)
                while not (running.done() or list((tmp_path / "one").glob("sobp-point-*/out.ipynb"))):
                    time.sleep(0.05)
                workers[0].kill()
                code, messages = running.result()
            assert list((tmp_path / "one").glob("sobp-point-*")), "the worker was not killed inside a point"
        finally:
            for worker in workers:
                worker.kill()
                worker.wait()
    assert code == 0, messages
    for row in summary(tmp_path)[1::2]:
        direct = sobplib.run(theory="paper", n0=row["n0"], e_cut=8, reduced_temperature=0.5)
        assert float(row["energy_pole"]) == pytest.approx(direct["energy_pole"][0], abs=1e-10)
    assert len(list((tmp_path / "out").glob("*/tiny.ipynb"))) == 3


@pytest.mark.full
def test_names_and_atoms_on_a_grid(sweep, tmp_path):
    assert sweep("--grid", "mode", "quadrupole,axial breathing", "--grid", "atoms", "900")[0] == 0
    rows = summary(tmp_path)
    n = sobplib.Calculation(theory="paper", n0=float(rows[2]["n0"])).find_mode("axial_breathing").label[2]
    assert [row["mode_name"] for row in rows[::2]] == ["quadrupole", "axial_breathing"]
    assert [row["mode"] for row in rows[::2]] == ["(2,0,1)", f"(0,0,{n})"]
    assert 900 == float(rows[1]["atoms"]) > float(rows[0]["n0"]) > float(rows[1]["n0"])


def test_a_time_that_is_given_holds_even_if_it_is_the_default(tmp_path):
    slow = {"theory": "paper", "nu_r_hz": 20, "nu_z_hz": 60, "e_cut": 6, "n0": 500, "temperature_nk": 5}
    left, given = sobplib.sweep([slow, slow | {"t_obs_ms": 34}], out=tmp_path)
    assert left.name != given.name
    assert left.results.parameters.t_obs_ms > 100
    assert given.results.parameters.t_obs_ms == 34


POINT = {"theory": "paper", "e_cut": 6, "n0": 500, "temperature_nk": 50}


def test_a_dataframe_with_blanks_units_and_remarks(tmp_path, monkeypatch):
    monkeypatch.setenv("HOME", str(tmp_path))
    frame = pd.DataFrame({"n0": [500, 600], "e_cut": 6, "T (µK)": 0.05, "nu_z_hz": [None, 300], "notes": ["=a", None]})
    with pytest.warns(sobplib.InputWarning, match="not used: notes"):
        points = sobplib.sweep(frame.assign(theory="paper").set_index("n0"), out="~/out")
    expected = [sobplib.Parameters(**POINT), sobplib.Parameters(**POINT | {"n0": 600, "nu_z_hz": 300})]
    assert [point.results.parameters for point in points] == expected
    assert [row["notes (yours)"] for row in summary(tmp_path)] == ["'=a", ""]


def test_each_doubtful_point_warns_even_when_resumed(tmp_path):
    for status in ("computed", "kept"):
        with pytest.warns(sobplib.AccuracyWarning) as caught:
            points = sobplib.sweep([POINT | {"gamma": 0.5}] * 2, out=tmp_path)
        assert [point.status for point in points] == [status] * 2
        assert [str(each.message)[:7] for each in caught if "gamma" in str(each.message)] == ["point 1", "point 2"]


@pytest.mark.filterwarnings("ignore::sobplib.InputWarning")
def test_no_file_of_the_users_is_replaced_or_deleted(sweep, tmp_path):
    (out := tmp_path / "out").mkdir()
    mine = {"summary.csv": "n0\n500\n", "failures.csv": "laser\n", "overview.png": "a photograph"}
    for name, text in mine.items():
        (out / name).write_text(text)
    for _ in range(2):
        assert sweep("--table", str(out / "summary.csv"))[0] == 0
    assert {name: (out / name).read_text() for name in mine} == mine
    assert sorted(path.name for path in out.glob("*-?.*")) == ["overview-2.png", "summary-2.csv"]

    edited = (out / "summary-2.csv").read_text() + "my own row\n"
    (out / "summary-2.csv").write_text(edited)
    assert sweep("--grid", "n0", "500,-1")[0] == 2
    assert ((out / "summary-2.csv").read_text(), (out / "failures-2.csv").exists()) == (edited, True)
    assert sweep("--grid", "n0", "500")[0] == 0
    assert sorted(path.name for path in out.glob("failures*")) == ["failures.csv"]


@pytest.mark.filterwarnings("ignore::sobplib.InputWarning")
@pytest.mark.full
def test_a_chemical_potential_and_a_fraction_can_be_swept(sweep, tmp_path):
    rows = pd.DataFrame({"e_cut": 6, "chemical_potential_nk": [30, 35], "condensate_fraction": 0.7, "run": "a"})
    assert len({point.name for point in sobplib.sweep(rows, out=tmp_path / "out", jobs=1)}) == 2
    rows = summary(tmp_path)
    assert [float(row["chemical_potential_nk"]) for row in rows] == [30, 35]
    assert [float(row["n0"]) / float(row["atoms"]) for row in rows] == pytest.approx([0.7, 0.7])
    assert [row["run"] for row in rows] == ["a", "a"]


def test_sweeps_that_end_together_take_turns(tmp_path, monkeypatch):
    """Without turns, the second reads the ledger while the first writes, and takes that summary for the user's."""
    sobplib.sweep([POINT], out=tmp_path)
    write, writing, overlaps = Ledger.write, set(), []

    def write_slowly(ledger, *arguments):
        writing.add(ledger)
        time.sleep(0.3)
        overlaps.append(len(writing))
        path = write(ledger, *arguments)
        writing.discard(ledger)
        return path

    monkeypatch.setattr(Ledger, "write", write_slowly)
    with ThreadPoolExecutor(3) as pool:
        list(pool.map(lambda label: sobplib.sweep([POINT | {"label": label}], out=tmp_path), "abc"))
    assert set(overlaps) == {1}
    assert [path.name for path in tmp_path.glob("summary*")] == ["summary.csv"]


@pytest.mark.full
def test_a_scheduler_that_dies_is_named():
    from distributed import Client

    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    command = [sys.executable, "-m", "dask", "scheduler", "--host", "127.0.0.1", "--port", str(port), "--no-dashboard"]
    address = f"tcp://127.0.0.1:{port}"
    scheduler = subprocess.Popen([*command, "--dashboard-address", "127.0.0.1:0"])
    try:
        with Client(address, timeout=120) as client, ThreadPoolExecutor(1) as pool:
            running = pool.submit(sobplib.sweep, [POINT], scheduler=address)
            while not (running.done() or client.run_on_scheduler(lambda dask_scheduler: len(dask_scheduler.tasks)) > 1):
                time.sleep(0.1)
            client.close()
            scheduler.kill()
            (point,) = running.result()
    finally:
        scheduler.kill()
        scheduler.wait()
    assert point.status == "failed"
    assert "scheduler died" in point.error


def test_the_overview_needs_no_latex(tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", "")
    with mpl.rc_context({"text.usetex": True}):
        sobplib.sweep([POINT], out=tmp_path)
    assert (tmp_path / "overview.png").read_bytes().startswith(b"\x89PNG")
