"""The amplitude that a pulse leaves in a mode, against the frequency of the drive.

    b(omega_d) = (i/2 pi) exp(i omega_d t_d) integral over omega of exp(-i z t_d) W(z) R(z)

This is the signal of equation (5) of `fitting` at the end of the pulse, so it does not depend on gamma. For a pulse
that outlasts the mode, it tends to i R(omega_d) on the real axis.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from scipy.interpolate import CubicSpline

from ..errors import InputError, warn
from ..io.overview import aligned, with_error
from ..kinds import Number, Numbers
from ..numerics.arrays import Array
from ..numerics.machine import numerics
from ..parameters import Parameters
from .calculation import Calculation, as_asked
from .gas import Line, make_gas
from .table import where_they_hold

_SCAN = np.linspace(-2, 2, 161)  # across a line, in full widths


@dataclass(frozen=True, eq=False)
class Resonance:
    """A mode's answer to a pulse at each frequency and temperature. ``print`` gives the centres and the widths.

    Attributes
    ----------
    amplitude, phase : at the end of the pulse, as ``[temperature, drive_hz]``. The amplitude is 1 for an undamped mode
        that is driven at its own frequency, with no cloud. The phase is the lag behind the force, in pi.
    centre_hz, width_hz : where the squared amplitude peaks, and its full width at half that height.
    """

    temperature_nk: Array
    drive_hz: Array
    amplitude: Array
    phase: Array
    centre_hz: Array
    centre_error_hz: Array
    width_hz: Array
    width_error_hz: Array
    assumptions: list[str]
    notes: list[str]

    def __str__(self) -> str:
        centres = map(with_error, self.centre_hz, self.centre_error_hz)
        widths = map(with_error, self.width_hz, self.width_error_hz)
        rows = zip(map("{:.1f}".format, self.temperature_nk), centres, widths, strict=True)
        return "\n".join([*self.assumptions, aligned([("T (nK)", "centre (Hz)", "full width (Hz)"), *rows])])

    def to_frame(self) -> pd.DataFrame:
        """Return a row for each temperature and frequency."""
        *names, _, _ = vars(self)
        columns = np.broadcast_arrays(*(np.c_[getattr(self, x)] if x != "drive_hz" else self.drive_hz for x in names))
        return pd.DataFrame(dict(zip(names, map(np.ravel, columns), strict=True)))

    def to_csv(self) -> str:
        """Return that table as text."""
        return self.to_frame().to_csv(index=False)


def _peak(line: Line, scan: Array) -> tuple[float, float]:
    """Return the centre and the full width of the squared amplitude, or NaN if the scan does not hold them."""
    power = CubicSpline(scan, np.abs(line.answer(scan)) ** 2, extrapolate=False)
    centre = max(power.derivative().roots(), key=power, default=np.nan)
    halves = power.solve(power(centre) / 2)
    return (centre, np.ptp(halves)) if power(scan[[0, -1]]).max() < power(centre) / 2 else (np.nan, np.nan)


def resonance(source: Calculation | Parameters | None = None, /, *, drive_hz: Any = None, **changes: Any) -> Resonance:
    """Compute the amplitude at the end of a pulse of ``t_drive_ms``, for each ``drive_hz`` and each temperature.

    The other parameters are those of `run`. Without ``drive_hz``, the frequencies cover every temperature's line.
    """
    given = None if drive_hz is None else np.array(Numbers(Number(above=0)).parse("drive_hz", drive_hz))
    asked = (as_asked(source) if isinstance(source, Calculation) else source or Parameters()).replace(**changes)
    pulse = float(Calculation(asked).parameters.t_drive_ms)
    if not pulse:
        raise InputError("a kick has no frequency to scan; set t_drive_ms to how long you shake the trap")
    with numerics():
        # The curve is the transform of a kick's signal over the time of the pulse, so it needs the same sums.
        gas = make_gas(asked.replace(t_drive_ms=0, t_obs_ms=1.01 * pulse))
        low, high = gas.band_hz
        if given is not None and not low <= given.min() <= given.max() <= high:
            raise InputError(f"drive_hz must lie between {low:.4g} and {high:.4g} for this mode")
        lines = gas.lines(pulse)
        scans = [
            np.unique(np.clip(line.frequency_hz + _SCAN * (line.width_hz + 1e3 / pulse), low, high)) for line in lines
        ]
        frequencies = np.linspace(min(map(min, scans)), max(map(max, scans)), len(_SCAN)) if given is None else given
        found = np.array([line.answer(frequencies) for line in lines])
        centre, width = np.transpose([_peak(line, scan) for line, scan in zip(lines, scans, strict=True)])
    temperatures = np.array([line.temperature_nk for line in lines])
    centre_error, width_error = np.transpose([line.errors_hz for line in lines])
    notes = where_they_hold([line.warnings for line in lines], [line.reduced_temperature for line in lines])
    for note in notes:
        warn(note)
    sentences = [*gas.assumptions[:2], f"The pulse lasts {pulse:.4g} ms."]
    lag = np.angle(found) / np.pi + 0.5
    return Resonance(
        temperatures, frequencies, abs(found), lag, centre, centre_error, width, width_error, sentences, notes
    )
