# ---
# jupyter:
#   jupytext:
#     cell_metadata_filter: tags,mystnb,-all
#     formats: ipynb,py:percent
#     notebook_metadata_filter: -jupytext.text_representation
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # The thermal cloud
#
# Where are the atoms that are not in the condensate, and what do they do to it? We fill the quasiparticles at a given
# temperature, add those too energetic to list, and watch the condensate give way. This is section III and appendix B of
# the paper. It runs in about ten seconds.

# %% mystnb={"code_prompt_hide": "Hide", "code_prompt_show": "Show the parameters"} tags=["parameters", "hide-input"]
species = "Rb87"
mass_u = None
a_bohr = None
nu_r_hz = 129
nu_z_hz = 365
n0 = 6000
temperature_nk = None
reduced_temperature = None
resolution = "quick"
e_cut = None
e_margin = None
output_dir = None

# %%
import numpy as np

import sobplib
from sobplib import plots
from sobplib.chapter import Chapter

chapter = Chapter("thermal_cloud", globals(), temperatures=[0, 0.3, 0.6, 0.9], method="quantum")
calculation = chapter.calculation.replace(semiclassical=True)
condensate, atoms = calculation.condensate, calculation.parameters.n0
clouds = sorted(calculation.clouds(), key=lambda cloud: cloud.kt)

# %% [markdown]
# ## Filling the modes
#
# Each mode holds
#
# $$
# N_i = \frac{1}{(1 + 1/N_0)\,e^{\epsilon_i/k_BT} - 1}
# $$
#
# quasiparticles, and adds $N_iu_i^2 + (N_i + 1)v_i^2$ to the density $\tilde n$. The last term remains at $T = 0$:
# interactions alone push some atoms out of the condensate. Here is the share of one block, at our highest temperature.

# %%
hot, block = clouds[-1], calculation.block(2, 0).below(calculation.e_cut)
filled = sobplib.occupation(block.energies, hot.kt, atoms)
u, v = (block.s + block.d) / 2, (block.s - block.d) / 2
in_block = filled @ (u**2).sum(axis=0) + (filled + 1) @ (v**2).sum(axis=0)
chapter.say(
    f"At t = {hot.reduced_temperature:.2f} the lowest mode of block (2, 0) holds {filled[0]:.1f} quasiparticles, and "
    f"the block {in_block:.0f} atoms. The whole cloud has {hot.atoms - atoms:,.0f}."
)

# %% [markdown]
# ## Density and pair correlation
#
# The same modes give the anomalous average $\tilde m = \sum_i (2N_i + 1)u_iv_i$. That sum grows without bound with the
# cutoff $E_{cut}$, because it counts again the scattering of two atoms in vacuum, which the measured $a$ already
# includes. Taking that part out leaves
#
# $$
# \tilde m^R = \tilde m + \frac{g\phi^2}{2\pi^2}\sqrt{2E_{cut}} .
# $$
#
# We draw both fields along the radius, in the row of the grid that is nearest to $z = 0$.

# %%
r, edge = condensate.grid.r, 2 * np.sqrt(2 * condensate.lambda_0)
figure, (left, right) = plots.panels(1, 2, x=r"$r/\ell$", y=[r"density $\tilde n\,\ell^3$", r"$\tilde m^R \ell^3$"])
for cloud in clouds:
    left.plot(r[r < edge], cloud.density[0, r < edge], label=f"t = {cloud.reduced_temperature:.2f}")
    right.plot(r[r < edge], cloud.anomalous_average[0, r < edge])
right.legend(*left.get_legend_handles_labels())
chapter.show(figure, "fields", "The cloud's density and its anomalous average along the radius, at each temperature.")

# %% [markdown]
# A repulsive condensate pushes a warm cloud out of the centre, so $\tilde n$ peaks at its surface. The anomalous
# average needs both $u$ and $v$, and lives only inside it. There it is comparable to $\tilde n$, so it cannot be
# dropped.
#
# ## The condensate gives way
#
# The cloud presses on the condensate with a force $F = U_0(2\tilde n + \tilde m^R)\phi - f$. Each mode of block
# $(0, 0)$ yields like a spring, and the wave function changes by
#
# $$
# \Phi_2 = -\sum_j \frac{s_j}{\epsilon_j}\int s_j F .
# $$

# %%
x = np.linspace(0, edge, 200)
figure, ax = plots.panels(x=r"$r/\ell$", y=r"$\Phi_2/\phi(0)$")
for cloud in clouds:
    change = condensate.basis.evaluate(cloud.shape_change, x, 0)[0] / np.sqrt(condensate.peak_density)
    ax.plot(x, change, label=rf"t = {cloud.reduced_temperature:.2f}, $\lambda_2$ = {cloud.lambda_2:.2f}")
