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
# is a map of the answer. We state the puzzle, find the parts of [the toy](two_oscillators.py) in the real gas, and then
# build the theory in four steps. At each step we watch what happens to the line.
#
# Here the library does the work, so that you can see where we are going. The next four chapters take one step each, and
# open it up.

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
t_drive_ms = None  # 14 in JILA's trap, and scaled to any other
t_obs_ms = None  # 34 in JILA's trap, and scaled to any other
method = "auto"
resolution = "quick"
e_cut = None
e_margin = None
output_dir = None

# %%
import numpy as np

import sobplib
from sobplib import plots
from sobplib.chapter import Chapter

chapter = Chapter("theory", globals())
calculation = chapter.calculation

# %% [markdown]
# ## The puzzle
#
# Cool a trapped gas of bosons below a certain temperature, its **transition**, and it separates into two parts. The
# **condensate** is the atoms that share one wave function, in a small dense drop at the centre. The **thermal cloud**
# is all the others, spread thinly over many levels of the trap. We give the temperature $T$ as the **reduced
# temperature** $t = T/T_c^0$, where $T_c^0$ is the transition of an ideal gas, one without interactions, with the same
# total number of atoms. As $t$ goes from 0 towards 1, the cloud grows from almost nothing to almost everything.
#
# In 1997 a group at JILA held rubidium in a trap that was round about the $z$ axis, and flattened along it. They shook
# the trap for a moment, and then watched the shape of the condensate ring down. They studied two **modes**, or patterns
# of oscillation, which are named by their angular momentum $m$ about the axis. As for an orbital, the pattern goes as
# $\cos m\theta$, where $\theta$ is the angle about that axis.
#
# | mode | seen along the axis, the condensate | as the gas warmed, its frequency |
# |---|---|---|
# | $m = 2$ | is squeezed along $x$ and $y$ in turn | moved **down** |
# | $m = 0$ | breathes in and out | moved sharply **up** near $t = 0.6$, towards twice the radial trap frequency |
#
# We take the frequencies from the account in [Morgan's paper](../book/bibliography.md), which this book rebuilds. The
# rates at which the ringing died away we have as [numbers](../book/measurements.md). An AI model extracted them from
# Fig. 29 of a review by Dalfovo and others. The two warmest error bars run off the top of that figure, so we mirror
# their lower halves.

# %% tags=["hide-input"]
jila = sobplib.read_measurements(chapter.published("jila1997_damping"))
measured = {m: jila.of_mode((m, 0, 1)).columns for m in (2, 0)}

figure, ax = plots.panels(x=plots.TEMPERATURE, y="measured damping rate (1/s)")
for (m, points), marker, fill in zip(measured.items(), "so", "wk", strict=True):
    ax.errorbar(
        points["reduced_temperature"],
        points["damping_per_s"],
        points["damping_error"],
        fmt=marker,
        color="black" if m == 0 else "C1",
        markerfacecolor=fill,
        markersize=5 + m,
        elinewidth=0.8,
        label=f"$m = {m}$",
    )
ax.set(xlim=(0.4, 1), ylim=(0, None))
ax.legend(title="JILA 1997", loc="upper left")
chapter.show(
    figure,
    "measured_damping",
    "The damping rates that JILA measured for both modes grow with the temperature.",
)

