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
# # From a response to two numbers
#
# An experiment reports an energy and a damping rate, but the theory gives a whole function of frequency. How do we get
# from one to the other? There are three ways, and where they differ, the two numbers are no longer well defined. This
# is section III G of the paper. It runs in about ten seconds.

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
mode = "2,0,1"
drive = "auto"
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
output_dir = None

# %%
import numpy as np

import sobplib
from sobplib import plots
from sobplib.chapter import Chapter

chapter = Chapter("fitting", globals(), temperatures=[0, 0.65, 0.9])
calculation = chapter.calculation
responses = sorted(calculation.responses(), key=lambda response: response.cloud.kt)
epsilon, t_drive, t_obs = calculation.mode.energy, calculation.t_drive, calculation.t_obs

# %% [markdown]
# ## The pole
#
# The mode's energy depends on the frequency at which we ask: $E_p(\omega) = \epsilon_p + \Sigma(\omega + i\gamma)$. The
# resolvent $G$ peaks where the two agree,
#
# $$
# E = \mathrm{Re}\,E_p(E), \qquad \Gamma = -\mathrm{Im}\,E_p(E).
# $$
#
# So we look for the point where each curve in the lower panel crosses the diagonal, and read the damping above it.

# %%
omega = responses[0].spectrum().omega
figure, (upper, lower) = plots.panels(2, x=plots.FREQUENCY, y=[r"Im $E_p/\hbar\omega_r$", r"Re $E_p/\hbar\omega_r$"])
for response in responses:
    energy, pole = epsilon + response.self_energy(omega), sobplib.find_pole(response)
    upper.plot(omega, energy.imag, label=f"t = {response.cloud.reduced_temperature:.2f}")
    lower.plot(omega, energy.real)
    upper.plot(pole.energy, -pole.damping, "ko")
    lower.plot(pole.energy, pole.energy, "ko")
lower.axline((epsilon, epsilon), slope=1, color="0.5", linewidth=1)
for ax in (upper, lower):
    ax.axvline(epsilon, color="0.5", linestyle=":", linewidth=1)
upper.legend()
chapter.show(figure, "figure_2", "The imaginary and real parts of the mode's energy against frequency, with the poles.")

# %% [markdown]
# This is the paper's Fig. 2; the dotted line is $\epsilon_p$. The pole describes the line well only if $\Sigma$ is flat
# across its width.
#
# ## The ring-down
#
# An experiment does something else. It drives the gas at $\omega_d$ for a time $t_d$, and then watches it ring. The
# pulse has the spectrum $W$, and the signal is its product with the response, turned back into time:
#
# $$
# W(z) = \frac{e^{i(z - \omega_d)t_d} - 1}{i(z - \omega_d)}, \qquad
# \text{signal}(t) = \mathrm{Re}\int d\omega\; e^{-izt}\,W(z)\,R(z),
# $$
#
# with $z = \omega + i\gamma$. The factor $e^{\gamma t}$ in there undoes the resolution, so what decays is the mode.


# %%
def signal(response, drive_frequency, times, resolvent="r"):
    width = min(response.gamma, 2 / t_obs)  # any width gives the same signal; a small one rounds less
    omega, step = np.linspace(-response.window, response.window, int(6 * response.window / width), retstep=True)
    omega += response.mode.energy
    z = omega + 1j * width
    pulse = np.expm1(1j * (z - drive_frequency) * t_drive) / (1j * (z - drive_frequency))
    spectrum = getattr(response.spectrum(omega, width), resolvent)
    return step * (np.exp(-1j * np.outer(times, z)) @ (pulse * spectrum)).real


# %% [markdown]
# We fit $Ae^{-\Gamma t}\sin(Et + \varphi) + B$ after the pulse. Then we retune the drive to the fitted $E$ and fit
# again, until it settles, as an experimenter would tune for the largest signal.

