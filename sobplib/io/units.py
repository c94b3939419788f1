"""The units that a table may name, and one spelling for all the ways to write a name or a unit."""

import math
import re
import unicodedata
from functools import lru_cache

_NK_PER_HZ = 1e9 * 6.62607015e-34 / 1.380649e-23  # h over k_B, both exact in SI
_TRAP = {"omegar hbaromegar hbaromega nur hnur omegaperp hbaromegaperp trapunits": 1.0}
# For each unit of ours, the size of the others. A key lists the spellings of one unit, as `plain` gives them.
UNITS: dict[str, dict[str, float]] = {
    "nK": {"pk": 1e-3, "nk nanokelvin": 1, "uk muk microk microkelvin": 1e3, "mk": 1e6, "k kelvin": 1e9},
    "T_c": {"tc tc0 t0 reduced": 1},
    "Hz": {"hz hertz": 1, "khz kilohertz": 1e3, "radpers": 1 / math.tau},
    "rad/s": {"radpers pers": 1 / math.tau, "2pihz 2pixhz": 1, "2pikhz 2pixkhz": 1e3},
    "Hz or kHz": {"hz": 1, "khz": 1e3},
    "1/s": {"pers": 1, "perms": 1e3},
    "ms": {"us": 1e-3, "ms": 1, "s": 1e3},
    "µm": {"nm": 1e-3, "um micron": 1, "mm": 1e3, "m": 1e6},
    "Bohr radii": {"bohr bohrradii a0 ab": 1, "nm": 1 / 0.0529177210903},
    "1/µm³": {"perum3 um3 1um3": 1, "percm3 cm3 1cm3": 1e-12, "perm3 m3 1m3": 1e-18},
    "u": {"u amu da": 1},
    "ω_r": _TRAP,
    "ħω_r": _TRAP,
    "%": {"": 1, "percent": 0.01},
    "": {},
}
UNITS["nK or Hz"] = UNITS["nK"] | {unit: size * _NK_PER_HZ for unit, size in UNITS["Hz"].items()}
_ANY_UNIT = "|".join(unit for units in UNITS.values() for unit in units if unit).replace(" ", "|") + "|mhz|kg"
POWER = re.compile(r"(?<=[(\[/])\s*[x*·]?\s*(?:10\^\{?|1e)([+-]?\d{1,2})\b\}?(?: atoms)?")  # as in N0 (10^3)
_LETTERS = str.maketrans(
    {"ħ": "hbar", "ω": "omega", "ν": "nu", "γ": "gamma", "σ": " sigma ", "⊥": "perp", "−": "-"}
    | {"%": " (percent)", "×": "x", "π": "pi"}
)
_RESPELLINGS = {
    r"(?<![a-z])μ(?![a-z]| [ms]\b)": "mu",  # the letter alone
    "μ": "u",  # the prefix of a unit
    r"(?<![a-z])(m?)s(?:ec)?[\s^*{($]*-1[})]?": r" per\1s ",
    r"(?:(?<![a-z0-9])1\s*/\s*|/\s*|per[\s_]*)(m?)s(?:ec|econd)?\b": r" per\1s ",
    r"(?<=[ (\[])(in|units of) |[(\[]atoms[)\]]": "",
    r"\+/?-|±": " error ",
    "_": " ",
}


@lru_cache(4096)
def spelt(text: str) -> str:
    """Return a heading in lower case, with Greek letters and rates written out."""
    text = re.sub("(?<=10)[⁻⁰¹²³⁴-⁹]+", r"^\g<0>", text)
    text = unicodedata.normalize("NFKC", text).lower().translate(_LETTERS)
    for pattern, replacement in _RESPELLINGS.items():
        text = re.sub(pattern, replacement, text)
    return text


def plain(text: str) -> str:
    """Return a name or a unit without case, spaces and punctuation. A unit that is given twice counts once."""
    words = " ".join(re.findall(r"\w+", spelt(text)))
    return re.sub(r"\b(.{1,20}) \1$", r"\1", words).replace(" ", "")


def stem_of(heading: str) -> str:
    """Return the `plain` part of a heading that stands before any unit or bracket."""
    return plain(re.sub(rf"([(\[/]|\W({_ANY_UNIT})\b).*", "", spelt(heading)))


def is_unit(cell: str) -> bool:
    """Tell whether a cell holds nothing but a unit or a power of ten."""
    return bool(re.fullmatch(_ANY_UNIT, plain(cell)) or re.match(r"\W*x?10\^", spelt(cell)))


def is_value(cell: str) -> bool:
    """Tell whether a cell starts as a number or a formula does, and is no date and no unit such as 1/s."""
    return bool(re.match(r"=|(?!\d+([-./])\d+\1\d)[\[(+.-]*\d", cell)) and not is_unit(cell)


def split_unit(cell: str) -> tuple[str, str]:
    """Return what stands before a cell's unit, and the unit if it has one: 186.6 Hz gives 186.6 and Hz."""
    for end in re.finditer(r"(?<=[\d)\]])(?![\d.,)\]])(?=.{1,20}$)", cell):
        if re.fullmatch(_ANY_UNIT, plain(unit := cell[end.start() :])):
            return cell[: end.start()], unit
    return cell, ""