# %% [markdown]
# So there are three things to explain. Why does the ringing fade, and faster in a warmer gas? Why does the $m = 2$ mode
# fall? And why does the $m = 0$ mode of the same gas go the other way?
#
# ## What plays each part of the toy
#
# The toy faded, fell and jumped too. This is its cast, in the real gas.
#
# | in the toy | in the gas |
# |---|---|
# | the oscillator, with the amplitude $b$ and the frequency $\epsilon$ | one mode of the condensate |
# | the drive $P$ | the shaking of the trap |
# | a partner, with the frequency $\omega_k$ | a jump between two levels of the cloud, $\omega_k$ apart |
# | the coupling $h_k$ | the force between atoms, by which a moving condensate stirs the cloud |
# | more partners | a warmer gas, with more atoms ready to jump |
# | the push $P_k$ on a partner | the same shaking, which every atom in the trap feels |
#
# Why is a jump like an oscillator? An atom in a superposition of two levels has a density that swings at the difference
# of their energies. A weak push on the atom sets that swing going.
#
# In the toy we chose all these numbers. In the gas none is free: they follow from the atom, the trap, the number of
# atoms and the temperature.
#
# ## Units
#
# An atom of mass $M$ swings in the trap at the angular frequency $\omega_r$ across the axis, and $\omega_z$ along it.
# We measure energies in $\hbar\omega_r$, the time $\tau$ in $1/\omega_r$, and lengths in
# $\ell = \sqrt{\hbar/M\omega_r}$. From here on $z$ in a potential or a wave function is the height along the axis, and
# not the toy's complex frequency. With $r$ for the distance from the axis, the trap's potential is then
#
# $$
# V = \tfrac12(r^2 + \kappa^2z^2), \qquad \kappa = \omega_z/\omega_r .
# $$
#
# Cold atoms feel each other only when they touch. One length describes that force, the **scattering length** $a$ (no
# relation of the toy's $a$), which is positive for repulsion. In our units the force's strength is $U_0 = 4\pi a/\ell$.
# The condensate holds $N_0$ atoms, and the product $g = N_0U_0$ is its **coupling**. Here are the values for our gas.
# The last row belongs to the next step.

# %% tags=["hide-input"]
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
# ## Step 1: a condensate alone
#
# Begin with no cloud. All $N_0$ atoms share one wave function $\Phi$, normalised to one, so their density is
# $N_0|\Phi|^2$. Each atom feels the others as an extra potential, $U_0$ times that density. This is the **mean field**.
# Add it to Schrödinger's equation, with the drive $P$, which is a small potential that changes in time:
#
# $$
# i\,\partial_\tau\Phi = \left[-\tfrac12\nabla^2 + V + P - \lambda + g|\Phi|^2\right]\Phi . \tag{1}
# $$
#
# This is the **Gross-Pitaevskii equation**. The number $\lambda$ only moves the zero of energy. We choose it so that
# the undriven ground state stands still, and we then write $\phi$ for $\Phi$ and $\lambda_0$ for $\lambda$.
#
# **The line:** there is none yet. We have found the resting position of the oscillator.
# [The condensate](condensate.py) computes it.
#
# ## Step 2: let it vibrate
#
# **We add** a small disturbance, $\Phi = \phi + \delta\Phi$, and keep only the first order in it. **Why?** A gentle
# drive leaves the condensate close to rest, and close to rest every stable system is a set of independent oscillators.
#
# This is **Bogoliubov theory**. Its oscillators are the modes, which we number by $i$. Each has a frequency
# $\epsilon_i$, and a shape that takes two functions, $u_i$ and $v_i$, to describe. One quantum of a mode is called a
# **quasiparticle**, and has the energy $\epsilon_i$.
#
# A drive of the right shape and frequency excites just one mode, which we call $p$. Its amplitude $b$ obeys the
# toy's first equation. The strength of the drive on it is written $P_{p0}$, since it takes atoms from the condensate,
# 0, into mode $p$. So at the drive's frequency $\omega$ and the resolution $\gamma$,
#
# $$
# \begin{gathered}
# b = P_{p0}F, \cr
# F = \frac1{\omega + i\gamma - \epsilon_p} .
# \end{gathered} \tag{2}
# $$
#
# We ask for the lowest mode with each $m$ that is symmetric under $z \to -z$. That is the meaning of the 0 below.

# %%
bogoliubov = {m: calculation.block(m, 0).energies[0] for m in (2, 0)}
width = calculation.parameters.gamma


def bare(omega, epsilon):
    return 1 / (omega + 1j * width - epsilon)


# %% tags=["hide-input"]
both = np.linspace(min(bogoliubov.values()) - 0.5, max(bogoliubov.values()) + 0.5, 800)
figure, ax = plots.panels(x=plots.FREQUENCY, y=r"$\gamma\,|F|$")
figure.set_figheight(2.8)
for m, energy in bogoliubov.items():
    label = rf"$m = {m}$: $\epsilon_p$ = {energy:.3f}"
    ax.plot(both, width * abs(bare(both, energy)), label=label)
