import math

import pytest

from sobplib.physics.roots import root


@pytest.mark.parametrize(
    ("function", "exact", "most"),
    [
        (lambda x: math.exp(x) - 2, math.log(2), 12),
        (lambda x: (x - 0.3) ** 3, 0.3, 60),
        (lambda x: math.copysign(1, x - 0.7), 0.7, 60),
        (lambda x: -x, 0.0, 2),
    ],
    ids=["smooth", "flat", "step", "at an end"],
)
def test_a_root_is_found_in_few_steps(function, exact, most):
    calls = []
    assert root(lambda x: calls.append(x) or function(x), 0, 3, 1e-12) == pytest.approx(exact, abs=1e-12)
    assert len(calls) <= most


@pytest.mark.parametrize("value", [1.0, math.nan])
def test_no_change_of_sign_is_an_error(value):
    with pytest.raises(ValueError, match="no change of sign"):
        root(lambda _: value, 0, 1, 1e-9)
