"""The chapters as notebooks: where they are, and what parameters they take."""

from __future__ import annotations

import difflib
from pathlib import Path
from typing import Any

from ..errors import InputError
from ..numerics.machine import user_path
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
    if (path := user_path(name)).suffix in (".py", ".ipynb", ".md") and path.is_file():
        return path
    close = difflib.get_close_matches(Path(name).stem, chapters, n=1)
    cure = f"did you mean {close[0]}?" if close else f"the chapters are {', '.join(chapters)}"
    raise InputError(f"there is no chapter or notebook {name!r}; {cure}")


def read_notebook(path: Path) -> Any:
    """Return a chapter as a notebook, with its solutions and its plotting folded in JupyterLab as in the book."""
    import jupytext

    try:
        notebook = jupytext.read(path, fmt="md:myst" if path.suffix == ".md" else None)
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


def chapter_parameters(source: Path) -> dict[str, Any]:
    """Return the names and defaults that one of our chapters declares. It does without jupytext, which is slow."""
    _, _, rest = source.read_text(encoding="utf-8").partition(_PARAMETERS_TAG)
    return assignments(rest.partition("\n")[2].partition("\n# %%")[0])
