"""The files of a comparison and of fitted runs."""

import io
import os
from collections.abc import Callable, Mapping
from pathlib import Path

import matplotlib as mpl
import pandas as pd
from matplotlib.figure import Figure

from ..book import style
from ..io.ledger import Ledger, turn_in
from ..io.spreadsheet import csv_bytes
from ..numerics.machine import user_path

FORMAT_VERSION = 1
_MOST_PIXELS = 5000  # in the height of a figure


def csv_text(frame: pd.DataFrame) -> str:
    """Return a table with its format version."""
    frame = frame.assign(format_version=FORMAT_VERSION)
    return csv_bytes([list(frame), *frame.astype(object).where(frame.notna(), None).to_numpy()]).decode()


def table_and_figure(name: str, table: str, draw: Callable[[], Figure]) -> dict[str, bytes]:
    """Return the contents of NAME.csv, NAME.png and NAME.pdf."""
    pdf = io.BytesIO()
    with mpl.rc_context(style.ON_PAPER | {"pdf.fonttype": 42}):
        figure = draw()
        figure.savefig(pdf, format="pdf", metadata={"CreationDate": None})
        png = style.png(figure, min(300, int(_MOST_PIXELS / figure.get_figheight())))
    return {f"{name}.csv": table.encode(), f"{name}.png": png, f"{name}.pdf": pdf.getvalue()}


def write(folder: str | os.PathLike[str], files: Mapping[str, bytes], source: Path | None) -> list[Path]:
    """Write all of the files or none, and never over the ``source`` or another file of the user's."""
    out = user_path(folder)
    out.mkdir(parents=True, exist_ok=True)
    with turn_in(out):
        return Ledger(out, source).write(files)


def path_of(source: object) -> Path | None:
    """Return the file that a table came from, if any."""
    return user_path(source) if isinstance(source, str | os.PathLike) else None
