import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import sobplib
from sobplib import InputError, Parameters
from sobplib.parameters import NAMES
from sobplib.trap.units import trap_units


@pytest.mark.parametrize(
    ("name", "spellings", "value"),
    [
        ("n0", ["6e3", "6000", " 6000.0 ", 6e3, np.int64(6000)], 6000),
        ("mode", ["2,0,1", "[2,0,1]", "(2, 0, 1)", "2 0 1", [2, 0, 1], np.array([2, 0, 1])], (2, 0, 1)),
        ("species", ["87Rb", "rb87", "Rb-87", "RB87", "⁸⁷Rb"], "Rb87"),
        ("temperature_nk", ["0,100", "[0, 1e2]", [0, "100"], np.array([0.0, 100.0]), pd.DataFrame([0, 100])], (0, 100)),
        ("semiclassical", ["true", "True", True, 1, "yes"], True),
        ("mode", ["radial_breathing", "Radial breathing", " RADIAL-BREATHING"], "radial_breathing"),
        ("gamma", ["auto", " Auto"], "auto"),
        ("seed", [7, "7", 7.0, np.int64(7)], 7),
        ("e_cut", [None, "", "None"], None),
    ],
)
def test_spellings(name, spellings, value):
    assert [getattr(Parameters(**{name: spelling}), name) for spelling in spellings] == [value] * len(spellings)


def test_one_kind_of_temperature_replaces_the_other():
    changed = Parameters(temperature_nk=100).replace(reduced_temperature=0.5)
    assert (changed.temperature_nk, changed.reduced_temperature) == (None, (0.5,))


def test_one_kind_of_atom_number_replaces_the_other():
    counted = Parameters(n0=100).replace(atoms=1e4)
    assert (counted.n0, counted.atoms) == (None, 1e4)
    assert counted.replace(n0=100) == Parameters(n0=100)
    assert counted.replace(atoms=None) == Parameters()


@given(st.floats(1, 1e12), st.sampled_from(["{!r}", " {!r} ", "{:.17e}", "+{:.17E}"]))
def test_a_number_survives_as_text(number, form):
    assert Parameters(n0=form.format(number)).n0 == number


@given(
    st.tuples(st.integers(-99, 99), st.integers(0, 1), st.integers(1, 99)),
    st.sampled_from(["{},{},{}", "[{}, {}, {}]", "({},{},{})", "{} {} {}"]),
)
def test_a_mode_survives_as_text(label, form):
    assert Parameters(mode=form.format(*label)).mode == label


anything = st.none() | st.booleans() | st.integers() | st.floats() | st.text() | st.text("0123456789.,e-[]() ")


@given(st.sampled_from(NAMES), anything | st.lists(anything, max_size=4))
def test_any_value_is_parsed_for_good_or_refused_by_name(name, value):
    try:
        parsed = Parameters(**{name: value})
    except InputError as error:
        assert name in str(error)
    else:
        assert Parameters(**parsed.to_dict()) == parsed


@pytest.mark.parametrize("value", [pd.DataFrame([[1, 2], [3, 4]]), {0: 50}, b"50"], ids=["table", "dict", "bytes"])
def test_what_only_looks_like_a_list_is_refused(value):
    with pytest.raises(InputError, match="temperature_nk must be"):
        Parameters(temperature_nk=value)


@pytest.mark.parametrize("species", ["H1", "He4", "K39", "Rb85", "Sr84", "Cs133", "Yb174"])
def test_any_boson_has_its_own_mass(species):
    number, rubidium = int(species.lstrip("HeKRbSrCsY")), trap_units(Parameters())
    units = trap_units(Parameters(species=species, a_bohr=50))
    assert (rubidium.length_um / units.length_um) ** 2 == pytest.approx(number / 87, rel=0.01)


@pytest.mark.parametrize("species", ["H2", "He3", "Li6", "K40", "Sr87", "Yb171"])
def test_a_fermion_is_refused_as_one(species):
    with pytest.raises(InputError, match="is a fermion"):
        Parameters(species=species, a_bohr=50)


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"a_bohr": 5.3e-9}, "a_bohr = 5.3e-09 is next to nothing in Bohr radii"),
        ({"temperature_nk": 3e-8}, "next to nothing in nK"),
        ({"species": "Dy164", "a_bohr": 90}, "force between dipoles"),
    ],
)
def test_a_doubtful_input_is_warned_of_once_and_kept(given, message):
    with pytest.warns(sobplib.AccuracyWarning) as caught:
        results = sobplib.run(theory="paper", **{"e_cut": 6, "n0": 500, "temperature_nk": 50} | given)
    assert sum(message in str(warning.message) for warning in caught) == 1
    assert any(message in note for note in results.notes)


def test_the_trap_units_against_their_definitions():
    units = trap_units(Parameters(nu_r_hz=100, mass_u=100, a_bohr=100, n0=1000))
    assert (units.rate_per_s, units.time_ms, units.energy_hz) == pytest.approx((628.319, 1.59155, 100), rel=1e-5)
    assert (units.length_um, units.energy_nk) == pytest.approx((1.00536, 4.79924), rel=1e-5)
    assert units.g == pytest.approx(4 * np.pi * 1000 * 100 * 5.29177e-5 / 1.00536, rel=1e-5)


def test_beside_a_condensate_atoms_stands_for_the_temperature():
    pair = Parameters(temperature_nk=50).replace(n0=100, atoms=300)
    assert (pair.n0, pair.atoms, pair.temperature_nk) == (100, 300, None)
    assert pair.replace(atoms=400) == Parameters(n0=100, atoms=400)
    assert pair.replace(chemical_potential_nk=30) == Parameters(chemical_potential_nk=30, atoms=300)
    assert pair.replace(condensate_fraction=0.5) == Parameters(n0=100, condensate_fraction=0.5)