# %%
times, in_ms = np.linspace(0, t_obs, 400), calculation.units.time_ms
figure, axes = plots.panels(2, x="time (ms)", y="signal (arbitrary units)")
for ax, response in zip(axes, [responses[0], responses[-1]], strict=True):
    fit = sobplib.fit_ring_down(response, t_drive, t_obs)
    ax.axvspan(0, t_drive * in_ms, color="0.92", label="pulse")
    ax.plot(times * in_ms, signal(response, epsilon if fit.problem else fit.energy, times), label="signal")
    if not fit.problem:
        ax.plot(fit.x * in_ms, fit.curve, label="fit")
    outcome = fit.problem or rf"$E$ = {fit.energy:.3f}, $\Gamma$ = {fit.damping:z.3f}"
    ax.set_title(f"t = {response.cloud.reduced_temperature:.2f}: {outcome}")
axes[1].legend()
chapter.show(figure, "ring_down", "The oscillation during and after the pulse, with its fit, when cold and when hot.")

# %% [markdown]
# ## Three answers
#
# The third way stays in frequency. It fits $WR$ to $W\,[A/(z - E + i\Gamma) + C]$, a single line on a flat background.
# Here are all three, up to our highest temperature.


# %%
def three_ways(t):
    response = calculation.response(reduced_temperature=t)
    return {
        "pole": sobplib.find_pole(response),
        "fit in time": sobplib.fit_ring_down(response, t_drive, t_obs),
        "fit in frequency": sobplib.fit_spectrum(response, t_drive),
    }


t = np.linspace(0, min(responses[-1].cloud.reduced_temperature, 0.95), 10)
fits = [three_ways(value) for value in t]

figure, (left, right) = plots.panels(1, 2, x=plots.TEMPERATURE, y=[plots.ENERGY, plots.DAMPING])
for name, marker in zip(fits[0], "so^", strict=True):
    left.plot(t, [fit[name].energy for fit in fits], marker=marker)
    right.plot(t, [fit[name].damping for fit in fits], marker=marker, label=name)
right.legend()
chapter.show(figure, "three_ways", "Energy and damping against temperature, from the pole and from the two fits.")

# %% [markdown]
# While the line is a Lorentzian, the three agree. Once it is not, their spread is the honest uncertainty of the
# prediction, and the one to compare with an experiment is the one that copies its analysis. A fit that does not settle
# gives no number at all: it returns NaN, and its `problem` says why.
#
# ## Exercises
#
# **1.** At the highest temperature, does the fitted energy depend on how long we watch?

# %% mystnb={"code_prompt_hide": "Hide", "code_prompt_show": "Show a solution"} tags=["hide-cell"]
rows = []
for share in (0.5, 0.75, 1):
    end = t_drive + share * (t_obs - t_drive)
    fit = sobplib.fit_ring_down(responses[-1], t_drive, end)
    rows.append({"end (ms)": end * in_ms, "energy": fit.energy, "damping": fit.damping})
chapter.table(rows, "duration")
chapter.say("A single damped wave would give the same numbers for any window. A change shows that there is more.")

# %% [markdown]
# **2.** The pole is found at a resolution $\gamma$. Halve it and double it. How much does the answer move?

# %% mystnb={"code_prompt_hide": "Hide", "code_prompt_show": "Show a solution"} tags=["hide-cell"]
widths = np.maximum(responses[-1].gamma * np.array([0.5, 1, 2]), responses[-1].finest_gamma)
poles = [sobplib.find_pole(responses[-1], width) for width in widths]
chapter.table({"γ": widths, "energy": [p.energy for p in poles], "damping": [p.damping for p in poles]}, "gamma")

# %% [markdown]
# ## Check against the paper

# %% tags=["hide-input"]
cool, hot = three_ways(0.3), three_ways(0.8 if calculation.parameters.atoms else 0.9)
spread = np.ptp([fit.energy for fit in cool.values()])
between_fits = abs(hot["fit in time"].energy - hot["fit in frequency"].energy)
above_pole = hot["fit in time"].energy - hot["pole"].energy
chapter.check(
    [
        ("the methods agree at low temperature", f"within {spread:.4f} at t = 0.3", spread < 0.005),
        ("the two fits differ by at most a few hundredths", f"{between_fits:.3f} at t = 0.9", between_fits < 0.05),
        (
            "for m = 2 the fit lies well above the pole for t > 0.8",
            f"by {above_pole:.3f} at t = 0.9",
            above_pole > 0.03,
        ),
    ]
)
