import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from sobplib import InputError, Parameters
from sobplib.inputs.parameters import NAMES


@pytest.mark.parametrize(
    ("name", "spellings", "value"),
    [
        ("n0", ["6e3", "6000", " 6000.0 ", 6e3, np.int64(6000)], 6000),
        ("mode", ["2,0,1", "[2,0,1]", "(2, 0, 1)", "2 0 1", [2, 0, 1], np.array([2, 0, 1])], (2, 0, 1)),
        ("species", ["87Rb", "rb87", "Rb-87", "RB87"], "Rb87"),
        ("temperature_nk", ["0,100", "[0, 1e2]", [0, "100"], np.array([0.0, 100.0])], (0, 100)),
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