ax.legend()
chapter.show(figure, "shape", "The change in the condensate's wave function along the radius, at each temperature.")

# %% [markdown]
# The legend gives $\lambda_2$, the change in the eigenvalue. In the JILA trap the warm shell squeezes the condensate
# inwards, and the correction changes sign from what it is at $T = 0$.
#
# ## The semi-classical tail
#
# A hot cloud has many atoms above any cutoff that we can afford. Their wavelengths are short, so each sees a locally
# uniform gas, with
#
# $$
# \epsilon^2 = \left(\tfrac12k^2 + V - \lambda_0 + 2g\phi^2\right)^2 - \left(g\phi^2\right)^2 ,
# $$
#
# and their sum becomes an integral over $k$. If that is right, the total will not depend on where the modes end and the
# integral begins.

# %%
cutoffs = np.unique(np.maximum(calculation.e_cut * np.array([1 / 6, 1 / 3, 2 / 3, 1]), 4).round(6))
hot_nk = hot.kt * calculation.units.energy_nk
with_tail, without = (
    [calculation.replace(e_cut=cutoff, semiclassical=tail).cloud(temperature_nk=hot_nk) for cutoff in cutoffs]
    for tail in (True, False)
)

figure, ax = plots.panels(x=r"$E_{cut}/\hbar\omega_r$", y=r"peak of $\tilde n\,\ell^3$")
ax.plot(cutoffs, [cloud.density.max() for cloud in with_tail], marker="o", label="modes and tail")
ax.plot(cutoffs, [cloud.density.max() for cloud in without], marker="s", label="modes alone")
ax.legend(title=f"t = {hot.reduced_temperature:.2f}")
chapter.show(figure, "tail", "The cloud's peak density against the cutoff, with and without the semi-classical tail.")

# %% [markdown]
# The total number $N = N_0 + \int\tilde n$ always includes the tail. It gives the reduced temperature,
# $t = k_BT\,[\zeta(3)/\kappa N]^{1/3}$, against which experiments are reported.

# %%
rows = [(c.reduced_temperature, c.kt * calculation.units.energy_nk, round(c.atoms), atoms / c.atoms) for c in clouds]
chapter.table([dict(zip(["t", "T (nK)", "N", "N₀/N"], row, strict=True)) for row in rows], "atoms")

# %% [markdown]
# ## Exercises
#
# **1.** An ideal gas has $N_0/N = 1 - t^3$. Does ours have more atoms in the condensate, or fewer?

# %% mystnb={"code_prompt_hide": "Hide", "code_prompt_show": "Show a solution"} tags=["hide-cell"]
t = np.linspace(0, 0.95, 20)
figure, ax = plots.panels(x=plots.TEMPERATURE, y="$N_0/N$")
ax.plot(t, [atoms / calculation.cloud(reduced_temperature=value).atoms for value in t], label="this gas")
ax.plot(t, 1 - t**3, label="large ideal gas")
ax.legend()
chapter.show(figure, "fraction", "The condensate fraction against temperature, beside that of an ideal gas.")
chapter.say("Repulsion and the zero-point energy both raise λ₀, and so make more room in the cloud: fewer remain.")

# %% [markdown]
# **2.** At $T = 0$, a uniform gas has $\tilde n/n = (8/3\sqrt\pi)\sqrt{n|a|^3}$. Compare this with the centre of the
# trap.

# %% mystnb={"code_prompt_hide": "Hide", "code_prompt_show": "Show a solution"} tags=["hide-cell"]
density = atoms * condensate.peak_density
uniform = 8 / (3 * np.sqrt(np.pi)) * np.sqrt(density * abs(condensate.g / (4 * np.pi * atoms)) ** 3)
trapped = calculation.cloud(temperature_nk=0).density[0, 0] / density
chapter.say(f"The uniform gas gives {uniform:.2%}, and the trapped one {trapped:.2%}.")

# %% [markdown]
# ## Check against the paper

# %% tags=["hide-input"]
at_300 = calculation.cloud(temperature_nk=300).reduced_temperature
spread = np.ptp([cloud.atoms for cloud in with_tail]) / with_tail[-1].atoms
chapter.check(
    [
        ("300 nK is t ≈ 0.88", f"{at_300:.3f}", abs(at_300 - 0.88) < 0.01),
        (
            "with the tail, a cutoff of order 10 is enough in equilibrium",
            f"N varies by {spread:.2%} from {cutoffs[0]:.0f} to {cutoffs[-1]:.0f}",
            spread < 0.01,
        ),
    ]
)
