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
# trap frequency for ever, whatever the temperature and the interactions. This is the **Kohn theorem**.
#
# Our sums know nothing of it. They shift and damp this mode as they do any other, through
# [the cloud at rest](thermal_cloud.py) and [the cloud that moves](landau_beliaev.py), and only
# [the drive on the cloud](response.py) can put that right. So the theorem tests all of those terms at once.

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
t_drive_ms = None  # 14 in JILA's trap, and scaled to any other
t_obs_ms = None  # 34 in JILA's trap, and scaled to any other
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

chapter = Chapter(
    "dipole", globals(), temperatures=[0, 0.15, 0.3, 0.45, 0.6, 0.75, 0.9]
)

# %% [markdown]
# ## Why the theorem holds
#
# Add up the equations of motion of all atoms along the trap's axis. The forces between the atoms cancel in pairs. The
# trap's force on an atom is proportional to its position, so the total force is proportional to the mean position
# $\bar z$. With $\omega_z$ for the axial trap frequency and $\tau$ for the time,
#
# $$
# \frac{d^2\bar z}{d\tau^2} = -\omega_z^2\,\bar z . \tag{1}
# $$
#
# Neither the temperature nor the interaction appears. The same holds across the axis, with the radial trap frequency
# $\omega_r$. These two swings are the **dipole modes**. Their [labels](quasiparticles.py) are $(0, 1, 1)$, which is odd
# along the axis, and $(1, 0, 1)$, which has one unit of angular momentum. Our units are $\hbar = \omega_r = 1$, so they
# should lie at $\kappa = \omega_z/\omega_r$ and at 1.

# %%
axial = chapter.calculation.replace(mode=(0, 1, 1))
radial = chapter.calculation.replace(mode=(1, 0, 1))
kappa = axial.units.kappa
chapter.say(f"Without a cloud, axial: {axial.mode.energy:.4f}, for κ = {kappa:.4f}.")
chapter.say(f"Without a cloud, radial: {radial.mode.energy:.4f}.")

# %% [markdown]
# ## Pushing the condensate, the cloud, or both
#
# Equation (1) is about all the atoms together. To start that motion we must push all of them alike, with a uniform
# force. In the theory we can also push one part alone, and [the response](response.py) of the condensate has a name for
# each case:
#
# | the force acts on | the condensate's response |
# |---|---|
# | the condensate alone | $G$ |
# | the cloud alone | $\tilde G$ |
# | both | $R = G + \tilde G$ |
#
# We compute all three near $\omega_z$, for several reduced temperatures $t$. Each line is blurred by the resolution
# $\gamma$. An undamped line has the height $1/\gamma$, so we multiply by $\gamma$ to make that 1.

# %%
omega = kappa + min(kappa, 1) * np.linspace(-0.3, 0.3, 400)
responses = axial.responses()  # one for each temperature
spectra = [response.spectrum(omega) for response in responses]

# %% tags=["hide-input"]
heights = [r"$\gamma|G|$", r"$\gamma|\tilde G|$", r"$\gamma|R|$"]
figure, axes = plots.panels(3, x=r"frequency $\omega/\omega_z$", y=heights)
peaks = {}
for response, spectrum in zip(responses, spectra, strict=True):
    t = response.cloud.reduced_temperature
    lines = response.gamma * abs(np.array([spectrum.g, spectrum.g_tilde, spectrum.r]))
    peaks[t] = lines.max(axis=1)
    for ax, line in zip(axes, lines, strict=True):
        ax.plot(omega / kappa, line, label=f"t = {t:.2f}")
axes[2].legend()
alt = "G, G-tilde and R of the axial dipole against frequency, at each temperature."
chapter.show(figure, "figure_10", alt)

cold, hot = peaks[min(peaks)], peaks[max(peaks)]
chapter.say(f"From t = {min(peaks):.2f} to {max(peaks):.2f}, the peak's height goes")
for name, first, last in zip(["G", "G-tilde", "R"], cold, hot, strict=True):
    chapter.say(f"  from {first:.3f} to {last:.3f} in {name}")

# %% [markdown]
# This is the paper's Fig. 10. Pushed alone, the condensate stirs the cloud and hands its motion over to it. So in the
# JILA trap $G$ gets lower and wider as the cloud grows. Pushed alone, the cloud drags the condensate along, and
# $\tilde G$ makes up what $G$ lost. Their sum hardly depends on temperature: when both swing together, neither moves
# through the other. The sum is one of complex numbers, so the heights of the peaks need not add up.
#
# ## How exact?
#
# We [fit the ringing](fitting.py) after a pulse for both dipoles, as an experiment would. The theorem says that the fit
# to $R$ should give the trap frequency, and no damping. It says nothing about $G$.

# %%
results = {"axial": sobplib.run(axial), "radial": sobplib.run(radial)}
exact = {"axial": kappa, "radial": 1}
errors = {}  # in per cent
for name, result in results.items():
    errors[name] = 100 * (result["energy_fit_r"] / exact[name] - 1)

