"""The results of a calculation, and their HDF5 file."""

from __future__ import annotations

import io
import json
import os
import platform
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from importlib import metadata
from pathlib import Path
from typing import TYPE_CHECKING

import h5py
from numpy.typing import NDArray

from .. import __version__
from ..errors import InputError
from ..numerics.machine import user_path
from ..parameters import Parameters
from . import overview
from .atomic import is_read_only, write_atomically

if TYPE_CHECKING:
    import pandas as pd

FORMAT = "sobplib-results"
FORMAT_VERSION = 4

_ENERGY = "hbar omega_r"
_RATE = "omega_r"
SPEEDS = "speed_mm_per_s", "fast_speed_mm_per_s", "slow_speed_mm_per_s"  # a gas without a trap has these
COLUMN_UNITS = {
    "temperature_nk": "nK",
    "reduced_temperature": "1",
    "atoms": "1",
    **dict.fromkeys(["lambda_0", "epsilon", "de_4", "de_lambda", "de_shape", "de_f"], _ENERGY),
    **dict.fromkeys(["de_static", "de_dynamic", "de_zero", "de_total"], _ENERGY),
    "energy_pole": _ENERGY,
    "damping_pole": _RATE,
    "energy_fit_g": _ENERGY,
    "damping_fit_g": _RATE,
    "phase_g": "pi",
    "energy_fit_r": _ENERGY,
    "damping_fit_r": _RATE,
    "phase_r": "pi",
    "cutoff_error": _ENERGY,
    "validity": "1",
    "damping_cutoff_error": _RATE,
    "frequency_pole_hz": "Hz",
    "damping_pole_per_s": "1/s",
    "frequency_fit_r_hz": "Hz",
    "damping_fit_r_per_s": "1/s",
    "n0": "1",
    "collision_ratio": "1",
    "frequency_fit_r_error_hz": "Hz",
    "damping_fit_r_error_per_s": "1/s",
    "frequency_hz": "Hz",
    "frequency_error_hz": "Hz",
    "damping_per_s": "1/s",
    "damping_error_per_s": "1/s",
    "frequency_bogoliubov_hz": "Hz",
    "condensate_fraction": "1",
    "chemical_potential_nk": "nK",
    "density_per_um3": "1/um^3",
    **dict.fromkeys(SPEEDS, "mm/s"),
}
_SPECTRUM_UNITS = {"omega": _RATE, "sigma": _ENERGY, "g": f"1/({_ENERGY})", "r": f"1/({_ENERGY})"}


def package_versions() -> dict[str, str]:
    """Return the versions of Python and of the packages that do the numerics."""
    numerics = {name: metadata.version(name) for name in ("numpy", "scipy", "numba", "h5py")}
    return {"sobplib": __version__, "python": platform.python_version(), **numerics}


def with_derived(columns: Mapping[str, NDArray], settings: Mapping[str, float], n0: float | None) -> dict[str, NDArray]:
    """Add the columns that follow from the others, as far as those are there. ``n0`` stands in for its column."""
    found = {new: columns[old].copy() for new, old in overview.QUOTED.items() if old in columns}
    found["frequency_bogoliubov_hz"] = settings["energy_hz"] * columns["epsilon"]
    found["condensate_fraction"] = columns.get("n0", n0) / columns["atoms"]
    found["chemical_potential_nk"] = settings["energy_nk"] * columns["lambda_0"]
    return {**columns, **found}


