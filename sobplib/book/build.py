"""Building the book at a chosen resolution, from a checkout or from the installed package."""

import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from ..io.cache import Cache
from ..numerics.machine import cores
from ..parameters import parse
from .copies import write_downloads, write_notebooks
from .kernels import with_own_kernel
from .notebooks import BOOK

_JUPYTER_BOOK = [sys.executable, "-c", "from jupyter_book.cli.main import main; main()"]
_MOST_PAGES = 3  # that run at once, since each may take a gigabyte
_LEFT_BYTES = 5e8  # in the cache. The largest entries are the quickest to compute again, byte for byte.
_DOWNLOADS = (
    "\n#\n# {{download}}`Download this chapter as a notebook <../downloads/{}.ipynb>`, or "
    "{{download}}`all the chapters, linked together <../downloads/chapters.zip>`."
)


def build_book(folder: Path, resolution: str) -> Path:
    """Execute every page into ``folder/_build/html``, and return the front page. Any warning is an error.

    Jupyter Book cannot pass parameters, so it builds a copy whose parameters cells are rewritten.
    """
    setting = f'resolution = "{parse("resolution", resolution)}"'
    folder = folder.absolute()
    (folder / "_build").mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(prefix="sobp-book-") as temporary:
        copy = Path(temporary)
        for name in ("_config.yml", "_toc.yml"):
            shutil.copyfile(BOOK / name, copy / name)
        shutil.copytree(BOOK / "book", copy / "book", copy_function=shutil.copyfile)
        (copy / "notebooks").mkdir()
        for page in [*BOOK.glob("book/*.md"), *BOOK.glob("notebooks/*.py")]:
            text = re.sub(r'(?m)^resolution = "quick"', setting, page.read_text("utf-8"))
            text = re.sub(r"(?m)^# # .*$", r"\g<0>" + _DOWNLOADS.format(page.stem), text, count=1)  # under the title
            (copy / page.relative_to(BOOK)).write_text(text, "utf-8")
        downloads = copy / "downloads"
        write_notebooks(downloads / "chapters")
        write_downloads(downloads)
        shutil.make_archive(str(downloads / "chapters"), "zip", downloads, "chapters")
        # These are the two steps of `jupyter-book build`, which itself cannot execute pages side by side.
        configure = [*_JUPYTER_BOOK, "config", "sphinx", "."]
        strictly = ["--fail-on-warning", "--keep-going", f"--jobs={min(cores(), _MOST_PAGES)}"]
        build = [sys.executable, "-m", "sphinx", ".", f"{folder}/_build/html", *strictly, f"--doctree-dir={copy}/trees"]
        environment = with_own_kernel(copy)
        with Cache().leaving_at_most(_LEFT_BYTES):
            if any(subprocess.call(step, stdout=sys.stderr, cwd=copy, env=environment) for step in (configure, build)):
                raise ChildProcessError("the book did not build cleanly; the messages above name the page")
    return folder / "_build/html/index.html"
