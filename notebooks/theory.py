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
# # The puzzle and the theory
#
# Shake a trapped Bose-Einstein condensate and it rings. Why does the note change when the gas is warmed? This chapter
# states the equations that answer this, and works out the scales on which they hold. It follows sections I and II of
# Morgan's paper, and runs in a few seconds.
#
# Every chapter opens with a folded cell of parameters. Change one, run the chapter again, and the figures follow.

# %% mystnb={"code_prompt_hide": "Hide", "code_prompt_show": "Show the parameters"} tags=["parameters", "hide-input"]
species = "Rb87"
mass_u = None
a_bohr = None
nu_r_hz = 129
nu_z_hz = 365
n0 = 6000
temperature_nk = None
reduced_temperature = None
gamma = None  # 0.036, unless the mode is slow
t_drive_ms = None  # 14, unless the mode is slow
t_obs_ms = None  # 34, unless the mode is slow
method = "auto"
resolution = "quick"
e_cut = None
e_margin = None
output_dir = None

# %%
import numpy as np

from sobplib import plots
from sobplib.chapter import Chapter

chapter = Chapter("theory", globals())
calculation = chapter.calculation

# %% [markdown]
# ## The puzzle
#
# In 1997 a group at JILA measured two shape oscillations of a rubidium condensate as they raised its temperature
# (Jin and others, Phys. Rev. Lett. **78**, 764; we take the account from Morgan). The two differ in their angular
# momentum $m$ about the axis of the trap.
#
# - The $m = 2$ mode, which squeezes the cloud along $x$ and $y$ in turn, moved **down** in frequency.
# - The $m = 0$ mode, which breathes, moved sharply **up**, towards twice the radial trap frequency.
#
# Bogoliubov theory gets both frequencies right in the cold, but it has no temperature in it. Several extensions of it
# explained the first shift, and predicted that the second should go down as well. What they left out is that the
# shaking also acts on the atoms *outside* the condensate.
#
# ## The equations
#
# Lengths are in $\ell = \sqrt{\hbar/M\omega_r}$, energies in $\hbar\omega_r$ and times in $1/\omega_r$, where $M$ is
# the mass of an atom. The trap is $V = (r^2 + \kappa^2 z^2)/2$ with $\kappa = \omega_z/\omega_r$. Two atoms interact
# with strength $U_0 = 4\pi a/\ell$, where $a$ is their scattering length.
#
# The $N_0$ atoms of the condensate share one wave function $\Phi$. Under a drive $P$ it obeys
#
# $$
# i\,\partial_t \Phi = \left[-\tfrac12\nabla^2 + V + P - \lambda + N_0 U_0 |\Phi|^2 + 2U_0\tilde n\right]\Phi
# + U_0 \tilde m^R \Phi^* - f .
# $$
#
# Without $\tilde n$, $\tilde m^R$ and $f$ this is the Gross-Pitaevskii equation. Those three terms are the **thermal
# cloud**: its density, its pair correlation, and a term that keeps it orthogonal to the condensate. The cloud is an
# ideal gas of quasiparticles $(u_i, v_i)$, each occupied $N_i$ times:
#
# $$
# \tilde n = \sum_i N_i |u_i|^2 + (N_i + 1)|v_i|^2 , \qquad
# \tilde m = \sum_i (2N_i + 1)\, u_i v_i^* .
# $$
#
# The quasiparticles in turn move in the field of the condensate, and feel the same drive:
#
# $$
# i\,\partial_t \begin{pmatrix} u_i \\ v_i \end{pmatrix}
# = \begin{pmatrix} \hat L & \hat M \\ -\hat M^* & -\hat L^* \end{pmatrix}
# \begin{pmatrix} u_i \\ v_i \end{pmatrix},
# $$
#
# $$
# \hat L = -\tfrac12\nabla^2 + V + P - \lambda + N_0U_0\left(|\Phi|^2 + \hat Q|\Phi|^2\hat Q\right), \qquad
# \hat M = N_0U_0\,\hat Q\Phi^2\hat Q^* .
# $$
#
# The projector $\hat Q = 1 - |\Phi\rangle\langle\Phi|$ removes the condensate. Solving the two together, to first
# order in the drive and one order beyond Bogoliubov in the interaction, is the **second-order Beliaev-Popov** theory.
#
# ## The scales
#
# In these units two numbers fix every mode of the gas: the shape $\kappa$ and the coupling $g = N_0U_0$.

# %%
units, condensate = calculation.units, calculation.condensate
scales = {
    "oscillator length (µm)": units.length_um,
    "ħω_r/k_B (nK)": units.energy_nk,
    "1/ω_r (ms)": units.time_ms,
    "κ": units.kappa,
    "g": units.g,
    "condensate eigenvalue λ₀ (ħω_r)": condensate.lambda_0,
}
chapter.table({"quantity": list(scales), "value": list(scales.values())}, "scales")

# %% [markdown]
# The theory is an expansion, and at finite temperature its small parameter is
#
# $$
# \frac{k_BT}{nU_0}\sqrt{n|a|^3},
# $$
#
# with $n$ the condensate's density at the centre. The library calls it `validity`. We draw it against the reduced
# temperature $t = T/T_c^0$, where $T_c^0$ is the temperature at which the same atoms would condense if they did not
# interact.

