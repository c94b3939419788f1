"""The chapters as notebooks: where they are, what parameters they take, and copies for a class."""

from __future__ import annotations

import difflib
import hashlib
import re
from pathlib import Path
from typing import Any

from ..errors import InputError
from ..machine import user_path
from ..store.atomic import write_atomically
from .cells import assignments

_PARAMETERS_TAG = 'tags=["parameters"'


def book_source() -> Path:
    """Return the folder that holds ``_config.yml``: inside an installed package, or the checkout."""
    package = Path(__file__).parents[1]
    return package / "_book" if (package / "_book").is_dir() else package.parent


def chapter_files() -> dict[str, Path]:
    """Return the source of each chapter, by name."""
    return {path.stem: path for path in sorted((book_source() / "notebooks").glob("*.py"))}


def find_chapter(name: str) -> Path:
    """Return the file of a chapter, given by name or as the path of a notebook."""
    chapters = chapter_files()
    if name in chapters:
        return chapters[name]
    if (path := user_path(name)).suffix in (".py", ".ipynb") and path.is_file():
        return path
    close = difflib.get_close_matches(Path(name).stem, chapters, n=1)
    cure = f"did you mean {close[0]}?" if close else f"the chapters are {', '.join(chapters)}"
    raise InputError(f"there is no chapter or notebook {name!r}; {cure}")


def read_notebook(path: Path) -> Any:
    """Return a chapter as a notebook, with its solutions and its plotting folded in JupyterLab as in the book."""
    import jupytext

    try:
        notebook = jupytext.read(path)
    except (ValueError, OSError) as error:
        raise InputError(f"{path} cannot be read as a notebook: {error}") from None
    notebook.metadata.pop("jupytext", None)
    for index, cell in enumerate(notebook.cells):
        if notebook.nbformat_minor >= 5:
            cell.id = f"cell-{index}"  # so that the same source gives the same file
        tags = cell.metadata.get("tags", ())
        if "hide-cell" in tags:
            cell.metadata["jupyter"] = {"source_hidden": True, "outputs_hidden": True}
        elif "hide-input" in tags and "parameters" not in tags:
            cell.metadata["jupyter"] = {"source_hidden": True}
    return notebook


def parameters_cell(notebook: Any) -> str:
    """Return the source of a notebook's parameters cell."""
    for cell in notebook.cells:
        if "parameters" in cell.metadata.get("tags", ()):
            return cell.source
    raise InputError("the notebook has no cell tagged 'parameters', so it cannot be swept; add one")


def declared_parameters(notebook: Any) -> dict[str, Any]:
    """Return the names and defaults in a notebook's parameters cell."""
    return assignments(parameters_cell(notebook))


def chapter_parameters(source: Path) -> dict[str, Any]:
    """Return the same for one of our chapters. Every chapter asks, and jupytext takes seconds to load."""
    _, _, rest = source.read_text(encoding="utf-8").partition(_PARAMETERS_TAG)
    return assignments(rest.partition("\n")[2].partition("\n# %%")[0])


def copy_digest(notebook: Any, with_outputs: bool = True) -> str:
    """Return the hash by which a class's copy shows that it is untouched."""
    cells = [
        (cell.source, cell.get("outputs") if with_outputs else cell.get("outputs") and []) for cell in notebook.cells
    ]
    return hashlib.sha256(repr(cells).encode()).hexdigest()


def _is_untouched(path: Path) -> bool:
    """Tell whether a notebook is still as `write_notebooks` left it: not edited, and not even run."""
    import nbformat

    try:
        notebook = nbformat.reads(path.read_text(encoding="utf-8"), nbformat.NO_CONVERT)
        return notebook.metadata.sobplib.digest == copy_digest(notebook)
    except Exception:  # whatever it is, it is not ours to replace
        return False


def _relink(text: str) -> str:
    """Point a chapter's links at the notebooks beside it, and at the pages that ``sobp book`` builds there."""
    text = re.sub(r"\]\((\w+)\.py\)", r"](\1.ipynb)", text)
    return re.sub(r"\]\(\.\./book/(\w+)\.md", r"](_build/html/book/\1.html", text)


def write_notebooks(folder: Path) -> tuple[list[Path], list[Path]]:
    """Write every chapter as a notebook. Return the files written, and those kept for their edits."""
    import nbformat

    folder.mkdir(parents=True, exist_ok=True)
    written, kept = [], []
    for name, source in chapter_files().items():
        path, notebook = folder / f"{name}.ipynb", read_notebook(source)
        if path.is_symlink() or (path.exists() and not _is_untouched(path)):
            kept.append(path)
            continue
        for cell in notebook.cells:
            if cell.cell_type == "markdown" and not folder.samefile(source.parent):  # a twin's text is its script's
                cell.source = _relink(cell.source)
        notebook.metadata["sobplib"] = {"format_version": 1, "digest": copy_digest(notebook)}
        write_atomically(path, nbformat.writes(notebook).encode())
        written.append(path)
    return written, kept
