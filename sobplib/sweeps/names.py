"""The name of a point's folder. A finished point is found by its name, so no release may change one."""

from __future__ import annotations

import hashlib
import re
from collections.abc import Mapping
from contextlib import suppress
from typing import Any

from ..book.variables import ParametersCell
from ..errors import InputError
from ..kinds import split_list
from ..parameters import ACROSS, NAMES, TIMING, Parameters, overlay, parse

# Every name hashes the first list. It hashes the second too, unless that has these values.
_ALWAYS = (
    *("species", "mass_u", "a_bohr", "nu_r_hz", "nu_z_hz", "n0", "temperature_nk", "reduced_temperature", "mode"),
    *("drive", "probe_width_um", "gamma", "e_cut", "e_margin", "semiclassical", "resolution", "t_drive_ms", "t_obs_ms"),
)
_TOGETHER = {"method": "auto", "seed": 0, "atoms": None}


class _Text(str):
    """Text that stands in a `repr` without quotes."""

    __repr__ = str.__str__


def _identity(parameters: Parameters) -> _Text:
    """Spell out the parameters. Any that is in neither list counts only where it differs from its theory's default."""
    names = [*_ALWAYS, *_TOGETHER] if any(getattr(parameters, n) != x for n, x in _TOGETHER.items()) else [*_ALWAYS]
    later = set(NAMES) - {*_ALWAYS, *_TOGETHER}
    plain = Parameters(theory=parameters.theory)
    names += sorted(name for name in later if getattr(parameters, name) != getattr(plain, name))
    return _Text(f"Parameters({', '.join(f'{name}={getattr(parameters, name)!r}' for name in names)})")


def _short(value: Any) -> str:
    return "_".join(f"{item:g}" if isinstance(item, float) else str(item) for item in split_list(value))


def _name(changed: Mapping[str, Any], *identity: Any) -> str:
    """Return a few of the ``changed`` values for the eye, and then a hash of the point's ``identity``."""
    text = repr(tuple(_identity(part) if isinstance(part, Parameters) else part for part in identity))
    shown = {name: value for name, value in changed.items() if len(split_list(value)) <= 3}
    order = sorted(shown, key=lambda name: name not in ACROSS)  # where the cut below cannot take them
    words = [
        f"{name}={_short(shown[name])}" for name in order if name not in ("n0", "nu_r_hz") or shown[name] is not None
    ]
    start = re.sub(r"[^A-Za-z0-9=.+_-]", "", "_".join(words))[:80] or "default"
    return f"{start}_{hashlib.sha256(text.encode()).hexdigest()[:10]}"


def folder_name(chapter: str, cell: ParametersCell, ours: Mapping[str, Any], options: Mapping[str, Any]) -> str:
    """Name a point by what differs from the defaults, if those are known, or else by all that it was given.

    Any theory but the paper's goes into the hash, so its results never replace those of the paper's.
    """
    theory = parse("theory", overlay(cell.ours, ours).get("theory")) or Parameters.theory
    ours = {name: x for name, x in ours.items() if name != "theory"}
    marks = [theory] * (theory != "paper")
    if cell.is_literal:
        defaults = cell.ours | {"theory": theory}
        parameters = Parameters(**overlay(defaults, ours))
        with suppress(InputError):  # the defaults alone may lack something
            plain_run = Parameters(**defaults)
            changed = {key: x for key, x in parameters.to_dict().items() if x != getattr(plain_run, key)}
            # A time that is given holds even if it is the default, which otherwise gives way for a slow mode.
            pinned = [key for key in TIMING if ours.get(key) is not None and key not in changed]
            return _name(changed, chapter, parameters, options, *pinned, *marks)
    return _name(ours, chapter, ours, options, *marks)