@dataclass(frozen=True, eq=False)
class Results:
    """One mode at several temperatures. ``results["frequency_hz"]`` is a column, and ``print`` gives a short table.

    Attributes
    ----------
    parameters : what was asked for, with numbers for the times and gamma.
    settings : the cutoffs that were used, and the fields of `Units` but ``anisotropy``.
    columns : the columns of ``sobp run``, one entry a temperature.
    spectra : ``omega``, and the complex ``sigma``, ``g`` and ``r`` as ``[temperature, omega]``.
    notes : the warnings that came with these results.
    versions : of the packages that computed them.
    method, mode : the method that ran, and the label of the mode that was found. A sound has none.
    """

    parameters: Parameters
    settings: Mapping[str, float]
    columns: Mapping[str, NDArray] = field(repr=False)
    spectra: Mapping[str, NDArray] = field(repr=False)
    notes: tuple[str, ...]
    versions: Mapping[str, str]
    method: str
    mode: tuple[int, ...]

    def __getitem__(self, column: str) -> NDArray:
        return self.columns[column]

    def __iter__(self) -> Iterator[str]:
        return iter(self.columns)

    @property
    def assumptions(self) -> list[str]:
        """Sentences on the theory, the mode, the scattering length and the times of the fit."""
        return overview.assumptions(self.parameters, self.method, self.mode)

    def __str__(self) -> str:
        return overview.as_text(self.assumptions, self.columns)

    def _repr_mimebundle_(self, **_: object) -> dict[str, str]:
        return {"text/plain": str(self), "text/html": overview.as_html(self.assumptions, self.columns)}

    def to_frame(self) -> pd.DataFrame:
        """Return the columns as a pandas table."""
        import pandas as pd

        return pd.DataFrame(dict(self.columns))

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write an HDF5 file. It replaces only an earlier results file, and leaves that as it was if it fails."""
        check_destination(user_path(path))
        write_atomically(user_path(path), to_bytes(self))


def check_destination(path: Path) -> None:
    """Refuse a place that cannot be written, or that holds anything but an earlier results file."""
    if path.is_dir() or not path.parent.is_dir() or is_read_only(path) or is_read_only(path.resolve().parent):
        raise InputError(f"{path} cannot be written: it is a folder, or it or its folder is read-only or missing")
    if path.is_file() and path.stat().st_size:
        with suppress(OSError, KeyError), h5py.File(path, locking=False) as file:
            if file.attrs["format"] == FORMAT:
                return
        raise InputError(f"{path} is not a results file, so it is not replaced; choose another name, such as gas.h5")


def to_bytes(results: Results) -> bytes:
    """Return the content of a results file."""
    buffer = io.BytesIO()
    with h5py.File(buffer, "w", libver=("v108", "v108")) as file:  # this layout has checksums
        file.attrs.update(format=FORMAT, format_version=FORMAT_VERSION)
        # Text goes in as fixed-length bytes, which the checksums cover.
        texts = {"parameters": results.parameters.to_dict(), "notes": results.notes, "versions": dict(results.versions)}
        for name, value in (texts | {"method": results.method, "mode": results.mode}).items():
            text = json.dumps(value).encode()
            file.create_dataset(name, data=[text], dtype=f"S{len(text)}", fletcher32=True)
        file.create_group("settings", track_order=True).attrs.update(results.settings)
        for name, arrays, units in [
            ("columns", results.columns, COLUMN_UNITS),
            ("spectra", results.spectra, _SPECTRUM_UNITS),
        ]:
            group = file.create_group(name, track_order=True)
            for key, values in arrays.items():
                group.create_dataset(key, data=values, fletcher32=True).attrs["unit"] = units[key]
    return buffer.getvalue()


def load(path: str | os.PathLike[str]) -> Results:
    """Read a file written by `Results.save`, by this release or an earlier one.

    Raises
    ------
    InputError
        If the file is damaged, is not a results file, or has a newer format.
    """
    return from_bytes(user_path(path).read_bytes(), path)


def from_bytes(content: bytes, path: str | os.PathLike[str]) -> Results:
    """Read the content of a results file; ``path`` names it in messages."""
    try:
        with h5py.File(io.BytesIO(content)) as file:
            version = int(file.attrs["format_version"])
            if version > FORMAT_VERSION:
                raise InputError(
                    f"{path} has format version {version}, which is newer than this sobplib reads "
                    f"({FORMAT_VERSION}); upgrade sobplib to open it"
                )
            parameters, notes, versions = (json.loads(file[name][0]) for name in ("parameters", "notes", "versions"))
            columns, spectra = ({key: data[()] for key, data in file[name].items()} for name in ("columns", "spectra"))
            settings = {name: float(value) for name, value in file["settings"].attrs.items()}
            found = ("quantum", parameters["mode"])  # all that version 1 could hold
            method, mode = found if version == 1 else (json.loads(file[name][0]) for name in ("method", "mode"))
            if version < 4:  # all of those had the paper's defaults
                parameters["theory"] = "paper"
                columns = with_derived(columns, settings, parameters["n0"])
        return Results(
            Parameters(**parameters), settings, columns, spectra, tuple(notes), versions, method, tuple(mode)
        )
    except InputError:
        raise
    except (OSError, KeyError, ValueError, RuntimeError, TypeError, AttributeError, OverflowError) as error:
        raise InputError(f"{path} is damaged, or is not a sobplib results file; compute it again") from error
