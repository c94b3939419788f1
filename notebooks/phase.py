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
# # Together or against each other?
#
# Bijlsma, Al Khawaja and Stoof proposed that the $m = 0$ mode jumps because the condensate and the cloud switch from
# moving against each other to moving together (we take this from Morgan's account). Does the full theory agree? This is
# section IV E of the paper. It runs in about ten seconds.

# %% mystnb={"code_prompt_hide": "Hide", "code_prompt_show": "Show the parameters"} tags=["parameters", "hide-input"]
species = "Rb87"
mass_u = None
a_bohr = None
nu_r_hz = 129
nu_z_hz = 365
n0 = None  # 6000, unless atoms is given
atoms = None
temperature_nk = None
reduced_temperature = None
gamma = None  # 0.036, unless the mode is slow
t_drive_ms = None  # 14, unless the mode is slow
t_obs_ms = None  # 34, unless the mode is slow
method = "auto"
seed = 0
resolution = "quick"
e_cut = None
e_margin = None
semiclassical = False
output_dir = None

# %%
import numpy as np

import sobplib
from sobplib import plots
from sobplib.chapter import Chapter

chapter = Chapter("phase", globals(), temperatures=np.arange(19) / 20)
calculation = chapter.calculation

# %% [markdown]
# ## One number for each density
#
# Both densities oscillate, each with its own pattern in space. We project each on the shape of the mode, $\phi s_p$,
# which leaves two complex amplitudes at each frequency. Their relative phase, averaged within $\gamma$ of the fitted
# energy, is
#
# $$
# \theta = \arg\int_{E - \gamma}^{E + \gamma} d\omega\;\; \text{cloud}^*(\omega)\;\text{condensate}(\omega).
# $$
#
# Here it is by hand, for the $m = 0$ mode with the cloud undriven.

# %%
breathing = calculation.replace(mode="0,0,1")
response = breathing.response(reduced_temperature=0.6)
fit = sobplib.fit_ring_down(response, breathing.t_drive, breathing.t_obs, "g")
if not fit.problem:
    spectrum = response.spectrum(fit.energy + response.gamma * np.linspace(-1, 1, 201))
    by_hand = np.angle(np.sum(spectrum.g_cloud.conj() * spectrum.g_condensate)) / np.pi
    library = sobplib.relative_phase(response, fit.energy, "g")
    chapter.say(f"At t = 0.6 the phase is {by_hand:.3f} π by hand, and {library:.3f} π from the library.")

# %% [markdown]
# ## Against temperature
#
# A phase of 0 is motion together, and $\pi$ is motion against each other.

# %%
modes = {"$m = 0$": "0,0,1", "$m = 2$": "2,0,1", "axial dipole": "0,1,1"}
results = {name: sobplib.run(calculation, mode=label) for name, label in modes.items()}

figure, (left, right) = plots.panels(1, 2, x=plots.TEMPERATURE, y=r"relative phase $\theta/\pi$")
for name, result in results.items():
    table = result.to_frame().sort_values("reduced_temperature")
    left.plot(table.reduced_temperature, table.phase_g, marker=".", label=name)
    right.plot(table.reduced_temperature, table.phase_r, marker=".")
    chapter.keep(result, "mode_" + modes[name].replace(",", ""))
right.sharey(left)
left.set_title("$G$: cloud not driven")
right.set_title("$R$: cloud driven")
left.legend()
chapter.show(figure, "figure_11", "The relative phase of three modes against temperature, for G and for R.")

# %% [markdown]
# This is the paper's Fig. 11, with its two sets of curves side by side. In the cold, the few atoms outside the
# condensate simply follow it. A warm cloud has a motion of its own, and if only the condensate is driven, the two fall
# out of step.
#
# Driving the cloud changes that. In the JILA trap the $m = 0$ mode comes back into phase over the same temperatures at
# which its energy rises, as Bijlsma, Al Khawaja and Stoof proposed. The axial dipole never leaves it, as the Kohn
# theorem demands.
#
# ## Exercises
#
# **1.** Compute the phase of the *radial* dipole in $R$. The Kohn theorem says that both move together. Does it show 0?

# %% mystnb={"code_prompt_hide": "Hide", "code_prompt_show": "Show a solution"} tags=["hide-cell"]
radial = calculation.replace(mode="1,0,1")
table = sobplib.run(radial, reduced_temperature=[0.2, 0.4, 0.6, 0.8]).to_frame()
chapter.table(table[["reduced_temperature", "phase_r"]], "radial", digits=2)
chapter.say("If it goes to π, the fault is in the projection and not in the motion. The next exercise shows why.")

# %% [markdown]
# **2.** Shift both densities rigidly along $x$. The ratio of their projections is then
# $\int\partial_r\tilde n\,\partial_rn_0\big/\int(\partial_rn_0)^2$, with $n_0 = N_0\phi^2$. Compare it with the
# library's ratio, and explain its sign.

# %% mystnb={"code_prompt_hide": "Hide", "code_prompt_show": "Show a solution"} tags=["hide-cell"]
rows = []
for t in (0.2, 0.4, 0.6, 0.8):
    shifted, condensate = radial.response(reduced_temperature=t), radial.at(reduced_temperature=t).condensate
    grid = condensate.grid
    slope = np.gradient(shifted.cloud.n0 * condensate.phi**2, grid.r, axis=1)
    rigid = grid.integrate(slope * np.gradient(shifted.cloud.density, grid.r, axis=1)) / grid.integrate(slope**2)
    spectrum = shifted.spectrum(1.0, shifted.finest_gamma)
    rows.append({"t": t, "rigid shift": rigid, "library": (spectrum.r_cloud / spectrum.r_condensate).real})
chapter.table(rows, "rigid", digits=4)
chapter.say("A warm cloud has a dip where a repulsive condensate has its peak, so the two slopes have opposite signs.")

# %% [markdown]
# ## Check against the paper

# %% tags=["hide-input"]
zero, two, axial = results.values()
start = max(abs(result[name][0]) for result in results.values() for name in ("phase_g", "phase_r"))
top, end, locked = zero["phase_r"].max(), zero["phase_r"][-1], abs(axial["phase_r"]).max()
chapter.check(
    [
        ("all modes start in phase", f"within {start:.3f} π", start < 0.03),
        (
            "in G, m = 0 and m = 2 go out of phase",
            f"to {zero['phase_g'][-1]:.2f} π and {two['phase_g'][-1]:.2f} π",
            min(zero["phase_g"][-1], two["phase_g"][-1]) > 0.5,
        ),
        ("in R, m = 0 returns to in-phase", f"from {top:.2f} π to {end:.2f} π", top > 0.3 and abs(end) < 0.1),
        (
            "in R, m = 2 does so less strongly",
            f"from {two['phase_r'].max():.2f} π to {two['phase_r'][-1]:.2f} π",
            abs(end) < two["phase_r"][-1] < two["phase_r"].max(),
        ),
        ("in R, the axial dipole stays in phase", f"within {locked:.3f} π", locked < 0.03),
    ]
)