plots.shared_legend(figure)
chapter.show(
    figure,
    "bare_resolvent",
    "Two lines of equal height, at the Bogoliubov energies of the two modes.",
)

# %% [markdown]
# **The line:** one peak for each mode, as narrow as the resolution allows. This is a fair account of JILA's coldest
# gas, as [the experiments](experiments.py) will show. But it has no damping, and no temperature in it.
# [The quasiparticles](quasiparticles.py) derives it.
#
# ## Step 3: a cloud at rest
#
# **We add** heat. Every mode is an oscillator, so at the temperature $T$ it holds quanta by Bose's law,
# $N_i \approx 1/(e^{\epsilon_i/k_BT} - 1)$, if we leave out a correction of $1/N_0$ to the exponent. These thermal
# quasiparticles *are* the cloud. **Why** does it matter? Its atoms push on the condensate, just as the condensate's own
# atoms do. They add two mean fields to equation (1):
#
# $$
# i\,\partial_\tau\Phi = \left[\,\cdots + 2U_0\tilde n\,\right]\Phi + U_0\tilde m\,\Phi^* . \tag{3}
# $$
#
# Here $\tilde n$ is the density of the cloud. It counts twice, because identical bosons in different states interact
# both directly and by exchanging places. The **anomalous average** $\tilde m$ has nothing to do with the angular
# momentum $m$. It measures the pairs that arise when two atoms of the condensate collide and both leave it. In the
# reverse collision a pair returns. One atom adds to $\Phi$, and the other must enter the condensate too, which gives
# the factor $\Phi^*$.
#
# For now we hold the cloud still while the condensate swings through it. It then only changes the stiffness of the
# spring, so $\epsilon_p$ moves by a real number, the **static shift** $\Delta E^{(S)}$. From here on we follow the
# $m = 0$ mode, at a reduced temperature `t_warm`. The mode's label `(0, 0, 1)` says that it has $m = 0$, is symmetric
# in $z$, and is the lowest such mode.

# %% tags=["hide-input"]
clouds = sorted(calculation.clouds(), key=lambda cloud: cloud.kt)
t = np.array([cloud.reduced_temperature for cloud in clouds])
t_warm = t[abs(t - 0.8).argmin()]  # the nearest of the chapter's temperatures

# %%
breathing = calculation.replace(mode=(0, 0, 1))
response = breathing.response(reduced_temperature=t_warm)
epsilon, static = response.mode.energy, response.shifts.de_static

# %% tags=["hide-input"]
chapter.say(
    f"At t = {t_warm:.2f}, a cloud at rest shifts the mode by {static:+.2f}, "
    f"from {epsilon:.2f} to {epsilon + static:.2f}."
)

# %% [markdown]
# **The line:** it moves, and stays as narrow as before. A cloud that cannot move cannot take up energy, so it damps
# nothing. For JILA the shift is also far too large, for it carries the mode well past 2. This step is only half of a
# correction. [The thermal cloud](thermal_cloud.py) computes it.
#
# ## Step 4: a cloud that moves
#
# ### The condensate moves it
#
# **We add** the cloud's answer to the condensate. **Why?** If the cloud pushes on the condensate, then the condensate
# pushes on the cloud, with a force of the same strength. To keep one and drop the other was not consistent.
#
# The swinging mean field can change the cloud in two ways, and these are the toy's partners.
#
# - In a **Landau process**, a thermal quasiparticle absorbs a quantum of mode $p$, and jumps from level $i$ up to level
#   $j$. The partner's frequency is $\epsilon_j - \epsilon_i$. This needs a quasiparticle to be there, so it grows with
#   the temperature.
# - In a **Beliaev process**, a quantum of mode $p$ splits into two quasiparticles. The partner's frequency is
#   $\epsilon_i + \epsilon_j$. This can happen even at $T = 0$.
#
# Each process adds a round trip like those in the toy's equation (7), with the weight $N_i - N_j$ for Landau and
# $1 + N_i + N_j$ for Beliaev. Only the 1 is left at $T = 0$. Together the trips make the **dynamic shift**
# $\Delta E^{(D)}$, which is complex and depends on the frequency. The self-energy is the sum of the two shifts:
#
# $$
# \begin{gathered}
# G = \frac1{\omega + i\gamma - \epsilon_p - \Sigma}, \cr
# \Sigma = \Delta E^{(S)} + \Delta E^{(D)}(\omega) .
# \end{gathered} \tag{4}
# $$

