import os
import shutil
import subprocess
import sys

import jupytext
import nbformat
import pytest

from sobplib import InputError
from sobplib.cli import main
from sobplib.publishing import book, copies, notebooks, twins


@pytest.fixture
def pair(tmp_path, monkeypatch):
    """A clone with one chapter, and its twin."""
    source = notebooks.book_source()
    (tmp_path / "notebooks").mkdir()
    for name in ("notebooks/theory.py", "_config.yml", "_toc.yml"):
        shutil.copyfile(source / name, tmp_path / name)
    for module in (notebooks, copies, book):
        monkeypatch.setattr(module, "book_source", lambda: tmp_path)
    assert main(["notebooks", str(tmp_path / "notebooks")]) == 0
    return tmp_path / "notebooks" / "theory.py", tmp_path / "notebooks" / "theory.ipynb"


def edit(twin, text):
    notebook = nbformat.read(twin, 4)
    first = next(cell for cell in notebook.cells if cell.cell_type == "code")
    first.source += f"\n{text}"
    nbformat.write(notebook, twin)


def test_an_edit_in_the_twin_reaches_the_book_and_changes_one_line(pair, tmp_path, monkeypatch):
    script, twin = pair
    before, built = script.read_text(), []
    edit(twin, "mine = 1")

    def build(command, cwd, **_):
        built.append((tmp_path / cwd / "notebooks" / "theory.py").read_text())
        return type("Done", (), {"returncode": 0})

    monkeypatch.setattr(book.subprocess, "run", build)
    assert main(["book", str(tmp_path)]) == 0
    assert len(built) == 1
    assert "mine = 1\n" in built[0]
    assert "mine = 1\n" not in before
    assert script.read_text().replace("mine = 1\n", "") == before


def test_an_edit_in_the_script_reaches_the_twin_and_keeps_its_outputs(pair):
    script, twin = pair
    notebook = nbformat.read(twin, 4)
    next(cell for cell in notebook.cells if cell.cell_type == "code").outputs = [
        nbformat.v4.new_output("stream", text="kept")
    ]
    nbformat.write(notebook, twin)
    script.write_text(script.read_text() + "\n# %%\nmine = 2\n")
    twin.touch()  # the clock must not decide
    twins.synchronise()
    assert nbformat.read(twin, 4).cells[-1].source == "mine = 2"
    assert '"kept"' in twin.read_text()
    assert twin.stat().st_mtime <= script.stat().st_mtime


def test_edits_on_both_sides_are_refused_and_both_kept(pair):
    script, twin = pair
    edit(twin, "mine = 1")
    script.write_text(script.read_text() + "\n# %%\nmine = 2\n")
    before = [path.read_bytes() for path in pair]
    with pytest.raises(InputError, match="were both edited"):
        twins.synchronise()
    assert [path.read_bytes() for path in pair] == before


def test_a_save_in_jupyterlab_and_then_an_edit_to_the_script(pair):
    script, twin = pair
    manager = jupytext.TextFileContentsManager(root_dir=str(script.parent), post_save_hook=twins.after_save)
    model = manager.get(twin.name)
    model["content"].cells.append(nbformat.v4.new_code_cell("mine = 1"))
    manager.save(model, twin.name)
    assert script.read_text().endswith("mine = 1\n")
    script.write_text(script.read_text().replace("mine = 1", "mine = 2"))
    twins.synchronise()
    assert nbformat.read(twin, 4).cells[-1].source == "mine = 2"


def test_an_edited_twin_of_an_earlier_release_is_taken_in(pair):
    script, twin = pair
    for path in (twin, script.with_name(".twins.json")):
        path.unlink()
    copies._write(twin, notebooks.read_notebook(script))
    edit(twin, "mine = 1")
    twins.synchronise()
    assert "mine = 1" in script.read_text()
    assert ".ipynb)" not in script.read_text()


def test_a_script_that_is_restored_after_a_save_in_jupyterlab_stays_restored(pair):
    script, twin = pair
    before = script.read_text()
    manager = jupytext.TextFileContentsManager(root_dir=str(script.parent), post_save_hook=twins.after_save)
    model = manager.get(twin.name)
    model["content"].cells.append(nbformat.v4.new_code_cell("mine = 1"))
    manager.save(model, twin.name)
    script.write_text(before)
    twins.synchronise()
    assert script.read_text() == before
    assert "mine = 1" not in twin.read_text()


@pytest.mark.parametrize("is_edited", [False, True])
def test_a_clone_that_cannot_be_written_still_gives_notebooks(pair, tmp_path, is_edited):
    script, twin = pair
    if is_edited:
        edit(twin, "mine = 1")
    else:
        script.with_name(".twins.json").unlink()  # it would be written anew
    os.utime(script, (0, 0))
    code = (
        "import pathlib, sys; from sobplib import cli; from sobplib.publishing import notebooks; "
        "notebooks.book_source = lambda: pathlib.Path(sys.argv[1]); sys.exit(cli.main(['notebooks', sys.argv[2]]))"
    )
    command = [sys.executable, "-c", code, tmp_path, tmp_path / "class"]
    if os.geteuid() == 0:  # root obeys permissions once it has no capabilities
        command = ["setpriv", "--bounding-set=-all", "--inh-caps=-all", *command]
        for path in (script.parent, *pair):
            shutil.chown(path, "nobody")
    before = {path: path.read_bytes() for path in script.parent.iterdir()}
    script.parent.chmod(0o555)
    run = subprocess.run(command, capture_output=True, text=True)
    script.parent.chmod(0o755)
    assert run.returncode == 0, run.stderr
    assert ("left out the edits" in run.stdout) == is_edited
    assert (tmp_path / "class" / "theory.ipynb").exists()
    assert {path: path.read_bytes() for path in script.parent.iterdir()} == before
