"""The kernel that runs our chapters: this interpreter, whatever the user's own kernel ``python3`` points to."""

from __future__ import annotations

import os
from pathlib import Path

NAME = "python3"


def write_own_kernel(folder: Path) -> Path:
    """Describe this interpreter as a kernel under ``folder``, and return the folder that lists it."""
    from ipykernel.kernelspec import write_kernel_spec

    (kernels := folder / "kernels").mkdir()
    write_kernel_spec(kernels / NAME)
    return kernels


def with_own_kernel(folder: Path) -> dict[str, str]:
    """Return the environment for a program in which Jupyter finds that kernel first."""
    places = [str(write_own_kernel(folder).parent), os.environ.get("JUPYTER_PATH", "")]
    return os.environ | {"JUPYTER_PATH": os.pathsep.join(filter(None, places))}