# %%
sigma = response.self_energy([epsilon])[0]
dynamic = sigma - static

# %% tags=["hide-input"]
chapter.say(
    f"At ω = ε the static shift is {static:+.3f}, and the real part of the dynamic one "
    f"is {dynamic.real:+.3f}. That leaves Re Σ = {sigma.real:+.3f}. "
    f"The damping is −Im Σ = {-sigma.imag:.2f}."
)

# %% [markdown]
# **The line:** for JILA the two shifts nearly cancel. The cloud gives way to the condensate, and so takes back the
# stiffness that it added. The line returns to a little *below* $\epsilon_p$, and the partners that are in tune broaden
# it. (Since $\Sigma$ varies across so broad a line, the peak moves only roughly by $\mathrm{Re}\,\Sigma(\epsilon_p)$.)
# So we have found the damping: $\Gamma = -\mathrm{Im}\,\Sigma$, times $\omega_r$, is a rate per second like those that
# JILA measured. The $m = 2$ mode falls in the same way. But here we have made the $m = 0$ mode fall, and that one rose.
# [Landau and Beliaev processes](landau_beliaev.py) computes the round trips.
#
# Only the sum of the two shifts can be measured. Each alone depends on how many levels of the cloud we keep, as
# [a later chapter](convergence.py) shows.
#
# ### The drive moves it too
#
# **We add** the drive's push on the cloud. **Why?** Nobody can shake the trap for the condensate alone. The shaken
# cloud passes its motion on, as the second drive $\Delta P$ of the toy's equation (9). So what an experiment sees is
#
# $$
# \begin{gathered}
# b = P_{p0}R, \cr
# R = G\left(1 + \frac{\Delta P(\omega)}{P_{p0}}\right).
# \end{gathered} \tag{5}
# $$
#
# A `spectrum` holds $G$ and $R$ at many frequencies, as `spectrum.g` and `spectrum.r`. We draw them below the lines of
# steps 2 and 3.

# %%
spectrum = response.spectrum()
peak_G = spectrum.omega[abs(spectrum.g).argmax()]
peak_R = spectrum.omega[abs(spectrum.r).argmax()]

# %% tags=["hide-input"]
ends = [epsilon + static - 0.3, epsilon + static + 0.3, *spectrum.omega[[0, -1]]]
wide = np.union1d(np.linspace(min(ends), max(ends), 2000), [epsilon, epsilon + static])
z = wide + 1j * response.gamma
ladder = {
    "step 2: no cloud, $F$": (wide, 1 / (z - epsilon)),
    "step 3: a cloud at rest": (wide, 1 / (z - epsilon - static)),
    "step 4: the condensate moves the cloud, $G$": (spectrum.omega, spectrum.g),
    "step 4: the drive moves it too, $R$": (spectrum.omega, spectrum.r),
}
figure, axes = plots.panels(4, x=plots.FREQUENCY, y=r"$\gamma\,\times$ size")
figure.set_figheight(6.2)
highest = max(1, response.gamma * abs(spectrum.r).max())
for ax, (title, (omega, line)) in zip(axes, ladder.items(), strict=True):
    ax.plot(omega, response.gamma * abs(line))
    ax.axvline(epsilon, color="0.3", linewidth=1, linestyle=":", label=r"$\epsilon_p$")
    ax.axvline(2, color="C1", linewidth=1, linestyle="--", label=r"$2\omega_r$")
    ax.set_ylim(0, 1.05 * highest)
    ax.set_title(title, loc="left")
