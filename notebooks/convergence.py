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
# # Convergence
#
# The shift of a mode is a small difference between large terms. Can we trust it? We compute the paper's Table I term by
# term, and then find the way of cutting off the sums that converges fastest. This is sections III E and F of the paper.
# The first run takes about a minute, for Table I; later ones take seconds.

# %% mystnb={"code_prompt_hide": "Hide", "code_prompt_show": "Show the parameters"} tags=["parameters", "hide-input"]
species = "Rb87"
mass_u = None
a_bohr = None
nu_r_hz = 129
nu_z_hz = 365
n0 = 6000
temperature_nk = None
reduced_temperature = None
mode = "2,0,1"
gamma = None  # 0.036, unless the mode is slow
resolution = "quick"
e_cut = None
e_margin = None
output_dir = None

# %%
import numpy as np

import sobplib
from sobplib import plots
from sobplib.chapter import Chapter

chapter = Chapter("convergence", globals(), method="quantum")
calculation = chapter.calculation

# %% [markdown]
# ## The terms of the shift
#
# The self-energy has a **static** part, from the cloud at rest, and a **dynamic** part, from its motion.
#
# | column | symbol | cause |
# |---|---|---|
# | `de_4` | $\Delta E_4$ | the mean fields $\tilde n$ and $\tilde m^R$ act on the mode |
# | `de_lambda` | $\Delta E_\lambda$ | they also raise the condensate, from which energies are counted |
# | `de_shape` | $\Delta E_{shape}$ | they change the condensate's shape |
# | `de_f` | $\Delta E_f$ | the cloud is orthogonal to the condensate |
# | `de_static` | $\Delta E^{(S)}$ | the sum of those four |
# | `de_dynamic` | $\Delta E^{(D)}$ | the Landau and Beliaev processes, at $\omega = \epsilon_p$ |
# | `de_zero` | $\Delta E_0$ | the part of $\Delta E^{(D)}$ that comes from the zero mode |
# | `de_total` | $\Delta E$ | static and dynamic together |
#
# Table I cuts sources and targets at the same energy, and adds the semi-classical tail. At the paper's parameters we
# use its cutoff of $140\,\hbar\omega_r$, whatever the resolution of the rest of the book.

# %%
cutoff = 140 if chapter.at_paper_parameters else calculation.e_cut
results = sobplib.run(calculation, e_cut=cutoff, e_margin=0, semiclassical=True)
terms = ["de_4", "de_lambda", "de_shape", "de_f", "de_static", "de_dynamic", "de_zero", "de_total"]
chapter.keep(results, "results")

# %% [markdown]
# The symmetric summation converges slowly in the heat, so the library may warn about it even at this cutoff. Here are
# our values in $\hbar\omega_r$. Each has the paper's beneath it, quoted from Table I, if the parameters are the
# paper's.

# %% tags=["hide-input"]
quoted = np.array(  # S. A. Morgan, Table I
    [
        [0.0, -0.01, -0.19, 0.05, 0.00, -0.14, 0.16, 0.00, 0.01],
        [0.1, 0.11, -0.24, 0.04, 0.00, -0.09, 0.11, 0.00, 0.02],
        [0.2, 0.38, -0.38, 0.02, -0.01, 0.00, 0.01, 0.01, 0.01],
        [0.3, 0.75, -0.61, -0.01, -0.01, 0.12, -0.11, 0.01, 0.01],
        [0.4, 1.26, -0.95, -0.04, -0.02, 0.26, -0.26, 0.01, 0.00],
        [0.5, 1.93, -1.41, -0.07, -0.02, 0.42, -0.43, 0.02, -0.01],
        [0.6, 2.88, -2.09, -0.12, -0.03, 0.63, -0.65, 0.02, -0.02],
        [0.7, 4.35, -3.20, -0.19, -0.04, 0.92, -0.96, 0.03, -0.04],
        [0.8, 7.20, -5.42, -0.30, -0.06, 1.42, -1.49, 0.04, -0.07],
        [0.9, 16.38, -12.94, -0.60, -0.10, 2.75, -2.89, 0.06, -0.14],
    ]
)
ours = np.column_stack([results[name] for name in ["reduced_temperature", *terms]])


