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
# # The dipole modes
#
# Is there an exact result to test all this against? There is one. In a harmonic trap the centre of mass swings at the
# trap frequency for ever, whatever the temperature and the interactions. This is the **Kohn theorem**. Our sums know
# nothing of it, so it tests every term at once. This is section IV D of the paper. It runs in about twenty seconds.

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

chapter = Chapter("dipole", globals(), temperatures=[0, 0.15, 0.3, 0.45, 0.6, 0.75, 0.9])
axial, radial = chapter.calculation.replace(mode="0,1,1"), chapter.calculation.replace(mode="1,0,1")
kappa = axial.units.kappa

# %% [markdown]
# ## Along the axis
#
# A drive proportional to $z$ is a uniform force. We apply it to the condensate alone ($G$), to the cloud alone
# ($\tilde G$), and to both ($R$).

# %%
omega = kappa + min(kappa, 1) * np.linspace(-0.3, 0.3, 400)
figure, axes = plots.panels(
    3, x=r"frequency $\omega/\omega_z$", y=[r"$\gamma|G|$", r"$\gamma|\tilde G|$", r"$\gamma|R|$"]
)
for response in axial.responses():
    spectrum, label = response.spectrum(omega), f"t = {response.cloud.reduced_temperature:.2f}"
    for ax, values in zip(axes, [spectrum.g, spectrum.g_tilde, spectrum.r], strict=True):
        ax.plot(omega / kappa, response.gamma * abs(values), label=label)
axes[2].legend()
chapter.show(figure, "figure_10", "G shrinks and G-tilde grows with temperature; the curves of R lie on one another.")

# %% [markdown]
# This is the paper's Fig. 10. Pushed alone, the condensate rubs against a cloud at rest, and $G$ is damped. Pushed
# alone, the cloud drags the condensate along, and $\tilde G$ makes up just what $G$ lost. Their sum does not depend on
# temperature.
#
# ## How exact?
#
# We fit the ring-down of both dipoles, and compare with the trap frequencies.

# %%
results = {"axial": sobplib.run(axial), "radial": sobplib.run(radial)}
exact = {"axial": kappa, "radial": 1}

figure, (left, right) = plots.panels(1, 2, x=plots.TEMPERATURE, y=["error of the fit to $R$ (%)", plots.DAMPING])
for (name, result), marker in zip(results.items(), "os", strict=True):
    table = result.to_frame().sort_values("reduced_temperature")
    left.plot(table.reduced_temperature, 100 * (table.energy_fit_r / exact[name] - 1), marker=marker, label=name)
    right.plot(table.reduced_temperature, table.damping_fit_r, marker=marker, label=f"{name}, $R$")
    right.plot(table.reduced_temperature, table.damping_fit_g, marker=marker, label=f"{name}, $G$")
    chapter.keep(result, name)
left.legend()
right.legend()
chapter.show(figure, "kohn", "The frequency error and the damping of both dipole modes, against temperature.")

# %% [markdown]
# In the JILA trap the radial dipole drifts as the gas gets hot. We keep a single mode and leave out its partner at
# $-\epsilon_p$; the paper suggests this as the cause, since the partner is closer for the mode of lower frequency.
#
# ## The symmetric summation fails the test
#
# If the targets stop where the sources do, the top of the cloud cannot follow the condensate. It acts as a second,
# fixed trap, and stiffens the mode even at $T = 0$.


# %%
def cold_error(calculation, **settings):
    response = calculation.replace(**settings).response(temperature_nk=0)
    return sobplib.fit_ring_down(response, calculation.t_drive, calculation.t_obs).energy - calculation.mode.energy


symmetric = np.full(2, np.nan)  # only the method quantum has a choice of summation
if axial.method == radial.method == "quantum":
    symmetric = np.array([cold_error(calculation, e_margin=0, semiclassical=True) for calculation in (axial, radial)])
asymmetric = np.array([cold_error(calculation) for calculation in (axial, radial)])
chapter.table(
    {"error at T = 0": list(results), "symmetric": symmetric, "asymmetric": asymmetric}, "summation", digits=4
)

# %% [markdown]
# ## Exercises
#
# **1.** If only the cloud is pushed, the condensate should start from rest and gain amplitude. Fit the ring-down of
# $\tilde G$. What is the sign of the damping?

# %% mystnb={"code_prompt_hide": "Hide", "code_prompt_show": "Show a solution"} tags=["hide-cell"]
warm = axial.response(reduced_temperature=0.75)
fit = sobplib.fit_ring_down(warm, axial.t_drive, axial.t_obs, "g_tilde")
chapter.say(
    fit.problem or f"At t = 0.75 it is {fit.damping:+.3f} ω_r. A negative damping is an oscillation that grows."
)

# %% [markdown]
# **2.** For the theorem to hold, $R$ must equal $1/(z - \omega_z)$, apart from its height. Show that this ties
# $\Delta P/P_{p0}$ to $-\Sigma/(z - \omega_z)$, and test it.

# %% mystnb={"code_prompt_hide": "Hide", "code_prompt_show": "Show a solution"} tags=["hide-cell"]
spectrum = warm.spectrum(omega)
figure, ax = plots.panels(x=plots.FREQUENCY, y="imaginary part")
ax.plot(omega, spectrum.dp_dynamic.imag, label=r"$\Delta P/P_{p0}$")
ax.plot(omega, (-spectrum.sigma / (omega + 1j * warm.gamma - kappa)).imag, label=r"$-\Sigma/(z - \omega_z)$")
ax.legend()
chapter.show(figure, "identity", "The change in the drive and the scaled self-energy, against frequency.")
chapter.say("R = (1 + ΔP/P)/(z − ω_z − Σ), so the numerator must be the denominator over z − ω_z.")

# %% [markdown]
# ## Check against the paper

# %% tags=["hide-input"]
errors = {name: 100 * (result["energy_fit_r"] / exact[name] - 1) for name, result in results.items()}
worst, undamped = abs(errors["axial"]).max(), abs(results["axial"]["damping_fit_r"]).max()
rubbing, drift = results["axial"]["damping_fit_g"][-1], errors["radial"][-1]
gain = abs(symmetric / asymmetric).min()
chapter.check(
    [
        ("axial: R is within 0.1% at every temperature", f"{worst:.3f}%", worst < 0.1),
        ("axial: R is undamped", f"at most {undamped:.4f}", undamped < 0.001),
        ("axial: G is damped by about 0.03 at t = 0.9", f"{rubbing:.3f}", abs(rubbing - 0.03) < 0.005),
        ("radial: R is off by nearly 1% at t = 0.9", f"{drift:+.2f}%", 0.5 < abs(drift) < 1),
        (
            "the symmetric summation is about 0.02 too high",
            ", ".join(f"{value:+.3f}" for value in symmetric),
            max(abs(symmetric - 0.02)) < 0.01,
        ),
        ("the asymmetric one is an order of magnitude better", f"{gain:.0f} times or more", gain > 5),
    ]
)