plots.shared_legend(figure)
chapter.show(
    figure,
    "ladder",
    "The line of the m = 0 mode with no cloud, with a cloud at rest, with a cloud "
    "that the condensate moves, and with a cloud that the drive moves too.",
)
chapter.say(
    f"At t = {t_warm:.2f}, F peaks at {epsilon:.2f}, G at {peak_G:.2f} "
    f"and R at {peak_R:.2f}."
)

# %% [markdown]
# **The line:** for JILA its highest peak is now at $2\omega_r$, where the cloud breathes by itself. This is the jump of
# the toy, with nothing chosen by hand. JILA's $m = 2$ mode lies much further from $2\omega_r$, and does not jump.
# [Energies and damping rates](energies.py) follows both modes through all temperatures.
#
# Steps 3 and 4 together are the **second-order Beliaev-Popov theory**, SOBP for short. "Second order" means that each
# round trip uses its coupling $h_k$ twice, as in second-order perturbation theory.
#
# ## When to trust it
#
# We never let the quasiparticles of the cloud collide with each other. So the gas must be **collisionless**: an atom of
# the cloud should swing through the trap several times before it hits another. [A later chapter](collisions.py) goes
# beyond the paper, and lifts this condition.
#
# And we stopped after one round trip, so the next correction must be small. In a warm gas, Morgan gives the small
# parameter of the expansion as
#
# $$
# \frac{k_BT}{nU_0}\sqrt{n|a|^3} , \tag{6}
# $$
#
# with $n$ the condensate's density at the centre. The root says how small an atom is beside the space that it has. The
# factor before it is, by Bose's law, about the number of quanta in a mode whose energy is the mean field $nU_0$. The
# library calls the product `validity`. In a cold gas, where that factor is below 1, the root alone sets the size of the
# corrections.

# %% tags=["hide-input"]
figure, (left, right) = plots.panels(
    1, 2, x=plots.TEMPERATURE, y=["temperature (nK)", "small parameter"]
)
figure.set_figheight(2.8)
left.plot(t, [cloud.kt * units.energy_nk for cloud in clouds], marker="o")
right.plot(t, [cloud.validity for cloud in clouds], marker="o")
chapter.show(
    figure,
    "small_parameter",
    "The temperature and the small parameter, against the reduced temperature.",
)