# %% tags=["hide-input"]
labels = ["error of the fit to $R$ (%)", plots.DAMPING]
figure, (left, right) = plots.panels(1, 2, x=plots.TEMPERATURE, y=labels)
for (name, result), marker, colour in zip(
    results.items(), "os", ["C0", "C1"], strict=True
):
    order = np.argsort(result["reduced_temperature"])
    t, style = result["reduced_temperature"][order], {"marker": marker, "color": colour}
    left.plot(t, errors[name][order], "-", label=name, **style)
    right.plot(t, result["damping_fit_r"][order], "-", label=f"{name}, $R$", **style)
    right.plot(
        t,
        result["damping_fit_g"][order],
        "--",
        mfc="white",
        label=f"{name}, $G$",
        **style,
    )
    chapter.keep(result, name)
left.legend()
right.legend()
alt = "The frequency error and the damping of both dipole modes, against temperature."
chapter.show(figure, "kohn", alt)
for name, result in results.items():
    chapter.say(
        f"The {name} dipole in R is off by at most {abs(errors[name]).max():.2f}%. Its "
        f"damping stays within {abs(result['damping_fit_r']).max():.4f} of zero, while "
        f"in G it reaches {result['damping_fit_g'].max():.4f}."
    )

# %% [markdown]
# For JILA's 6000 atoms the axial dipole is right to 0.1% at every temperature. The radial one drifts in the heat, by
# between 0.5% and 1% at $t = 0.9$. The paper sees that too, and suggests a cause. An oscillator of frequency $\epsilon$
# resonates at both $+\epsilon$ and $-\epsilon$, and the theory keeps only the first, as [the toy](two_oscillators.py)
# did. The second lies $2\epsilon$ away, so it matters more for a slower mode. We have not confirmed that cause. At the
# resolution `quick` our own cutoff error could hide such a drift. At `paper` it cannot, and the drift is still there.
#
# ## The symmetric summation fails the test
#
# An exact result can also choose between two numerical schemes. When the condensate moves, it scatters a quasiparticle
# of the cloud from one mode, the source, into another, the target. [The sums](convergence.py) keep sources up to the
# energy `e_cut`, and targets up to `e_margin` above that. The **symmetric** summation has no margin, and adds a
# semi-classical estimate of the modes above the cutoff. The **asymmetric** one, our default, has a margin.
#
# To move sideways, a source must mix with the modes just above it. Without a margin the highest sources cannot, so the
# top of the cloud stays behind. It acts as a second, fixed trap, and stiffens the mode. That happens even at $T = 0$,
# where the interactions alone keep some atoms outside the condensate. Here is the fitted energy minus the exact one:


# %%
def cold_error(calculation):
    response = calculation.response(temperature_nk=0)
    fit = sobplib.fit_ring_down(response, calculation.t_drive, calculation.t_obs)
    return fit.energy - calculation.mode.energy


def without_margin(calculation):
    return calculation.replace(e_margin=0, semiclassical=True)


# %% tags=["hide-input"]
asymmetric = np.array([cold_error(each) for each in (axial, radial)])
symmetric = np.full(2, np.nan)
if axial.method == radial.method == "quantum":
    symmetric = np.array([cold_error(without_margin(each)) for each in (axial, radial)])
else:
    chapter.say("Only the method quantum has a choice of summation.")
columns = {
    "error at T = 0": list(results),
    "symmetric": symmetric,
    "asymmetric": asymmetric,
}
chapter.table(columns, "summation", digits=4)

# %% [markdown]
# ## Exercises
#
# **1.** Push the cloud alone. What does the condensate do after the pulse, and what sign should its fitted damping
# have? Test it at $t = 0.75$: `sobplib.fit_ring_down` takes `"g_tilde"` as a fourth argument.

# %% [markdown]
# <details class="sobp-solution"><summary>Show the solution</summary>
#
# The condensate starts from rest, and gains amplitude as the cloud swings through it. An amplitude $e^{-\Gamma\tau}$
# grows if the damping rate $\Gamma$ is negative. Nothing is unstable: the condensate only takes over some of the
# cloud's motion.
#
# </details>

# %% mystnb={"code_prompt_hide": "Hide", "code_prompt_show": "Show the computation"} tags=["hide-cell"]
warm = axial.response(reduced_temperature=0.75)
fit = sobplib.fit_ring_down(warm, axial.t_drive, axial.t_obs, "g_tilde")
chapter.say(fit.problem or f"At t = 0.75 the damping is {fit.damping:+.3f} ω_r.")

# %% [markdown]
# **2.** Write $z = \omega + i\gamma$ for the complex frequency; only in $\omega_z$ does $z$ still name the axis. In
# terms of the self-energy $\Sigma$, the drive's push $P_{p0}$ and the cloud's extra push $\Delta P$, the full response
# is
#
# $$
# R = \frac{1 + \Delta P/P_{p0}}{z - \omega_z - \Sigma} .
# $$
#
# The theorem wants the line of a free oscillator, $R = 1/(z - \omega_z)$. What must $\Delta P$ then be? Test the
# imaginary part of your answer. `axial.response(...).spectrum(omega)` has $\Sigma$ as `sigma`, and the part of
# $\Delta P/P_{p0}$ that depends on frequency as `dp_dynamic`; the rest is real.

