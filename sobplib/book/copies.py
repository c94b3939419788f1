"""Copies of the chapters for a class or a download, in which every link leads somewhere."""

from __future__ import annotations

import hashlib
import re
from collections.abc import Callable
from pathlib import Path
from typing import Any
from urllib.parse import quote

from ..io.atomic import is_read_only, write_atomically
from .notebooks import book_source, chapter_files, read_notebook

_LINK = re.compile(r"\[([^\[\]]+)\]\((?:[\w.]+/)*(\w+)\.(py|md)(#[\w-]+)?\)")
_INCLUDE = re.compile(r"(?ms)^```\{literalinclude\} (\S+)\n(.*?)^```")
_ALONE = (
    "\n\nThis notebook links to other pages of the book only if it was downloaded from a web server. The command "
    "`sobp notebooks class` writes all the chapters into the folder `class`, with links between them."
)


def _digest(notebook: Any) -> str:
    return hashlib.sha256(repr([(cell.source, cell.get("outputs")) for cell in notebook.cells]).encode()).hexdigest()


def _is_untouched(path: Path) -> bool:
    """Tell whether a notebook is still as `write_notebooks` left it: not edited, and not even run."""
    import nbformat

    try:
        notebook = nbformat.reads(path.read_text(encoding="utf-8"), nbformat.NO_CONVERT)
        return notebook.metadata.sobplib.digest == _digest(notebook)
    except Exception:  # whatever it is, it is not ours to replace
        return False


def _source(name: str, suffix: str) -> Path:
    return book_source() / ("notebooks" if suffix == "py" else "book") / f"{name}.{suffix}"


def _relink(notebook: Any, link: Callable[[str, Path, str], str]) -> Any:
    """Rewrite each link to another page as ``link(text, the page's source, anchor)``."""
    for cell in notebook.cells:
        if cell.cell_type == "markdown":
            cell.source = _LINK.sub(lambda m: link(m[1], _source(m[2], m[3]), m[4] or ""), cell.source)
    return notebook


def _heading(source: Path, anchor: str) -> str:
    """Return JupyterLab's anchor for a heading, which keeps the capitals and the punctuation that the book's drops."""
    text = source.read_text(encoding="utf-8") if source.exists() else ""  # a teacher may have removed a chapter
    for title in re.findall(r"(?m)^(?:# )?##+ (.*)", text):
        if anchor == "#" + re.sub(r"[^\w -]", "", title.lower()).replace(" ", "-"):
            return "#" + quote(title.replace(" ", "-"))
    return ""


def _among_copies(top: str) -> Callable[[str, Path, str], str]:
    def link(text: str, source: Path, anchor: str) -> str:
        folder = "reference/" * (source.suffix == ".md")
        return f"[{text}]({top}{folder}{source.stem}.ipynb{_heading(source, anchor)})"

    return link


def _quotation(include: re.Match[str]) -> str:
    """Return the lines of a record that a ``literalinclude`` quotes, as a block of text."""
    text = (book_source() / "book" / include[1]).read_text(encoding="utf-8")
    options = dict(re.findall(r"(?m)^:([\w-]+): (.*)", include[2]))
    text = text[text.find(options.get("start-at", "")) :].partition(options.get("end-before", "\0"))[0]
    lines = text.strip().splitlines()[: 1 if "lines" in options else None]
    return "\n".join(["```text", *lines, "```"])


def _reference_page(source: Path) -> Any:
    """Return a page of the manual as a notebook, because JupyterLab opens Markdown files as plain text."""
    import jupytext
    from nbformat.v4 import new_markdown_cell, new_notebook

    text = _INCLUDE.sub(_quotation, source.read_text(encoding="utf-8"))
    if text.startswith("---"):  # the front page has code
        notebook = jupytext.reads(text, "myst")
        notebook.metadata.pop("jupytext", None)
    else:
        notebook = new_notebook(cells=[new_markdown_cell(part) for part in re.split(r"\n(?=## )", text)])
        notebook.metadata.kernelspec = {"name": "python3", "display_name": "Python 3", "language": "python"}
    for index, cell in enumerate(notebook.cells):
        cell.id = f"cell-{index}"
    return notebook


def _write(path: Path, notebook: Any) -> bool:
    """Write a copy, unless that would replace somebody's work."""
    import nbformat

    if path.is_symlink() or is_read_only(path) or (path.exists() and not _is_untouched(path)):
        return False
    notebook.metadata["sobplib"] = {"format_version": 1, "digest": _digest(notebook)}
    write_atomically(path, nbformat.writes(notebook).encode())
    return True


def write_notebooks(folder: Path) -> tuple[list[Path], list[Path]]:
    """Write every chapter as a notebook, and the manual's pages in ``reference``.

    Return the chapters that were written, and the files that were kept for their edits.
    """
    (folder / "reference").mkdir(parents=True, exist_ok=True)
    written = list[Path]()
    kept = list[Path]()
    for name, source in chapter_files().items():
        path = folder / f"{name}.ipynb"
        is_written = _write(path, _relink(read_notebook(source), _among_copies("")))
        (written if is_written else kept).append(path)
    for source in sorted((book_source() / "book").glob("*.md")):
        path = folder / "reference" / f"{source.stem}.ipynb"
        kept += [path] * (not _write(path, _relink(_reference_page(source), _among_copies("../"))))
    return written, kept


def write_downloads(folder: Path) -> None:
    """Write each chapter as a notebook that stands alone. Its links are plain text until sobp.js gives them a site."""

    def link(text: str, source: Path, anchor: str) -> str:
        return f'<a data-page="{source.parent.name}/{source.stem}.html{anchor}">{text}</a>'

    folder.mkdir(parents=True, exist_ok=True)
    for name, source in chapter_files().items():
        notebook = _relink(read_notebook(source), link)
        notebook.cells[0].source += _ALONE
        _write(folder / f"{name}.ipynb", notebook)