# %% [markdown]
# For JILA it stays at a few per cent. Both curves steepen as $t \to 1$ because we hold the *condensate's* number fixed.
# Close to the transition, that takes a very large and hot cloud.
#
# ## Who solved the puzzle
#
# This theory was not the first to explain the experiment. Here is the story as Morgan's introduction tells it.
#
# - **The fall.** Hutchinson and others explained the $m = 2$ mode with a cloud at rest, and their own treatment of
#   the anomalous average. Reidl and others explained it with a different method. Neither got the rise of the $m = 0$
#   mode. A calculation by Giorgini, on which Morgan builds, had both modes fall.
# - **The idea.** Bijlsma, Al Khawaja and Stoof proposed that, in a warm gas, the $m = 0$ motion changes its character.
#   Condensate and cloud stop swinging against each other, and swing together. These are the toy's two normal modes.
# - **The first match.** Jackson and Zaremba then matched **both** JILA modes. They used the kinetic theory of Zaremba,
#   Nikuni and Griffin, which couples the condensate's wave equation to a Boltzmann equation, in which the cloud is
#   classical particles that move and collide. That theory has no anomalous average and no Beliaev processes.
# - **This theory.** Morgan matched both modes as well, with a cloud of quantum quasiparticles. That brings in the two
#   things that the kinetic theory leaves out, and traces the rise to the second drive. In return, it has no collisions
#   within the cloud. Morgan notes that its $m = 2$ mode may not fall quite far enough in the warmest gas.
#
# ## The equations in full
#
# You can skip this section on a first reading. It collects the four steps, with three details that we passed over.
# [The derivation](../book/derivation.md) starts from here.
#
# The condensate obeys equations (1) and (3) together:
#
# $$
# \begin{aligned}
# i\,\partial_\tau\Phi = {}&\left[-\tfrac12\nabla^2 + V + P - \lambda + N_0U_0|\Phi|^2\right]\Phi \\
# &+ 2U_0\tilde n\,\Phi + U_0\tilde m^R\Phi^* - f .
# \end{aligned}
# $$
#
# The fields of the cloud are sums over its quasiparticles:
#
# $$
# \begin{aligned}
# \tilde n &= \sum_i\left[N_i|u_i|^2 + (N_i + 1)|v_i|^2\right], \\
# \tilde m &= \sum_i(2N_i + 1)\,u_iv_i^* .
# \end{aligned}
# $$
#
# The numbers $N_i$ stay fixed. The cloud moves because the shapes $u_i$ and $v_i$ do, under the moving condensate and
# the drive:
#
# $$
# i\,\partial_\tau\begin{pmatrix} u_i \\ v_i \end{pmatrix}
# = \begin{pmatrix} \hat L & \hat M \\ -\hat M^* & -\hat L^* \end{pmatrix}
# \begin{pmatrix} u_i \\ v_i \end{pmatrix},
# $$
#
# $$
# \begin{aligned}
# \hat L &= -\tfrac12\nabla^2 + V + P - \lambda + N_0U_0\left(|\Phi|^2 + \hat Q|\Phi|^2\hat Q\right), \\
# \hat M &= N_0U_0\,\hat Q\Phi^2\hat Q^* .
# \end{aligned}
# $$
#
# The three details are these.
#
# - An atom of the cloud must not be in the state $\Phi$, or we would count it twice. The **projector**
#   $\hat Q = 1 - |\Phi\rangle\langle\Phi|$ removes that part from any function. $\hat Q^*$ does the same for $\Phi^*$.
# - The term $f$ is the small force on the condensate that comes from the same rule.
# - The sum for $\tilde m$ is infinite, because a force of zero range makes pairs of any energy. But the measured
#   scattering length already includes such pairs, as they arise between two atoms in empty space. The **renormalised**
#   $\tilde m^R$ is what remains when that part is taken away.
#
# ## Exercises
#
# **1.** Give the $m = 2$ line a constant self-energy $\Sigma = -0.1 - 0.08i$. Where is its peak, and how high? Which
# part of this $\Sigma$ could a cloud at rest supply?

# %% [markdown]
# <details class="sobp-solution"><summary>Show the solution</summary>
#
# The denominator of equation (4) has the real part $\omega - \epsilon_p - \mathrm{Re}\,\Sigma$, and the imaginary part
# $\gamma - \mathrm{Im}\,\Sigma$. It is smallest where the first vanishes. So the peak moves by $\mathrm{Re}\,\Sigma$,
# and its height falls by the factor $\gamma/(\gamma - \mathrm{Im}\,\Sigma)$. A cloud at rest can only give a real
# shift. The imaginary part needs partners that move, and take the energy away.
#
# </details>

# %% mystnb={"code_prompt_hide": "Hide", "code_prompt_show": "Show the computation"} tags=["hide-cell"]
constant = -0.1 - 0.08j
line = width * abs(bare(both, bogoliubov[2] + constant))
chapter.say(
    f"The peak moves by {both[line.argmax()] - bogoliubov[2]:+.2f}. Its height falls "
    f"to {line.max():.2f}, and γ/(γ − Im Σ) = {width / (width - constant.imag):.2f}."
)

# %% [markdown]
# **2.** The experiment stops watching at a time that the library calls `breathing.t_obs`, in units of $1/\omega_r$.
# What resolution $\gamma$ does that suggest? Is the warm $m = 0$ line broad because of the resolution, or because of
# damping?

# %% [markdown]
# <details class="sobp-solution"><summary>Show the solution</summary>
#
# A record of length $\tau$ cannot tell apart frequencies that are closer than about $1/\tau$, so $\gamma$ should be
# about one over the time of observation. The half width of the line is $\gamma + \Gamma$, with
# $\Gamma = -\mathrm{Im}\,\Sigma$. For JILA's warm gas $\Gamma$ is the larger part: the ringing dies before the
# experiment ends.
#
# </details>