def rows(source, values, digits):
    texts = [[f"{row[0]:.2f}", source, *(f"{value:z.{digits}f}" for value in row[1:])] for row in values]
    return [dict(zip(["t", "from", *terms], row, strict=True)) for row in texts]


computed, printed = rows("here", ours, 3), rows("paper", quoted, 2)
chapter.say(f"Mode {calculation.mode.label}, at e_cut {cutoff:g}.")
if chapter.at_paper_parameters:
    chapter.table(sorted(computed + printed, key=lambda row: row["t"]), "table_1")
else:
    chapter.table(computed, "table_1")
    chapter.say("For comparison, the paper's table for mode (2, 0, 1) of 6000 atoms in the JILA trap:")
    chapter.table(printed, "table_1_quoted")

# %% [markdown]
# Read the paper's last row from left to right. The first two terms are huge and mostly cancel, because a nearly uniform
# cloud lifts the mode and the condensate alike. What is left cancels again, against the dynamic term. The answer is a
# hundredth of the largest term, so both parts must be computed from *the same cloud*.
#
# ## Three ways to stop a sum
#
# The cloud is made of the modes below $E_{cut}$. To let a mode near that cutoff move, we need targets above it.
#
# - The **symmetric** summation stops sources and targets together, and so freezes the top of the cloud.
# - It can be patched with the **semi-classical** tail.
# - The **asymmetric** summation lets the targets run higher, by `e_margin`. Every mode that adds to the static term
#   then adds its full share to the dynamic one, and the two cancel mode by mode.
#
# We follow the mode's energy as the cutoff grows, in the cold and in the heat.

# %%
summations = {
    "asymmetric": {"e_margin": calculation.e_margin or 20, "semiclassical": False},
    "symmetric, with the tail": {"e_margin": 0, "semiclassical": True},
    "symmetric": {"e_margin": 0, "semiclassical": False},
}
hot_nk = 300 if chapter.at_paper_parameters else results["temperature_nk"].max()
cutoffs = [x for x in calculation.e_cut * np.array([1, 2, 3, 4, 6]) / 6 if x > 2 * calculation.mode.energy]
cutoffs = cutoffs or [calculation.e_cut]


def pole(cutoff, settings):
    responses = calculation.replace(e_cut=cutoff, temperature_nk=[0, hot_nk], **settings).responses()
    return [sobplib.find_pole(response).energy for response in responses]


poles = {name: np.array([pole(cutoff, settings) for cutoff in cutoffs]) for name, settings in summations.items()}

# %%
figure, axes = plots.panels(2, x=r"$E_{cut}/\hbar\omega_r$", y=plots.ENERGY)
for (name, energies), marker in zip(poles.items(), "so*", strict=True):
    for ax, curve in zip(axes, energies.T, strict=True):
        ax.plot(cutoffs, curve, marker=marker, label=name)
axes[0].axhline(calculation.mode.energy, color="0.5", linestyle=":", label="Bogoliubov")
axes[0].set_title("T = 0")
axes[1].set_title(f"T = {hot_nk:.0f} nK")
axes[1].legend(*axes[0].get_legend_handles_labels())
chapter.show(figure, "figure_1", "The mode's energy against the cutoff, for three summations and two temperatures.")

# %% [markdown]
# This is the paper's Fig. 1. In the JILA trap the asymmetric summation settles first. The symmetric one stays too high
# at $T = 0$ however far we go, which is why the rest of the book uses the asymmetric one.
#
# Each result also carries a `cutoff_error`. The library puts the modes above the cutoff on [classical
# orbits](../book/orbits.md), sees how far that would move the energy, and adds the uncertainty of that estimate.