# %% [markdown]
# <details class="sobp-solution"><summary>Show the solution</summary>
#
# Set the two expressions equal, and multiply by $z - \omega_z - \Sigma$. That gives
# $1 + \Delta P/P_{p0} = 1 - \Sigma/(z - \omega_z)$, so
#
# $$
# \frac{\Delta P}{P_{p0}} = -\frac{\Sigma}{z - \omega_z} .
# $$
#
# The self-energy is not zero for this mode. The push of the driven cloud must cancel it, at every frequency. The
# library computes the two from different matrix elements, so their agreement is a real test. It is not exact, since the
# theory is approximate and its sums are cut off. A margin that is thin for its cutoff shows as a gap at the centre of
# the line, so at the resolution `paper` we widen it.
#
# </details>

# %% mystnb={"code_prompt_hide": "Hide", "code_prompt_show": "Show the computation"} tags=["hide-cell"]
at_paper = axial.parameters.resolution == "paper"
if at_paper and axial.method == "quantum" and axial.parameters.e_margin is None:
    warm = axial.replace(e_margin=30).response(reduced_temperature=0.75)
spectrum = warm.spectrum(omega)
push = spectrum.dp_dynamic.imag
wanted = (-spectrum.sigma / (omega + 1j * warm.gamma - kappa)).imag
mismatch = abs(push - wanted).max() / abs(push).max()

figure, ax = plots.panels(x=plots.FREQUENCY, y="imaginary part")
ax.plot(omega, push, label=r"$\Delta P/P_{p0}$")
ax.plot(omega, wanted, label=r"$-\Sigma/(z - \omega_z)$")
ax.legend()
alt = "The change in the drive and the scaled self-energy, against frequency."
chapter.show(figure, "identity", alt)
chapter.say(f"The curves differ by at most {mismatch:.0%} of the largest value.")

# %% [markdown]
# ## What we learnt
#
# - The centre of mass obeys equation (1) at any temperature, so the dipole modes test the whole calculation.
# - The theory passes only if the drive acts on the cloud too. The term that restores the Kohn theorem is the one that
#   [lifts the $m = 0$ mode](energies.py).
# - The sums must let their highest modes move, which takes a margin above the cutoff.
#
# ## Further reading
#
# - Section IV D of [Morgan's paper](../book/bibliography.md), with its Fig. 10. It cites Dobson for the theorem.
# - [The dynamic terms](../book/derivation.md#the-dynamic-terms) gives the sums for $\Sigma$ and $\Delta P$.
# - Next, [together or against each other?](phase.py) looks at how the cloud moves beside the condensate.
#
# ## Check
#
# A row marked "ours" is a statement of this chapter, and not of the paper.

# %% tags=["hide-input"]
worst, drift = abs(errors["axial"]).max(), errors["radial"][-1]
undamped = abs(results["axial"]["damping_fit_r"]).max()
rubbing = results["axial"]["damping_fit_g"][-1]
doubt = 100 * results["radial"]["cutoff_error"][-1]
gain, change = abs(symmetric / asymmetric).min(), hot - cold
chapter.check(
    [
        (
            "axial: G shrinks, G-tilde grows, and R stays",
            "by " + ", ".join(f"{value:+.3f}" for value in change),
            change[0] < -0.2 and change[1] > 0.2 and abs(change[2]) < 0.05,
        ),
        ("axial: R is within 0.1% at every temperature", f"{worst:.3f}%", worst < 0.1),
        ("axial: R is undamped", f"at most {undamped:.4f}", undamped < 0.001),
        (
            "axial: G is damped by about 0.03 at t = 0.9",
            f"{rubbing:.3f}",
            abs(rubbing - 0.03) < 0.005,
        ),
        ("axial: G-tilde grows in time", f"{fit.damping:+.3f}", fit.damping < 0),
        (
            "radial: R is off by nearly 1% at t = 0.9",
            f"{drift:+.2f}%",
            0.5 < abs(drift) < 1,
        ),
        (
            "the symmetric summation is about 0.02 too high",
            ", ".join(f"{value:+.3f}" for value in symmetric),
            max(abs(symmetric - 0.02)) < 0.01,
        ),
        (
            "the asymmetric one is an order of magnitude better",
            f"{gain:.0f} times or more",
            gain > 5,
        ),
        (
            "ours: the radial drift exceeds the cutoff error only at paper",
            f"which is {doubt:.2f}%",
            (abs(drift) > doubt) == at_paper,
        ),
        (
            "ours: the cloud's push cancels the self-energy",
            f"to {mismatch:.0%}",
            mismatch < 0.1,
        ),
    ]
)