# %% mystnb={"code_prompt_hide": "Hide", "code_prompt_show": "Show the computation"} tags=["hide-cell"]
chapter.say(
    f"1/t_obs = {1 / breathing.t_obs:.3f}, and we used γ = {response.gamma:.3f}. "
    f"At t = {t_warm:.2f}, Γ = {-sigma.imag:.2f}."
)

# %% [markdown]
# **3.** How dilute is the gas? Find $n|a|^3$ at the centre, from `calculation.condensate.peak_density`, which is
# $\phi^2$ there, and the $g$ of the table of units. Compare its square root with the small parameter of equation (6).

# %% [markdown]
# <details class="sobp-solution"><summary>Show the solution</summary>
#
# In our units the density is $n = N_0\phi^2$, and the scattering length is $a = g/4\pi N_0$. Equation (6) multiplies
# the root of $n|a|^3$ by $k_BT/nU_0$. So once the thermal energy exceeds the mean field, a gas needs to be more dilute
# than it did in the cold.
#
# </details>

# %% mystnb={"code_prompt_hide": "Hide", "code_prompt_show": "Show the computation"} tags=["hide-cell"]
number = calculation.parameters.n0
density, length = number * condensate.peak_density, units.g / (4 * np.pi * number)
diluteness = density * abs(length) ** 3
chapter.say(
    f"n|a|³ = {diluteness:.1e}, and its root is {np.sqrt(diluteness):.4f}. "
    f"At t = {t[-1]:.2f} the small parameter is {clouds[-1].validity:.4f}."
)

# %% [markdown]
# ## What we learnt
#
# - At JILA, both modes were damped more in a warmer gas. The $m = 2$ mode fell, and the $m = 0$ mode rose.
# - The Gross-Pitaevskii equation gives the condensate at rest. Bogoliubov theory gives its modes, with the line $F$.
# - A cloud at rest shifts the line. A cloud that moves takes most of that shift back, and adds damping. The two make
#   the self-energy $\Sigma$, and the line $G$.
# - The drive moves the cloud too, which gives the line $R$. That is where the rise comes from.
# - The theory is for a dilute, collisionless gas. A kinetic theory had matched both modes before it.
#
# ## Further reading
#
# - [The next chapter](condensate.py) takes step 1.
# - Section I of [Morgan's paper](../book/bibliography.md) has the history, with references to the works named above.
#   Its section II has the equations.
# - [The notation page](../book/notation.md) translates our symbols into the paper's.
#
# ## Check

# %% tags=["hide-input"]
small = calculation.cloud(reduced_temperature=0.9).validity
rates = [(p["damping_per_s"], p["damping_error"]) for p in measured.values()]
chapter.check(
    [
        (
            "JILA's rates grow as it warms, beyond their error bars",
            "; ".join(f"{rate[0]:.0f} to {rate[-1]:.0f} per s" for rate, _ in rates),
            all(rate[-1] - bar[-1] > rate[0] + bar[0] for rate, bar in rates),
        ),
        (
            "the m = 2 mode lies at 1.44",
            f"{bogoliubov[2]:.4f}",
            abs(bogoliubov[2] - 1.44) < 0.005,
        ),
        (
            "the m = 0 mode lies at 1.85",
            f"{bogoliubov[0]:.4f}",
            abs(bogoliubov[0] - 1.85) < 0.005,
        ),
        (
            "the static shift is large, and the dynamic one nearly cancels it",
            f"{static:+.2f} and {dynamic.real:+.2f}",
            epsilon + static > 2.5 and abs(sigma.real) < static / 10,
        ),
        (
            "the warm m = 0 line of G lies lower, and damping sets its width",
            f"peak at {peak_G:.2f}, Γ = {-sigma.imag:.2f}",
            epsilon - 0.1 < peak_G < epsilon - 0.01 and -sigma.imag > width,
        ),
        ("that of R peaks at 2", f"{peak_R:.2f}", abs(peak_R - 2) < width),
        (
            "the small parameter reaches 0.03 at t = 0.9",
            f"{small:.4f}",
            abs(small - 0.03) < 0.005,
        ),
    ]
)
