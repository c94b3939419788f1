"""A finished comparison as a table, as notes, as a summary and as a record."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import combinations
from typing import Any

import numpy as np
import pandas as pd

from ..errors import InputError
from ..io.measurements import Observations
from ..io.overview import with_error
from ..io.tables import in_words
from ..parameters import STATE, TEMPERATURES, THERMOMETERS, Parameters, scattering_length, too_many, trap_text
from ..trap.units import trap_units
from .calibration import Calibration
from .covariance import Covariance
from .entries import Entry
from .theory import Prediction, Theory, scaled

QUANTITIES = {"frequency": "hz", "damping": "per_s"}
_NO_BAR = "the {} lacks an error bar, so it has no residual and no part in chi-squared"
_IMPLIED = "the temperature is the one that the damping rate implies, so that rate tests nothing"
_CURVE = 41  # the temperatures of a smooth band


def _mode_text(mode: tuple[int, ...] | str) -> str:
    return mode if isinstance(mode, str) else f"({','.join(map(str, mode))})"


def _spread(ratios: Sequence[float]) -> str:
    middle = f"{np.median(ratios):.2f} times"
    return middle if len(ratios) == 1 else f"{middle} (from {min(ratios):.2f} to {max(ratios):.2f})"


def _theory_name(name: str) -> str:
    return name.removesuffix("_nk") + "_theory" + "_nk" * name.endswith("_nk")


class Report:
    """The ``predictions`` for the entries of a ``theory``, after any ``calibration``."""

    def __init__(self, theory: Theory, predictions: Sequence[Prediction], calibration: Calibration | None) -> None:
        self._theory = theory
        self._calibration = calibration
        self._pairs = list(zip(theory.entries, predictions, strict=True))
        self._factors = calibration.factors if calibration else {}
        covariance = Covariance(theory.entries, predictions)
        self._residuals = covariance.residuals
        self.chi_squared = covariance.chi_squared
        self._points = int(covariance.counted.sum())
        self.freedom = max(self._points - sum(factor != 1 for factor in self._factors.values()), 0)
        self._setups: dict[Any, list[tuple[Entry, Prediction]]] = defaultdict(list)
        for entry, found in self._pairs:
            if found.columns:
                self._setups[theory.ladder(entry.setup)].append((entry, found))
        self._second = {entry: self._second_thermometer(entry) for entry, found in self._pairs if found.columns}

    def _second_thermometer(self, entry: Entry) -> tuple[str, float]:
        """Return two conditions that a row has besides the temperature in use, and the temperature that they imply."""
        others = scaled({n: x for n, x in (entry.used | entry.spare).items() if n not in TEMPERATURES}, self._factors)
        for pair in combinations(others, 2) if entry.used.keys() & set(TEMPERATURES) else ():
            if not too_many(conditions := {name: others[name] for name in pair}):
                with suppress(InputError):
                    Parameters(**conditions)
                    state = self._theory.state(entry.setup, conditions, self._factors.get("trap", 1.0))
                    return " and ".join(pair), state["temperature_nk"]
        return "", np.nan

    def _row(self, entry: Entry, found: Prediction, misses: Sequence[float]) -> dict[str, Any]:
        row: dict[str, Any] = {}
        numbers = zip(entry.measured, entry.facing(found.values), found.values, found.errors, misses, strict=True)
        for (name, unit), five in zip(QUANTITIES.items(), numbers, strict=True):
            ends = unit, f"error_{unit}", f"theory_{unit}", f"theory_error_{unit}", "residual"
            row |= {f"{name}_{end}": value for end, value in zip(ends, five, strict=True)}
        row |= {_theory_name(name): found.state.get(name, np.nan) for name in STATE}
        implied = found.implied if entry.lacks_temperature else (self._second.get(entry, ("", np.nan))[1], np.nan)
        row |= {"temperature_implied_nk": implied[0], "temperature_implied_error_nk": implied[1]}
        hertz = trap_units(entry.setup).energy_hz * self._factors.get("trap", 1)
        row["frequency_bogoliubov_hz"] = hertz * found.columns.get("epsilon", np.nan)
        row["collision_ratio"] = found.columns.get("collision_ratio", np.nan)
        doubts = [found.problem, *found.doubts]
        used = " and ".join([*entry.used, *["damping_per_s"] * entry.lacks_temperature])
        return row | {"used": used if found.columns else "", "notes": " | ".join(dict.fromkeys(filter(None, doubts)))}

    def frame(self, table: Observations) -> pd.DataFrame:
        """Return the table's conditions, then the comparison, then the table's other columns."""
        rows = pd.DataFrame([self._row(*pair, x) for pair, x in zip(self._pairs, self._residuals, strict=True)])
        stated = {"row": table.numbers, "mode": [_mode_text(entry.setup.mode) for entry, _ in self._pairs]}
        replaced = (*rows, "parity", "mode_name", "energy_error", "damping_error")
        stated |= {name: x for name, x in table.columns.items() if name != "n" and not name.startswith(replaced)}
        taken = {*stated, *rows, "format_version"}
        remarks = {name + " (yours)" * (name in taken): cells for name, cells in table.remarks.items()}
        return pd.concat([pd.DataFrame(stated), rows, pd.DataFrame(remarks)], axis=1)

    def _disagreements(self) -> Iterator[str]:
        """Say which conditions were used, where the rows give too many or do not all give the same."""
        groups = defaultdict(list)
        for entry, found in self._pairs:
            if found.columns and not entry.lacks_temperature:
                groups[" and ".join(entry.used)].append((entry, found))
        for used, pairs in groups.items():
            ratios = defaultdict(list)
            sentences = []
            for entry, found in pairs:
                for name, value in scaled(entry.spare, self._factors).items():
                    ratios[f"the table's {name} is {{}} what they give"].append((value, found.state[name]))
                pair, nanokelvin = self._second[entry]
                if pair:
                    text = f"{pair} imply a temperature {{}} the one in use"
                    ratios[text].append((nanokelvin, found.state["temperature_nk"]))
            for text, values in ratios.items():
                if finite := [top / bottom for top, bottom in values if bottom]:
                    sentences.append(text.format(_spread(finite)))
            if sentences or len(groups) > 1:
                rows = in_words([entry.number for entry, _ in pairs])
                yield "; ".join([f"in {rows}, {used} were used", *sentences, "the option use chooses others"])

    def _about_rows(self) -> Iterator[str]:
        """Name the rows that lack a theory or a residual, or are in doubt, and say why."""
        failed = defaultdict(list)
        rows = defaultdict(list)
        for (entry, found), misses in zip(self._pairs, self._residuals, strict=True):
            if found.problem:
                failed[re.sub(r"\d[\d.e+-]*", "", found.problem)].append((entry.number, found.problem))
                continue
            barless = np.isfinite(entry.measured) & np.isnan(misses) & [True, not entry.lacks_temperature]
            remarks = [_NO_BAR.format(name) for name, lacks in zip(QUANTITIES, barless, strict=True) if lacks]
            remarks += ["nothing was measured"] * bool(np.isnan(entry.measured).all())
            for remark in filter(None, [*remarks, _IMPLIED * entry.lacks_temperature, *found.doubts]):
                rows[remark].append(entry.number)
        for alike in failed.values():  # their reasons differ in numbers alone
            (first, reason) = alike[0]
            numbers = [number for number, _ in alike]
            example = "because" if all(reason == other for _, other in alike) else f"as in row {first}, where"
            yield f"in {in_words(numbers)}, there is no theory, {example} {reason}"
        yield from (f"in {in_words(numbers)}, {remark}" for remark, numbers in rows.items())

    def notes(self) -> Iterator[str]:
        """Yield all that the reader of this comparison must know."""
        yield from self._about_rows()
        yield from self._disagreements()
        for name, reason in self._calibration.failed.items() if self._calibration else ():
            yield f"the data cannot fix the factor on {name}, since {reason}; the stated values are kept"

    def _factor(self, name: str) -> tuple[float, float, float] | tuple[None, None, None]:
        """Return a factor, its error and the statistical part of that, if the data fix it."""
        if self._calibration is None or name in self._calibration.failed:
            return None, None, None
        k = list(self._factors).index(name)
        factor = self._factors[name]
        both = self._calibration.covariance, self._calibration.statistical
        whole, statistical = (factor * float(np.sqrt(covariance[k, k])) for covariance in both)
        return factor, whole, statistical

    def correlation(self) -> pd.DataFrame:
        """Return the correlation of the factors' errors."""
        covariance = self._calibration.covariance if self._calibration else np.zeros((0, 0))
        sigma = np.sqrt(np.where(np.diag(covariance) > 0, np.diag(covariance), np.nan))
        return pd.DataFrame(covariance / np.outer(sigma, sigma), list(self._factors), list(self._factors))

    def record(self) -> dict[str, Any]:
        """Return the outcome, and all that is needed to compute it again, in what JSON can hold."""
        setups = []
        for ladder, pairs in self._setups.items():
            values = {name: x for name, x in self._theory.settings[ladder].to_dict().items() if name not in STATE}
            setups.append({"rows": [entry.number for entry, _ in pairs], "condensates": ladder.nodes, **values})
        correlation = self.correlation()
        return {
            "chi_squared": self.chi_squared if self._points else None,
            "degrees_of_freedom": self.freedom,
            "calibration": {name: self._factor(name) for name in self._factors},
            "correlation": correlation.astype(object).where(correlation.notna(), None).to_dict(),
            "factors_in_use": self._factors,
            "setups": setups,
        }

    def summary(self) -> Iterator[str]:
        """Yield a few sentences on what was computed, and on the outcome."""
        for ladder, pairs in list(self._setups.items())[:8]:
            asked = self._theory.settings[ladder]
            count = len(ladder.nodes)
            rows = in_words([entry.number for entry, _ in pairs])
            yield (
                f"In {rows}: mode {_mode_text(asked.mode)} of {asked.species} in {trap_text(asked)}, "
                f"with theory {asked.theory} and a scattering length of {scattering_length(asked):g} Bohr radii, "
                f"driven for {asked.t_drive_ms:.4g} ms and observed until {asked.t_obs_ms:.4g} "
                f"ms, by method {asked.method}{' with collisions' * asked.collisions} "
                f"from {count} condensate{'s' * (count > 1)}."
            )
        yield f"{sum(not found.problem for _, found in self._pairs)} of {len(self._pairs)} rows have a theory."
        if self._points:
            degrees = f"{self.freedom} degree{'s' * (self.freedom != 1)}"
            yield f"Chi-squared is {self.chi_squared:.1f} for {degrees} of freedom."
        for name in self._factors:
            factor, error, statistical = self._factor(name)
            if factor is None or error is None:
                yield f"The data cannot fix the factor on {name}."
            else:
                yield (
                    f"The factor on {name} is {with_error(factor, error)}, or ± {statistical:.2g} without the "
                    "numerical error."
                )
        for first, second in combinations(self._factors, 2):
            if np.isfinite(value := self.correlation().loc[first, second]):
                yield f"The factors on {first} and {second} have the correlation {value:.3f}."

    def _curve(self, pairs: Sequence[tuple[Entry, Prediction]]) -> list[Prediction]:
        """Return the theory between the rows of a setup, if they differ in temperature alone and that is quick."""
        setup = pairs[0][0].setup
        states = [found.state for _, found in pairs]
        sizes = {tuple((n, x) for n, x in entry.used.items() if n not in THERMOMETERS) for entry, _ in pairs}
        if len(sizes) > 1 or len(size := dict(sizes.pop())) > 1:
            return []
        if "atoms" in size and not self._theory.ladder(setup).is_smooth:
            return []
        low, high = (extreme(state["temperature_nk"] for state in states) for extreme in (min, max))
        gases = [
            scaled(size, self._factors) | {"temperature_nk": x}
            for x in np.linspace(low, high, _CURVE * (low < high)).tolist()
        ]
        return self._theory.evaluate([(setup, gas) for gas in gases], self._factors.get("trap", 1.0))

    def drawn(self) -> pd.DataFrame:
        """Return what the figure needs: the rows, and the theory between them with NaN for ``row``."""
        records = []
        for (entry, found), misses in zip(self._pairs, self._residuals, strict=True):
            stated = scaled(entry.used, self._factors)
            records.append(self._drawn(entry.setup, stated | found.state, found) | {"row": entry.number})
            records[-1] |= {"thermometer": next((name for name in stated if name in THERMOMETERS), "")}
            records[-1] |= {f"{name}_error": error for name, error in scaled(entry.errors, self._factors).items()}
            for k, name in enumerate(QUANTITIES):
                records[-1] |= {name: entry.measured[k], f"{name}_residual": misses[k]}
                records[-1] |= {f"{name}_low": entry.bars[k, 0], f"{name}_high": entry.bars[k, 1]}
        for pairs in self._setups.values():
            known = sorted((found.state["temperature_nk"], *np.linalg.norm(found.shifts, axis=0)) for _, found in pairs)
            places, *spreads = np.transpose(known)
            for found in filter(lambda found: found.columns, self._curve(pairs)):
                shifts = np.array([[np.interp(found.state["temperature_nk"], places, x) for x in spreads]])
                records.append(self._drawn(pairs[0][0].setup, found.state, replace(found, shifts=shifts)))
        return pd.DataFrame(records)

    def _drawn(self, setup: Parameters, state: dict[str, float], found: Prediction) -> dict[str, Any]:
        record = setup.to_dict() | dict.fromkeys(STATE, np.nan) | state | {"mode": _mode_text(setup.mode)}
        for k, name in enumerate(QUANTITIES):
            record |= {f"{name}_theory": found.values[k], f"{name}_band": found.errors[k]}
        return record
