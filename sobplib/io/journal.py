"""The file in which a notebook's calculations list their parameters, so that a sweep can report what ran.

A sweep names the file in an environment variable. Outside a sweep there is none, and nothing is written.
"""

import json
import os

VARIABLE = "SOBP_JOURNAL"


def enter(kind: str, values: object) -> None:
    """Add a line with the parameters of a ``"chapter"`` or a ``"calculation"``, if there is a journal."""
    if path := os.environ.get(VARIABLE):
        with open(path, "a") as file:
            print(json.dumps([kind, values]), file=file)
