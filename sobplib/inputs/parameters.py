"""What a user asks for: one vocabulary in laboratory units, parsed and checked in one place."""

from __future__ import annotations

import difflib
import math
import re
from collections.abc import Callable, Iterable
from dataclasses import asdict, dataclass, fields
from typing import Any

from ..errors import InputError
from .shapes import DRIVES, SHAPES, shape_of
from .species import SPECIES

_METHODS = ("auto", "quantum", "hybrid", "orbits")
_RESOLUTIONS = ("draft", "quick", "paper")
_TEMPERATURES = ("temperature_nk", "reduced_temperature")
_POPULATIONS = ("n0", "atoms")
TIMING = ("t_drive_ms", "t_obs_ms", "gamma")  # these can be fitted to the mode
_LIST_OPTIONS = ("populations", "widths_um", "aspect_ratios")
_NUMBER = re.compile(r"[+-]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]+)?")


def _is_blank(value: object) -> bool:
    return value is None or (isinstance(value, str) and value.strip().lower() in ("", "none", "null"))


def parse_number(name: str, value: Any, allowed: Callable[[float], bool], wanted: str) -> float:
    """Return a number that may have arrived as text, or say that ``name`` must be what is ``wanted``."""
    text = str(value).strip().replace("\N{MINUS SIGN}", "-")
    number = float(text) if _NUMBER.fullmatch(text) else math.nan
    if not (math.isfinite(number) and allowed(number)):
        raise InputError(f"{name} must be {wanted}, not {value!r}")
    if number and not 1e-15 <= abs(number) <= 1e15:
        raise InputError(f"{name} = {number:g} is out of all range; check its unit")
    return number + 0.0


def _positive(name: str, value: Any) -> float:
    return parse_number(name, value, lambda x: x > 0, "a number above 0")


def split_list(value: Any) -> list[Any]:
    """Split a list, whether it arrives as one or as text such as ``[2, 0, 1]`` or ``2 0 1``."""
    if isinstance(value, str):
        text = value.strip()
        if text[:1] + text[-1:] in ("[]", "()"):
            text = text[1:-1].strip()
        return re.split(r"\s*[,;]\s*|\s+", text.removesuffix(","))
    try:
        return list(value)
    except TypeError:
        return [value]


def _listed(allowed: Callable[[float], bool], wanted: str) -> Callable[[str, Any], tuple[float, ...]]:
    def parse(name: str, value: Any) -> tuple[float, ...]:
        items = split_list(value)
        if not 1 <= len(items) <= 2000:
            raise InputError(f"{name} must have from 1 to 2000 values, not {len(items)}")
        return tuple(parse_number(name, item, allowed, wanted) for item in items)

    return parse


def _choice(options: Iterable[str], otherwise: str = "") -> Callable[[str, Any], str]:
    def parse(name: str, value: Any) -> str:
        text = re.sub(r"[\s_^-]", "", str(value)).lower()
        text = re.sub(r"^([0-9]+)([a-z]+)$", r"\2\1", text)  # 87Rb
        for option in options:
            if option.lower().replace("_", "") == text:
                return option
        raise InputError(f"{name} must be one of {', '.join(options)}, not {value!r}{otherwise}")

    return parse


def _or_auto(allowed: Callable[[float], bool], wanted: str) -> Callable[[str, Any], float | str]:
    def parse(name: str, value: Any) -> float | str:
        is_auto = str(value).strip().lower() == "auto"
        return "auto" if is_auto else parse_number(name, value, allowed, f"{wanted}, or auto")

    return parse


def _seed(name: str, value: Any) -> int:
    return int(
        parse_number(name, value, lambda x: 0 <= x < 2**32 and x.is_integer(), "a whole number from 0 to 2^32 - 1")
    )


def _atoms(name: str, value: Any) -> float:
    return parse_number(name, value, lambda x: x >= 1, "a number of atoms, 1 or more")


def _mode(name: str, value: Any) -> tuple[int, int, int] | str:
    wanted = "three whole numbers m,parity,n such as 2,0,1"
    if isinstance(value, str) and value.strip()[:1].isalpha():
        return _choice(SHAPES, f"; or give {wanted}")(name, value)
    try:
        m, parity, n = (int(parse_number(name, item, float.is_integer, wanted)) for item in split_list(value))
    except ValueError:
        raise InputError(f"{name} must be {wanted}, not {value!r}") from None
    if parity not in (0, 1) or n < 1:
        raise InputError(f"{name} {m},{parity},{n} does not exist: the parity is 0 or 1, and n counts from 1")
    return m, parity, n


def _flag(name: str, value: Any) -> bool:
    text = str(value).strip().lower()
    if text not in ("true", "yes", "1", "1.0", "false", "no", "0", "0.0"):
        raise InputError(f"{name} must be true or false, not {value!r}")
    return text in ("true", "yes", "1", "1.0")


