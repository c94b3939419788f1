"""The columns that tables can have: those of the parameters, and those of measurements and their errors."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import replace

from ..kinds import Kind, ModeName, Number
from ..parameters import FREQUENCIES, SCHEMA
from .headings import UNITS, Column, Heading, Vocabulary, plain, spelt

_T = ("temperature", "T", "temp")
_E = ("energy", "E")
_F = ("frequency", "freq", "f", "nu")
_D = ("damping", "damping rate")
_G = ("decay rate", "gamma")
_OTHER_STEMS = {
    "temperature_nk": _T,
    "reduced_temperature": _T,
    "a_bohr": ("scattering length", "a_s"),
    **{f"nu_{x}_hz": (f"f_{x}", f"freq_{x}", f"omega_{x}", f"omega_{x}/2pi") for x in "rxyz"},
    "n0": ("N",),
    "atoms": ("N",),
    "chemical_potential_nk": ("chemical_potential", "mu", "mu/h", "mu/k_B"),
    "condensate_fraction": ("condensate_fraction", "N0/N"),
}
_OTHER_UNITS = {
    "reduced_temperature": "T_c",
    "chemical_potential_nk": "nK or Hz",
    "condensate_fraction": "fractions of 1 or %",
}


def parameter_column(name: str, kind: Kind, is_condition: bool = False) -> Column:
    """Return the column of a parameter. A name that ends in its unit can be given with another."""
    unit = _OTHER_UNITS.get(name) or (SCHEMA[name].unit if name in SCHEMA else "")
    stem, _, end = name.rpartition("_")
    stems = (stem,) * bool(unit and end in UNITS[unit]) + _OTHER_STEMS.get(name, ())
    return Column(name, kind, unit, stems, bare=name == "condensate_fraction", is_condition=is_condition)


# Each quantity's two columns, and what marks an error in that one's unit. The first that is present comes first.
QUANTITIES = {
    "temperature": {"temperature_nk": "nk", "reduced_temperature": "reduced"},
    "energy": {"energy": "omega_r", "frequency_hz": "hz"},
    "damping": {"damping": "omega_r", "damping_per_s": "per_s"},
}
# The other values that can have an error.
UNCERTAIN = ("n0", "atoms", "chemical_potential_nk", "condensate_fraction", "decay_time_ms")
QUANTITY_OF = {name: quantity for quantity, names in QUANTITIES.items() for name in (quantity, *names)}
QUANTITY_OF |= {name: re.sub("_(nk|ms)$", "", name) for name in UNCERTAIN}
_CONDITIONS = {
    **{name: SCHEMA[name].kind for name in ("species", "drive", "mass_u", "a_bohr", *FREQUENCIES)},
    **dict.fromkeys(("t_drive_ms", "t_obs_ms", "probe_width_um"), Number(above=0)),
    "chemical_potential_nk": Number(),  # a measured one need not be one that the theory can take
    "condensate_fraction": Number(0, 1),
}
_IN_HZ = (
    "is ambiguous: is it the decay rate in 1/s, or is it to be multiplied by 2π to give that? "
    "Give the decay rate of the amplitude, under the heading damping_per_s"
)
_ANGULAR = "is ambiguous: head it ω/2π (Hz) if it is a frequency, or ω (rad/s) if it is an angular one"
MEASURED = [
    Column("temperature_nk", Number(0), "nK", _T),
    Column("reduced_temperature", Number(0), "T_c", _T),
    Column("frequency_hz", Number(0), "Hz", _E + _F),
    Column("energy", Number(0), "ħω_r", (*_E, *_F, "omega")),
    # Beside another frequency, one of these is more likely that of the trap or of the drive.
    Column("frequency_hz", Number(0), "rad/s", ("omega",), advice=_ANGULAR, yields_to=("energy",)),
    Column("frequency_hz", Number(0), "Hz or kHz", ("omega/2pi",), yields_to=("energy",)),
    Column("damping_per_s", Number(), "1/s", _D + _G, advice=_IN_HZ),
    Column("damping", Number(), "ω_r", _D + _G),
    Column("decay_time_ms", Number(above=0), "ms", ("decay time",)),
    Column("mode", ModeName()),
    Column("m", Number()),
    Column("n0", Number(0)),
    Column("atoms", Number(0)),
    Column("temperature_error", Number(0)),
    Column("energy_error", Number(0), stems=("frequency_error",)),
    Column("damping_error", Number(0)),
    *(parameter_column(name, kind, is_condition=True) for name, kind in _CONDITIONS.items()),
    *(Column(f"{QUANTITY_OF[name]}_error", Number(0), is_condition=True) for name in UNCERTAIN),
]
_BY_NAME = {column.name: column for column in reversed(MEASURED)}
_VALUE_OF = {  # the column that an error belongs to, if its heading has no unit
    plain(stem): name
    for name, stems in [
        *[("temperature_nk", _T), ("frequency_hz", _F), ("energy", _E), ("damping", _D + _G)],
        ("reduced_temperature", ["reduced temperature", "T/Tc"]),
        *[("n0", ["n0"]), ("atoms", ["atoms"]), ("decay_time_ms", ["decay time"])],
        *[(name, _OTHER_STEMS[name]) for name in ("chemical_potential_nk", "condensate_fraction")],
    ]
    for stem in stems
}
_ERROR = re.compile(r"(std? ?)?(errors?|uncertainty|err\b)|\b(unc|(1 *)?sigma|std( ?dev)?|sd|sem)\b")
_SIDE = re.compile(r"\b(?:(low|lower|lo|minus|down)|high|upper|hi|plus|up)\b")


def _with_signs(text: str) -> str:
    """Spell out the sign of a heading such as f err+, but not of s-1."""
    text = re.sub(r"\+/?-", " error ", spelt(text)).replace("+", " plus ")
    return re.sub(r"^-|-(?=\s*($|[()\[]))|(?<=\s)-(?=err)", " minus ", text)


class WithErrors(Vocabulary):
    """Reads an error's heading as its value's.

    Its column is QUANTITY_error[_SIDE]:VALUE. That ends in ? if it has no unit, and in % if it is relative.
    """

    blanks = (*Vocabulary.blanks, "", "nan", "na", "n/a", "#n/a", "-")

    def meaning(self, text: str) -> Heading:
        rest, is_error = _ERROR.subn(" ", _with_signs(text).replace("_", " "))
        if not is_error:
            return super().meaning(text)
        side = ("_low" if found[1] else "_high") if (found := _SIDE.search(rest)) else ""
        rest = _SIDE.sub(" ", rest)
        stem = plain(rest).removesuffix("percent")
        is_omega = stem in ("omega", "omega2pi")
        bare = "frequency_hz" if is_omega else _VALUE_OF.get(stem, "")
        if stem != plain(rest) and bare != "condensate_fraction":
            mark = "%"
            value = Heading(text, _BY_NAME.get(bare), 0.01)
        elif bare and stem == plain(rest):
            mark = "?"
            value = Heading(text, _BY_NAME[bare])
        else:
            mark = ""
            value = super().meaning(rest.strip())
        if not value.column or value.name not in QUANTITY_OF:
            return Heading(text)
        name = f"{QUANTITY_OF[value.name]}_error{side}"
        kind = Number() if side == "_low" else Number(0)
        key = f"{name}:{value.name}{mark}"
        yields_to = (name,) if is_omega or value.column.yields_to else ()
        column = Column(key, kind, stems=(name,), yields_to=yields_to)
        return replace(value, text=text, column=column)

    def headings(self, texts: Sequence[str], cells: Sequence[Sequence[str]]) -> list[Heading]:
        """Give an error without a unit that of its value, down to the prefix."""
        headings = super().headings(texts, cells)
        factors = {heading.name: heading.factor for heading in headings}
        has_omega = any(each.column and each.column.yields_to and each.name == "frequency_hz" for each in headings)
        for i, heading in enumerate(headings):
            if heading.name.endswith("?") and heading.column and heading.column.yields_to and not has_omega:
                headings[i] = Heading(heading.text)  # the error of an ω that is not used
            elif heading.name.endswith("?"):
                like = heading.name.rstrip("?").partition(":")[2]
                values = [name for name in (like, *QUANTITIES.get(QUANTITY_OF[like], ())) if name in factors]
                headings[i] = replace(heading, factor=factors[values[0]] if values else 1.0)
        return headings
