"""The kernel that runs our chapters: this interpreter, whatever the user's own kernel ``python3`` points to."""

import os
from pathlib import Path

from ipykernel.kernelspec import write_kernel_spec


def with_own_kernel(folder: Path) -> dict[str, str]:
    """Describe the kernel under ``folder``, and return the environment in which Jupyter finds it first."""
    write_kernel_spec(folder / "kernels" / "python3")
    places = [str(folder), os.environ.get("JUPYTER_PATH", "")]
    return os.environ | {"JUPYTER_PATH": os.pathsep.join(filter(None, places))}
