"""Building the book at a chosen resolution, from a checkout or from the installed package."""

from __future__ import annotations

import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from ..parameters import Parameters
from .copies import write_downloads, write_notebooks
from .kernels import with_own_kernel
from .notebooks import book_source


def _with_download(chapter: str, name: str) -> str:
    """Return a chapter's source with links to the notebooks under the title."""
    link = (
        f"# {{download}}`Download this chapter as a notebook <../downloads/{name}.ipynb>`, or "
        "{download}`all the chapters, linked together <../downloads/chapters.zip>`."
    )
    return re.sub(r"(?m)^# # .*$", lambda title: f"{title[0]}\n#\n{link}", chapter, count=1)


def build_book(folder: Path, resolution: str) -> Path | None:
    """Execute every page into ``folder/_build/html``. Return its front page, or None on any warning.

    Jupyter Book cannot pass parameters, so it builds a copy whose parameters cells are rewritten.
    """
    setting = f'resolution = "{Parameters(resolution=resolution).resolution}"'
    source = book_source()
    folder = folder.absolute()
    (folder / "_build").mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(prefix="sobp-book-") as temporary:
        copy = Path(temporary)
        for name in ("_config.yml", "_toc.yml"):
            shutil.copyfile(source / name, copy / name)
        (copy / "notebooks").mkdir()
        shutil.copytree(source / "book", copy / "book", copy_function=shutil.copyfile)
        for page in [*source.glob("book/*.md"), *source.glob("notebooks/*.py")]:
            text = re.sub(r'(?m)^resolution = "quick"', setting, page.read_text(encoding="utf-8"))
            (copy / page.relative_to(source)).write_text(_with_download(text, page.stem), encoding="utf-8")
        write_downloads(copy / "downloads")
        write_notebooks(copy / "downloads" / "chapters")
        shutil.make_archive(str(copy / "downloads" / "chapters"), "zip", copy / "downloads", "chapters")
        command = [sys.executable, "-c", "from jupyter_book.cli.main import main; main()", "build", temporary]
        options = ["--path-output", str(folder), "--all", "--warningiserror", "--keep-going"]
        failed = subprocess.run(command + options, stdout=sys.stderr, cwd=copy, env=with_own_kernel(copy)).returncode
    return None if failed else folder / "_build" / "html" / "index.html"
