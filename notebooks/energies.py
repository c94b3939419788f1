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
# # Energies and damping rates
#
# Does the theory solve the JILA puzzle? We follow both modes from $T = 0$ to near the transition, with nothing to
# adjust. This is section IV B of the paper. It runs in about ten seconds.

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
probe_width_um = None
gamma = None  # 0.036, unless the mode is slow
t_drive_ms = None  # 14, unless the mode is slow
t_obs_ms = None  # 34, unless the mode is slow
method = "auto"
seed = 0
resolution = "quick"
e_cut = None
e_margin = None
semiclassical = False
measurements = None
output_dir = None

# %%
import numpy as np

import sobplib
from sobplib import plots
from sobplib.chapter import Chapter

chapter = Chapter("energies", globals(), temperatures=np.arange(19) / 20)
calculation = chapter.calculation

# %% [markdown]
# One call gives a mode's pole and both ring-down fits at every temperature: the fit to $G$, with the cloud left
# undriven, and the fit to $R$, which is what the experiment did.

# %%
results = {m: sobplib.run(calculation, mode=(m, 0, 1)) for m in (0, 2)}
for m, result in results.items():
    chapter.keep(result, f"m{m}")


def two_modes(quantity, label):
    figure, axes = plots.panels(2, x=plots.TEMPERATURE, y=label)
    for ax, (m, result) in zip(axes, results.items(), strict=True):
        plots.draw_results(ax, result, quantity)
        plots.draw_measurements(ax, chapter.measurements, result, quantity)
        ax.set_title(f"$m = {m}$")
    plots.shared_legend(figure)
    return figure


# %% [markdown]
# ## Energies

# %%
chapter.show(two_modes("energy", plots.ENERGY), "figure_6", "The energies of both modes against temperature.")

# %% [markdown]
# This is the theory in the paper's Fig. 6. The bars on the pole are its `cutoff_error`.
#
# > **The measured points are not shown.** The paper draws the JILA data in this figure and the next, and we do not have
# > them. They are published in D. S. Jin and others, Phys. Rev. Lett. **78**, 764 (1997). To overlay those or your own,
# > set `measurements` to a CSV file with the columns `temperature`, `energy` and `damping`, and a column `m` if it
# > holds both modes.
#
# In the JILA trap the $m = 2$ mode falls, whichever way we extract it. So does the $m = 0$ mode, as long as the cloud
# is not driven: that is the answer of the earlier theories. With the cloud driven, it turns and climbs to $2\omega_r$.
# That is the behaviour that the experiment reported.
#
# ## Damping rates

# %%
chapter.show(two_modes("damping", plots.DAMPING), "figure_7", "The damping rates of both modes against temperature.")

# %% [markdown]
# This is the theory in Fig. 7, again without the measured points of Jin and others.
#
# The Landau processes grow with the cloud, and so does the damping. The exception is the fit to $R$ for $m = 0$. Once
# it follows the cloud's own breathing it finds less damping, because this theory has no collisions within the cloud.
#
# That fit can also come out slightly negative in the cold. $R$ has a small second peak at $2\omega_r$ even there, and
# the two beat within the time that we watch. Nothing is growing.
#
# ## Exercises
#
# **1.** What would a laboratory read at the highest temperature, in hertz and in milliseconds?

# %% mystnb={"code_prompt_hide": "Hide", "code_prompt_show": "Show a solution"} tags=["hide-cell"]
for m, result in results.items():
    row = result.to_frame().sort_values("temperature_nk").iloc[-1]
    lifetime = 1000 / row.damping_fit_r_per_s if row.damping_fit_r_per_s > 0 else np.inf
    chapter.say(f"m = {m} at {row.temperature_nk:.0f} nK: {row.frequency_fit_r_hz:.0f} Hz, lasting {lifetime:.0f} ms.")

# %% [markdown]
# **2.** The rise of the $m = 0$ mode depends on which of two peaks the fit follows. Watch for twice as long. What
# becomes of it?

# %% mystnb={"code_prompt_hide": "Hide", "code_prompt_show": "Show a solution"} tags=["hide-cell"]
longer = sobplib.run(calculation, mode="0,0,1", t_obs_ms=2 * results[0].parameters.t_obs_ms)
figure, ax = plots.panels(x=plots.TEMPERATURE, y=plots.ENERGY)
for result in (results[0], longer):
    table = result.to_frame().sort_values("reduced_temperature")
    ax.plot(table.reduced_temperature, table.energy_fit_r, marker="o", label=f"{result.parameters.t_obs_ms:g} ms")
ax.legend(title="observation ends at")
chapter.show(figure, "longer", "The fitted energy of the m = 0 mode for two lengths of observation.")
chapter.say("A longer watch tells the two apart. The fit follows one or the other, and a gradual rise becomes a jump.")

# %% [markdown]
# ## Check against the paper
#
# The arrows run through $t$ = 0, 0.6 and 0.9.

# %% tags=["hide-input"]
three = [0, 0.6, 0.8 if calculation.parameters.atoms else 0.9]
zero, two = (sobplib.run(calculation, mode=(m, 0, 1), reduced_temperature=three) for m in (0, 2))
cold = max(abs(result["energy_pole"][0] - result["epsilon"][0]) for result in (zero, two))


def course(values):
    return " → ".join(f"{value:z.3f}" for value in values)


rising, falling, lower = zero["energy_fit_r"], zero["energy_fit_g"], two["energy_fit_r"]
chapter.check(
    [
        ("neither mode shifts at T = 0", f"at most {cold:.4f}", cold < 0.006),
        ("m = 2 falls", course(lower), lower[0] > lower[1] > lower[2]),
        ("m = 0 falls if the cloud is not driven", course(falling), falling[0] > falling[1] > falling[2]),
        ("m = 0 rises to 2 above t ≈ 0.6 if it is", course(rising), rising[1] < 1.9 and abs(rising[2] - 2) < 0.02),
        ("the width reaches about 0.2", course(two["damping_fit_r"]), abs(two["damping_fit_r"][2] - 0.2) < 0.05),
    ]
)
