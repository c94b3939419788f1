"""A method turns the stages into the cloud and the response at one temperature, and knows its own error."""

from __future__ import annotations

from functools import cached_property

import numpy as np

from ..errors import InputError
from ..inputs.parameters import Parameters
from ..physics.cloud import Cloud, equilibrium_cloud, thermal_energy
from ..physics.fits import Fit, find_pole
from ..physics.oscillator import Array
from ..physics.response import Response, build_response
from .stages import Stages


class Quantum:
    """Sums over the modes up to a sharp cutoff."""

    def __init__(self, stages: Stages) -> None:
        self.stages, self.plan = stages, stages.plan

    def prepare(self) -> None:
        """Run the long stages."""
        _ = self._cold_steps

    def thermal_energies(self, parameters: Parameters) -> list[float]:
        """Return kT for each temperature in ``parameters``; by default t = 0, 0.1, ... 0.9."""
        if parameters.temperature_nk is not None:
            return [value / self.plan.units.energy_nk for value in parameters.temperature_nk]
        reduced = parameters.reduced_temperature or [i / 10 for i in range(10)]
        energies = [thermal_energy(self.stages.cloud_sums, self.plan.units.kappa, t, parameters.n0) for t in reduced]
        if np.inf in energies:
            raise InputError(f"reduced_temperature {max(reduced)} is too close to 1 to be reached; lower it")
        return energies

    def cloud(self, kt: float, halvings: int = 0) -> Cloud:
        """Return the cloud at ``kt``."""
        stages, asked = self.stages, self.plan.parameters
        return equilibrium_cloud(
            stages.condensate, stages.cloud_sums, stages.ground_block, kt, asked.n0, asked.semiclassical, halvings
        )

    def response(self, kt: float, halvings: int = 0) -> Response:
        """Return the response at ``kt``."""
        stages, plan = self.stages, self.plan
        parts = stages.condensate, stages.driven_block, stages.drive, self.cloud(kt, halvings), stages.pair_sums
        return build_response(*parts, plan.parameters.gamma, plan.finest_gamma)

    def _steps(self, response: Response, pole: Fit) -> Array:
        """Return ``[halving, quantity]``: how energy and damping moved over the last two doublings of the cutoff."""
        lower = [find_pole(self.response(response.cloud.kt, halvings)) for halvings in (1, 2)]
        return -np.diff([(fit.energy, fit.damping) for fit in (pole, *lower)], axis=0)

    @cached_property
    def _cold_steps(self) -> Array:
        cold = self.response(0.0)
        return self._steps(cold, find_pole(cold))

    def errors(self, response: Response, pole: Fit) -> tuple[float, float]:
        """Estimate the distance of the pole's energy and damping from their values at an infinite cutoff.

        The thermal and the zero-temperature parts count separately, since they often cancel in one step.
        Each also has a floor: its small parameter times powers of mu/e_cut, with mu the central mean field.
        The factors are empirical, set so that the estimate covers runs at much larger cutoffs. The highest
        powers matter below about 3 mu, where the steps say little because the sums have not begun to settle.
        """
        cloud, steps, cold_steps = response.cloud, self._steps(response, pole), self._cold_steps
        coupling = abs(self.stages.condensate.g)
        mean_field = coupling * self.stages.condensate.peak_density
        dilution = coupling * np.sqrt(mean_field / (4 * np.pi) ** 3) / cloud.n0  # sqrt(n a^3)
        ratio, epsilon = mean_field / self.plan.e_cut, self.stages.mode.energy
        last, earlier = np.abs(steps - cold_steps)
        thermal = 1.5 * np.fmax(last, earlier / 12) + [epsilon * cloud.validity * (ratio**2 + 8 * ratio**3), 0]
        cold = 2 * np.abs(cold_steps[0]) + epsilon * dilution * (np.array([np.sqrt(ratio) / 2, 0]) + ratio**2)
        energy, damping = thermal + cold
        return energy, damping + thermal[0] / 3  # a pole that moves reads Im Sigma somewhere else
