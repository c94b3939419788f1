"""The columns that tables can have: those of the parameters, and those of measurements and their errors."""

import re
from collections.abc import Sequence

from ..kinds import Kind, ModeName, Number
from ..parameters import FREQUENCIES, SCHEMA, SIZES, TEMPERATURES, UNTRAPPED, without_unit
from .headings import Column, Heading, Vocabulary
from .units import plain, spelt

_TEMPERATURE = ("temperature", "T", "temp")
_FREQUENCY = ("frequency", "freq", "f", "nu")
_DAMPING = ("damping", "damping rate", "decay rate", "gamma")
_SPECIAL = {  # the parameters whose unit or stems do not follow from the schema
    "temperature_nk": ("nK", _TEMPERATURE),
    "reduced_temperature": ("T_c", _TEMPERATURE),
    "n0": ("", ("n0", "N")),
    "atoms": ("", ("atoms", "N")),
    "a_bohr": ("Bohr radii", ("scattering length", "a", "a_s")),
    "chemical_potential_nk": ("nK or Hz", ("chemical_potential", "mu", "mu/h", "mu/k_B")),
    "condensate_fraction": ("%", ("condensate_fraction", "N0/N")),
    **{f"nu_{x}_hz": ("Hz", (f"nu_{x}", f"f_{x}", f"freq_{x}", f"omega_{x}", f"omega_{x}/2pi")) for x in "rxyz"},
}


def parameter_column(name: str, kind: Kind) -> Column:
    """Return the column of a parameter. A name that ends in its unit can be given with another."""
    if name in _SPECIAL:
        return Column(name, kind, *_SPECIAL[name])
    if name in SCHEMA:
        return Column(name, kind, SCHEMA[name].unit, (without_unit(name),))
    return Column(name, kind, "", (name,))


_SIZE = Number(0)
_RATE = ". A rate in Hz is ambiguous, because it may or may not have to be multiplied by 2π"
_ANGULAR = ". As for ω, head it ω/2π (Hz) if it is a frequency, or ω (rad/s) if it is an angular one"
_OMEGAS = [
    Column("frequency_hz", _SIZE, "rad/s", ("omega",), _ANGULAR),
    Column("frequency_hz", _SIZE, "Hz or kHz", ("omega/2pi",)),
    Column("energy_omega_r", _SIZE, "ħω_r", ("omega",)),
]
# A measured value need not be one that the theory can take. An error without a unit belongs to the first column of
# its stem, if the table has that column.
MEASURED = [
    *(
        parameter_column(name, SCHEMA[name].kind)
        for name in ("species", "drive", "mass_u", "a_bohr", *FREQUENCIES, *UNTRAPPED)
    ),
    *(parameter_column(name, Number(above=0)) for name in ("t_obs_ms", "probe_width_um")),
    *(parameter_column(name, _SIZE) for name in ("t_drive_ms", *TEMPERATURES, "n0", "atoms")),
    *(Column(f"{end}_hold_ms", _SIZE, "ms", (f"{end} hold",)) for end in ("first", "last")),
    parameter_column("chemical_potential_nk", Number()),
    parameter_column("condensate_fraction", Number(0, 1)),
    Column("frequency_hz", _SIZE, "Hz", _FREQUENCY),
    Column("energy_omega_r", _SIZE, "ħω_r", ("energy", "E", *_FREQUENCY)),
    Column("frequency_hz", _SIZE, "Hz", ("energy", "E")),
    *_OMEGAS,
    Column("damping_omega_r", Number(), "ω_r", _DAMPING, _RATE),
    Column("damping_per_s", Number(), "1/s", _DAMPING),
    Column("decay_time_ms", Number(above=0), "ms", ("decay_time",)),
    parameter_column("mode", ModeName()),
    parameter_column("m", Number()),
]
# The values that can have an error, and how the name of that error starts.
UNCERTAIN = {
    "temperature_nk": "temperature",
    "reduced_temperature": "temperature",
    "energy_omega_r": "energy",
    "frequency_hz": "energy",
    "damping_omega_r": "damping",
    "damping_per_s": "damping",
    **{name: without_unit(name) for name in (*SIZES, "condensate_fraction", "decay_time_ms")},
}
_ERROR = re.compile(r"(std? ?)?(err?ors?|uncertainty|err\b)|\b(unc|(1 *)?sigma|std( ?dev)?|sd|sem)\b")
_SIDES = {  # the sign of f err- is a side, and that of 10^-3 is not
    "error_low": r"\b(low|lower|lo|minus|down)\b|-(?=\s*($|[()\[]))|^-|\s-(?=\s)",
    "error_high": r"\b(high|upper|hi|plus|up)\b|\+(?!\d)",
}