# %%
clouds = sorted(calculation.clouds(), key=lambda cloud: cloud.kt)
t = [cloud.reduced_temperature for cloud in clouds]

figure, (left, right) = plots.panels(1, 2, x=plots.TEMPERATURE, y=["temperature (nK)", "small parameter"])
left.plot(t, [cloud.kt * units.energy_nk for cloud in clouds], marker="o")
right.plot(t, [cloud.validity for cloud in clouds], marker="o")
chapter.show(figure, "small_parameter", "The temperature and the small parameter, against the reduced temperature.")

# %% [markdown]
# Both climb steeply as $t \to 1$, because we hold the *condensate* number fixed. Close to the transition, that takes a
# very large and hot cloud.
#
# ## The resolvent
#
# A weak drive at frequency $\omega$ excites one mode $p$, with an amplitude proportional to a **resolvent**. Without
# the cloud it is
#
# $$
# F(\omega) = \frac{1}{\omega + i\gamma - \epsilon_p},
# $$
#
# a line at the Bogoliubov energy $\epsilon_p$. Its width $\gamma$ is no damping. It is the resolution of an experiment
# that watches for a time of about $1/\gamma$.

# %%
width = calculation.parameters.gamma
bogoliubov = {m: calculation.block(m, 0).energies[0] for m in (2, 0)}
omega = np.linspace(min(bogoliubov.values()) - 0.5, max(bogoliubov.values()) + 0.5, 800)

figure, ax = plots.panels(x=plots.FREQUENCY, y=r"$\gamma\,|F|$")
for m, epsilon in bogoliubov.items():
    ax.plot(omega, width / abs(omega + 1j * width - epsilon), label=rf"$m = {m}$: $\epsilon_p$ = {epsilon:.3f}")
ax.legend()
chapter.show(figure, "bare_resolvent", "Two lines of equal height, at the Bogoliubov energies of the two modes.")

# %% [markdown]
# The cloud changes this line in two ways. It reacts to the moving condensate and pushes back, which adds a
# **self-energy** $\Sigma$. And it is shaken by the drive itself, and passes that on, which adds $\Delta P$ to the
# drive's matrix element $P_{p0}$:
#
# $$
# G = \frac{1}{\omega + i\gamma - \epsilon_p - \Sigma(\omega)}, \qquad
# R = G + \tilde G = G\left[1 + \frac{\Delta P(\omega)}{P_{p0}}\right].
# $$
#
# $G$ is the response if only the condensate is driven, $\tilde G$ if only the cloud is, and $R$ is what a real
# experiment sees. The next four chapters compute the pieces: the condensate, its quasiparticles, the cloud at rest and
# the cloud in motion.
#
# ## Exercises
#
# **1.** Give the $m = 2$ line a constant self-energy $\Sigma = -0.1 - 0.08i$. Where is its peak, and how high?

# %% mystnb={"code_prompt_hide": "Hide", "code_prompt_show": "Show a solution"} tags=["hide-cell"]
sigma = -0.1 - 0.08j
line = width / abs(omega + 1j * width - bogoliubov[2] - sigma)
chapter.say(
    f"The peak moves by {omega[line.argmax()] - bogoliubov[2]:+.2f}, which is Re Σ. Its height falls to "
    f"{line.max():.2f}, which is γ/(γ − Im Σ) = {width / (width - sigma.imag):.2f}."
)

# %% [markdown]
# **2.** The observation ends at `t_obs_ms`. What resolution $\gamma$ does that suggest?

# %% mystnb={"code_prompt_hide": "Hide", "code_prompt_show": "Show a solution"} tags=["hide-cell"]
chapter.say(f"1/t_obs = {1 / calculation.t_obs:.3f} ω_r, and this chapter ran with γ = {width:g} ω_r.")

# %% [markdown]
# **3.** How dilute is the gas? Find $n|a|^3$ at the centre, and compare its square root with the small parameter.

# %% mystnb={"code_prompt_hide": "Hide", "code_prompt_show": "Show a solution"} tags=["hide-cell"]
atoms = calculation.parameters.n0
gas_parameter = atoms * condensate.peak_density * abs(units.g / (4 * np.pi * atoms)) ** 3
chapter.say(
    f"n|a|³ = {gas_parameter:.1e}, and its root, {np.sqrt(gas_parameter):.4f}, sets the corrections at T = 0. "
    f"At t = {t[-1]:.2f} the small parameter is {clouds[-1].validity:.4f}."
)

# %% [markdown]
# ## Check against the paper

# %% tags=["hide-input"]
small = calculation.cloud(reduced_temperature=0.9).validity
chapter.check(
    [
        ("the m = 2 mode lies at 1.44", f"{bogoliubov[2]:.4f}", abs(bogoliubov[2] - 1.44) < 0.005),
        ("the m = 0 mode lies at 1.85", f"{bogoliubov[0]:.4f}", abs(bogoliubov[0] - 1.85) < 0.005),
        ("the small parameter reaches 0.03 at t = 0.9", f"{small:.4f}", abs(small - 0.03) < 0.005),
    ]
)
