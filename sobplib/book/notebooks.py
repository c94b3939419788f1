"""The chapters as notebooks: where they are, and how a notebook is read."""

from pathlib import Path
from typing import Any

from ..errors import InputError
from ..numerics.machine import user_path

_PACKAGE = Path(__file__).parents[1]
# The folder with _config.yml: inside an installed package, or the checkout.
BOOK = _PACKAGE / "_book" if (_PACKAGE / "_book").is_dir() else _PACKAGE.parent
CHAPTERS = {path.stem: path for path in sorted(BOOK.glob("notebooks/*.py"))}
KERNEL = {"name": "python3", "display_name": "Python 3", "language": "python"}


def find_notebook(name: str) -> Path:
    """Return the file of a chapter, or of the user's notebook with this path."""
    path = CHAPTERS.get(name) or user_path(name)
    if not path.is_file():
        raise InputError(f"there is no chapter or notebook {name!r}; the chapters are {', '.join(CHAPTERS)}")
    return path


def read_notebook(path: Path) -> Any:
    """Return a notebook, with its solutions and its plotting folded in JupyterLab as in the book."""
    try:
        if path.suffix == ".md":  # each reader takes a second to load
            from myst_nb.core.read import read_myst_markdown_notebook

            notebook = read_myst_markdown_notebook(path.read_text("utf-8"), path=path)
        else:
            import jupytext

            notebook = jupytext.read(path)
    except Exception as error:  # each reader has errors of its own
        raise InputError(f"{path} cannot be read as a notebook: {error}") from None
    notebook.metadata.pop("jupytext", None)
    notebook.nbformat_minor = 5  # the first whose cells have an id
    for index, cell in enumerate(notebook.cells):
        cell.id = f"cell-{index}"  # so that the same source gives the same file
        tags = cell.metadata.get("tags", ())
        if "hide-cell" in tags:
            cell.metadata.jupyter = {"source_hidden": True, "outputs_hidden": True}
        elif "hide-input" in tags and "parameters" not in tags:
            cell.metadata.jupyter = {"source_hidden": True}
    return notebook


def parameters_cell(notebook: Any) -> str:
    """Return the source of a notebook's parameters cell."""
    for cell in notebook.cells:
        if "parameters" in cell.metadata.get("tags", ()):
            return cell.source
    raise InputError("the notebook has no cell tagged 'parameters', so it cannot be swept; add one")