# %%
usual = sobplib.run(calculation).to_frame()
chapter.table(usual[["reduced_temperature", "energy_pole", "cutoff_error"]], "cutoff_error", digits=4)

# %% [markdown]
# ## The finite-size terms
#
# Three terms would vanish in a uniform gas: the change of shape, and the two that come from keeping the cloud
# orthogonal to the condensate. Are they small beside the total?

# %%
order = np.argsort(results["reduced_temperature"])
symbols = {"de_total": r"total $\Delta E$", "de_shape": r"$\Delta E_{shape}$", "de_f": r"$\Delta E_f$"}
figure, ax = plots.panels(x=plots.TEMPERATURE, y=r"shift, in $\hbar\omega_r$")
for name, symbol in (symbols | {"de_zero": r"$\Delta E_0$"}).items():
    ax.plot(results["reduced_temperature"][order], results[name][order], marker="o", label=symbol)
ax.legend()
chapter.show(figure, "finite_size", "The three finite-size terms and the total shift, against temperature.")

# %% [markdown]
# In the JILA trap they are not. The change of shape alone is several times the answer.
#
# ## Exercises
#
# **1.** A simpler theory keeps the static terms and treats the cloud as frozen. What shift would it predict?

# %% mystnb={"code_prompt_hide": "Hide", "code_prompt_show": "Show a solution"} tags=["hide-cell"]
last = order[-1]
chapter.say(
    f"At t = {results['reduced_temperature'][last]:.2f} it gives {results['de_static'][last]:+.2f} ħω_r, "
    f"where the full theory gives {results['de_total'][last]:+.2f}."
)

# %% [markdown]
# **2.** If the tail helps the symmetric summation, why not add it to the asymmetric one? Try it.

# %% mystnb={"code_prompt_hide": "Hide", "code_prompt_show": "Show a solution"} tags=["hide-cell"]
both = pole(calculation.e_cut, summations["asymmetric"] | {"semiclassical": True})[1]
chapter.say(
    f"At {hot_nk:.0f} nK the energy moves from {poles['asymmetric'][-1, 1]:.3f} to {both:.3f}. The tail's static part "
    "is accurate and its dynamic part is rough, so it spoils a cancellation that was already complete."
)

# %% [markdown]
# ## Check against the paper
#
# An entry of Table I agrees if it is within 0.01 plus 0.1% of the printed value.

# %% tags=["hide-input"]
same_rows = np.array_equal(results["reduced_temperature"], quoted[:, 0])
difference = abs(ours - quoted)[:, 1:] if same_rows else np.full((10, 8), np.nan)
agreeing = (difference <= 0.01 + 1e-3 * abs(quoted[:, 1:])).sum()
cold_shift = poles["asymmetric"][-1, 0] - calculation.mode.energy
excess = poles["symmetric, with the tail"][-1, 0] - poles["asymmetric"][-1, 0]
drift = {name: np.ptp(energies[:, 1]) for name, energies in poles.items()}
ratio = results["de_shape"][order[-1]] / (results["de_total"][order[-1]] or np.nan)
chapter.check(
    [
        ("the 80 entries of Table I", f"{agreeing} agree; at most {difference.max():.3f} apart", agreeing == 80),
        ("the shift at T = 0 is essentially zero", f"{cold_shift:+.4f}", abs(cold_shift) < 0.003),
        ("the symmetric summation is about 0.01 too high", f"{excess:+.4f}", 0.005 < excess < 0.015),
        (
            "the asymmetric summation converges fastest",
            "drifts of " + ", ".join(f"{value:.3f}" for value in drift.values()),
            min(drift, key=drift.get) == "asymmetric",
        ),
        ("the change of shape is 4 to 5 times the total", f"{ratio:.1f} times", 4 <= ratio <= 5),
    ]
)