_PARSERS: dict[str, Callable[[str, Any], Any]] = {
    "species": _choice(SPECIES, "; for another atom, set mass_u and a_bohr"),
    "a_bohr": lambda name, value: parse_number(name, value, math.isfinite, "a number"),
    **dict.fromkeys(_POPULATIONS, _atoms),
    "temperature_nk": _listed(lambda x: x >= 0, "a number, 0 or more"),
    "reduced_temperature": _listed(lambda x: 0 <= x < 1, "from 0 to below 1, where the condensate vanishes"),
    "mode": _mode,
    "drive": _choice(["auto", *DRIVES]),
    "gamma": _or_auto(lambda x: 5e-4 <= x <= 1, "from 0.0005 to 1 (in omega_r)"),
    **dict.fromkeys(("t_drive_ms", "t_obs_ms"), _or_auto(lambda x: x > 0, "a number above 0")),
    "e_margin": lambda name, value: parse_number(name, value, lambda x: x >= 0, "a number, 0 or more"),
    "semiclassical": _flag,
    "resolution": _choice(_RESOLUTIONS),
    "method": _choice(_METHODS),
    "seed": _seed,
}


@dataclass(frozen=True, init=False)
class Parameters:
    """A checked set of parameters. Values may be given as text, and None means the default.

    The book's page "Parameters and columns" describes each one. With ``atoms``, ``n0`` is None.
    """

    species: str = "Rb87"
    mass_u: float | None = None
    a_bohr: float | None = None
    nu_r_hz: float = 129.0
    nu_z_hz: float = 365.0
    n0: float | None = 6000.0
    temperature_nk: tuple[float, ...] | None = None
    reduced_temperature: tuple[float, ...] | None = None
    mode: tuple[int, int, int] | str = (2, 0, 1)
    drive: str = "auto"
    probe_width_um: float | None = None
    gamma: float | str = 0.036
    e_cut: float | None = None
    e_margin: float | None = None
    semiclassical: bool = False
    resolution: str = "quick"
    t_drive_ms: float | str = 14.0
    t_obs_ms: float | str = 34.0
    method: str = "auto"
    seed: int = 0
    atoms: float | None = None

    def __init__(self, /, **values: Any) -> None:
        check_names(values)
        given = {name: _PARSERS.get(name, _positive)(name, x) for name, x in values.items() if not _is_blank(x)}
        vars(self).update({"n0": None} if "atoms" in given else {}, **given)  # the rest stay the class's defaults
        for first, second in (_TEMPERATURES, _POPULATIONS):
            if first in given and second in given:
                raise InputError(f"give {first} or {second}, not both")
        if isinstance(self.t_obs_ms, float) and isinstance(self.t_drive_ms, float) and self.t_obs_ms <= self.t_drive_ms:
            raise InputError(
                f"t_obs_ms = {self.t_obs_ms:g} ends the observation before the pulse is over; it counts from the "
                f"start of the pulse, so make it larger than t_drive_ms = {self.t_drive_ms:g}, or set it to auto"
            )
        if self.drive != "auto" and shape_of(self.mode)[:2] != (0, 0):
            raise InputError(f"drive {self.drive} can only excite a mode 0,0,n; use drive auto for mode {self.mode}")
        if self.drive == "spot" and self.probe_width_um is None:
            raise InputError("drive spot needs its width; set probe_width_um")
        if self.semiclassical and self.method not in ("auto", "quantum"):
            raise InputError(
                f"semiclassical belongs to method quantum; with method {self.method} the orbits already carry "
                "the modes above the cutoff, so leave it false"
            )

    def replace(self, /, **changes: Any) -> Parameters:
        """Return a copy with some values changed. One kind of temperature, or of atom number, replaces the other."""
        kept = given_values(self)
        for rivals in (_TEMPERATURES, _POPULATIONS):
            if any(not _is_blank(changes.get(name)) for name in rivals):
                kept |= dict.fromkeys(rivals)
        return Parameters(**kept | changes)

    def to_dict(self) -> dict[str, Any]:
        """Return every parameter by name."""
        return asdict(self)


NAMES = tuple(field.name for field in fields(Parameters))


def given_values(parameters: Parameters) -> dict[str, Any]:
    """Return the values that were given. A default that was left alone may give way to one that suits the mode."""
    return {name: value for name, value in vars(parameters).items() if value is not None}


def check_names(names: Iterable[str], extra: Iterable[str] = ()) -> None:
    """Refuse a name that is neither a parameter nor one of ``extra``, and suggest the nearest."""
    known = [*NAMES, *extra]
    for name in names:
        if name not in known:
            lower = str(name).lower()
            close = difflib.get_close_matches(lower, known, n=1, cutoff=0.5)
            cure = f"did you mean {close[0]}?" if close else f"the names are {', '.join(known)}"
            raise InputError(f"unknown parameter {name!r}; {cure}")


def parse_option(name: str, value: Any) -> Any:
    """Parse a parameter that belongs to a chapter and not to the calculation."""
    if _is_blank(value):
        return None
    return _listed(lambda x: x > 0, "numbers above 0")(name, value) if name in _LIST_OPTIONS else str(value)
