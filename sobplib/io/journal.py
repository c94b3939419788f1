"""The file in which a notebook's calculations list their parameters, so that a sweep can report what ran.

A sweep names the file in an environment variable. Outside a sweep there is none, and nothing is written.
"""

from __future__ import annotations

import json
import os
from collections import defaultdict
from pathlib import Path
from typing import Any

VARIABLE = "SOBP_JOURNAL"
Journal = dict[str, list[Any]]  # the entries of each kind, in order


def enter(kind: str, entry: Any) -> None:
    """Add one line to the journal, if there is one."""
    if path := os.environ.get(VARIABLE):
        with open(path, "a", encoding="utf-8") as file:
            file.write(json.dumps([kind, entry]) + "\n")


def read_journal(path: Path) -> Journal:
    """Return what was entered. A kind that never was has an empty list."""
    journal: Journal = defaultdict(list)
    for kind, entry in map(json.loads, path.read_bytes().splitlines()):
        journal[kind].append(entry)
    return journal
