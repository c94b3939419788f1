"""The atoms: any bosonic isotope, with its mass from the `periodictable` package."""

import re
import unicodedata
from typing import Any

from ..errors import InputError

# In Bohr radii. They depend on the spin state and the magnetic field, so these are only defaults.
SCATTERING_LENGTHS = {
    "Rb87": 100.4,  # |F = 1, m_F = -1>: Egorov et al. (2013)
    "Na23": 54.54,  # |F = 1, m_F = -1>: Knoop et al. (2011)
    "Li7": -27.3,  # |F = 2, m_F = 2>: Abraham et al. (1995)
}
IN_THE_PAPER = {"Rb87": 110.0}  # the value that it takes for JILA's experiment
MAGNETIC = ("Cr", "Eu", "Dy", "Ho", "Er", "Tm")  # elements whose dipoles can rival the contact force


def _element(symbol: str) -> Any:
    import periodictable

    return next((element for element in periodictable.elements if element.symbol == symbol), None)


def split_species(species: str) -> tuple[str, int]:
    """Return the element and the mass number of a name such as Rb87."""
    symbol = species.rstrip("0123456789")
    return symbol, int(species.removeprefix(symbol) or 0)


def isotope_named(name: str, value: Any) -> str:
    """Return the standard spelling of a bosonic isotope, such as Rb87 for 87Rb."""
    text = re.sub(r"[\s_^-]", "", unicodedata.normalize("NFKC", str(value)))
    text = re.sub(r"^([0-9]+)([A-Za-z]+)$", r"\2\1", text).capitalize()
    symbol, number = split_species(text) if re.fullmatch("[A-Z][a-z]?[0-9]{0,3}", text) else ("", 0)
    if (element := _element(symbol)) is None:
        raise InputError(f"{name} must be an isotope such as Rb87 or K39, not {value!r}; or set mass_u and a_bohr")
    bosons = [a for a in element.isotopes if (a - element.number) % 2 == 0]  # a neutral atom's neutrons decide
    natural = ", ".join(f"{symbol}{a}" for a in bosons if element[a].abundance)
    cure = f"the natural bosons of {symbol} are {natural}" if natural else "give a boson, such as Rb87"
    if number not in element.isotopes:
        raise InputError(f"{name} {value!r} is no known isotope; {cure}")
    if number not in bosons:
        raise InputError(f"{name} {symbol}{number} is a fermion, and this theory is for bosons; {cure}")
    return f"{symbol}{number}"


def mass_of(species: str) -> float:
    """Return an isotope's mass in atomic mass units."""
    symbol, number = split_species(species)
    return _element(symbol)[number].mass