class WithErrors(Vocabulary):
    """The columns of a table of measurements. An error's heading is that of its value, with a word such as error."""

    blanks = (*Vocabulary.blanks, "-", "nan", "na", "n/a", "#n/a", "none", "null")
    vague = ("a", "n")  # A (µm) is more likely an amplitude than a scattering length
    carried = ("run", "shots", "set_aside", "fit_notes", "format_version")  # from a table of fitted runs

    def meaning(self, text: str) -> Heading:
        rest, is_error = _ERROR.subn(" ", spelt(text))
        if not is_error:
            return super().meaning(text)
        role = "error"
        for side, pattern in _SIDES.items():
            rest, is_side = re.subn(pattern, " ", rest)
            role = side if is_side else role
        rest, is_percent = re.subn(r"[(\[ ]*percent[)\] ]*", " ", rest)
        value = super().meaning(rest.strip())._replace(role=role)
        if value.column.name not in UNCERTAIN:
            return Heading()
        if is_percent:
            return Heading(value.column, 0.01, role=role if value.column.unit == "%" else f"{role} percent")
        return value._replace(problem="", lacks_unit=True) if plain(rest) in self.stems else value

    def headings(self, texts: Sequence[str], cells: Sequence[Sequence[str]]) -> list[Heading]:
        """Give an error without a unit that of its value, down to the prefix. Without a value it is not used.

        Beside another frequency an ω is not used, because it is more likely that of the trap or of the drive.
        """
        headings = super().headings(texts, cells)
        others = [Heading() if heading.column in _OMEGAS else heading for heading in headings]
        if any(heading.quantity == "frequency_hz" for heading in others):
            headings = others

        def with_unit_of_value(error: Heading) -> Heading:
            offers = [value._replace(role=error.role) for value in headings if not value.role]
            fitting = [offer for offer in offers if offer.quantity == error.quantity]
            return min(fitting, key=lambda offer: offer.name != error.name, default=Heading())

        return [with_unit_of_value(heading) if heading.lacks_unit else heading for heading in headings]


_TIME = Column("time_ms", _SIZE, "ms", ("time", "t", "hold time", "hold", "t_hold", "wait", "wait time", "delay"))
_SIGNAL = Column("signal", Number(), "", ("signal",))
_SEEN = r"(\w+ )?(signal|width|size|radius|position|cent(er|re)|angle|aspect ratio)|sigma|[xyz]0?"  # in a picture


class WithShots(WithErrors):
    """The columns of a table that may hold shots. It does, unless it has a frequency or a damping rate."""

    def __init__(self, renames: object = None) -> None:
        super().__init__([*MEASURED, _TIME, _SIGNAL, Column("run", Kind(), "", ("run",))], renames)

    def meaning(self, text: str) -> Heading:
        """Take a width or the like for the signal, in any unit, unless the user has named another."""
        found = super().meaning(text)
        seen = re.match(rf" *({'signal' if 'signal' in self.renames.values() else _SEEN})\b(.*)", spelt(text))
        if not seen or found.column.name not in ("", "signal"):
            return found
        rest = seen.groups()[-1]
        return Heading(_SIGNAL, role="error" + " percent" * ("percent" in rest) if _ERROR.search(rest) else "")

    def headings(self, texts: Sequence[str], cells: Sequence[Sequence[str]]) -> list[Heading]:
        if {self.heading(text).quantity for text in texts} & {"frequency_hz", "damping_per_s", "decay_time_ms"}:
            return WithErrors(MEASURED, self.renames).headings(texts, cells)
        return super().headings(texts, cells)
