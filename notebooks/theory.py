# ---
# jupyter:
#   jupytext:
#     cell_metadata_filter: tags,mystnb,-all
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
# is a map of the answer. We find the parts of [the toy](two_oscillators.py) in the real gas, and build the theory in
# four steps. Here we state the results, and later chapters derive them.
#
# **On a first reading**, skip the three sections marked optional. They explain the size of one shift, tell the history,
# and collect the full equations.

# %% mystnb={"code_prompt_hide": "Hide", "code_prompt_show": "Show the parameters"} tags=["parameters", "hide-input"]
theory = "paper"  # no collisions, the paper's sums and its scattering length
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
# is all the others, spread over many levels of the trap. We give the temperature $T$ as the **reduced temperature**
# $t = T/T_c^0$, where $T_c^0$ is the transition of the same number of atoms without interactions.
#
# In 1997 a group at JILA held rubidium in a trap that was round about the $z$ axis. They shook the trap for a moment,
# and watched the condensate ring. They studied two **modes**, or patterns of oscillation, named by their angular
# momentum $m$. The pattern goes as $\cos m\theta$, where $\theta$ is the angle about the axis.
#
# | mode | seen along the axis, the condensate | as the gas warmed, its frequency |
# |---|---|---|
# | $m = 2$, the quadrupole | is squeezed along $x$ and $y$ in turn | moved **down** |
# | $m = 0$, the breathing mode | swells and shrinks | moved sharply **up**, towards twice the radial trap frequency |
#
# We do not have the measured frequencies. The table follows the words of [Morgan's paper](../book/bibliography.md),
# which this book rebuilds, and which puts the rise near $t = 0.6$. We do have
# [the measured rates](../book/measurements.md) at which the ringing died away. An AI model extracted them from Fig. 29
# of a review by Dalfovo and others. The two warmest error bars run off the top of that figure, so we draw their upper
# halves as long as their lower halves.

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
        color="black" if m == 0 else "C4",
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
# Why does the ringing fade, and faster in a warmer gas? Why does the $m = 2$ mode fall, while the $m = 0$ mode rises?
#
# ## What plays each part of the toy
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
# of their energies. We call such a jump a **process**, and the toy's round trip becomes one **term of the
# self-energy**.
#
# ## Units
#
# An atom of mass $M$ swings in the trap at the angular frequency $\omega_r$ across the axis, and $\omega_z$ along it.
# We measure energies in $\hbar\omega_r$, the time $\tau$ in $1/\omega_r$, and lengths in
# $\ell = \sqrt{\hbar/M\omega_r}$. With $r$ for the distance from the axis, and $z$ for the height along it (not the
# toy's complex frequency), the trap's potential is
#
# $$
# V = \tfrac12(r^2 + \kappa^2z^2), \qquad \kappa = \omega_z/\omega_r .
# $$
#
# ### The force between atoms
#
# The force between two atoms has a very short range, and a cold atom has a very long wavelength. So the details of the
# force do not show, and we can replace it by a **contact potential**, $U_0\,\delta(\mathbf r - \mathbf r')$. An atom
# among others of density $n$ then has the potential energy $U_0n$.
#
# The strength $U_0$ is measured. Tables list it as the **scattering length** $a$, which for our purposes is defined by
#
# $$
# U_0 = \frac{4\pi\hbar^2a}M ,
# $$
#
# or $4\pi a/\ell$ in our units. Think of $a$ as an atom's effective diameter, though it is negative for atoms that
# attract. The condensate holds $N_0$ atoms, and $g = N_0U_0$ is its **coupling**. As the paper does, we keep $N_0$
# [the same at every temperature](population.py), so a warmer gas has more atoms in all. Here are the values for our
# gas, with the $\lambda_0$ of step 1.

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
# the undriven ground state $\phi$ does not change in time, and call that value the **eigenvalue** $\lambda_0$. This
# state is the resting position of our oscillator, and we compute it in the chapter [on the condensate](condensate.py).
#
# ## Step 2: let it vibrate
#
# A gentle drive leaves the condensate close to rest, so we put $\Phi = \phi + \delta\Phi$ and keep only the first order
# in $\delta\Phi$. This is **Bogoliubov theory**, and we quote its results from the chapter
# [on the quasiparticles](quasiparticles.py).
#
# The condensate becomes a set of independent oscillators, its modes, each with a frequency $\epsilon$. With the toy's
# complex amplitude $b \propto e^{-i\epsilon\tau}$, one mode disturbs the wave function by
#
# $$
# \delta\Phi = b\,u + b^*v^* .
# $$
#
# Its shape takes two functions of position, $u$ and $v$, because $|\Phi|^2$ in equation (1) ties $\delta\Phi$ to its
# complex conjugate. For real $u$ and $v$,
#
# $$
# \begin{gathered}
# \delta\Phi = s\,\mathrm{Re}\,b + i\,d\,\mathrm{Im}\,b, \cr
# s = u + v, \qquad d = u - v .
# \end{gathered}
# $$
#
# A real $\delta\Phi$ changes the size of $\Phi$, so **$s$ carries the density**: $|\Phi|^2$ changes by
# $(b + b^*)\,\phi s$. An imaginary $\delta\Phi$ turns $\Phi$, so **$d$ carries the phase**.
#
# One quantum of a mode is a **quasiparticle**, with the energy $\epsilon$. We scale the functions so that
# $\int s\,d = 1$, because the motion then has the energy $\epsilon|b|^2$ for each of the $N_0$ atoms, and so holds
# $N_0|b|^2$ quasiparticles. A low mode is a motion of the whole condensate. A high mode has $v \approx 0$, and its
# quasiparticle is simply one atom, with the wave function $u$.
#
# A mode has the **label** $(m, p, n)$. The **parity** $p$ is 0 or 1 for a mode that is even or odd in $z$. The modes
# with the same $m$ and $p$ form a **block**, in which $n$ counts them upwards in energy. JILA's two modes are
# $(2, 0, 1)$ and $(0, 0, 1)$.
#
# A drive of the right shape and frequency excites just one mode. As a subscript, $p$ always marks this driven mode. The
# drive pushes it through their overlap, $P_{p0} = \int P\phi\,s_p$. So the mode is the toy's lone oscillator, and at
# the drive's frequency $\omega$, with the instrumental width $\gamma$,
#
# $$
# \begin{gathered}
# b = P_{p0}F, \cr
# F = \frac1{\omega + i\gamma - \epsilon_p} .
# \end{gathered} \tag{2}
# $$
#
# We ask for the lowest energy in each of the blocks $(2, 0)$ and $(0, 0)$.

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
    colour = "C4" if m else "black"
    ax.plot(both, width * abs(bare(both, energy)), label=label, color=colour)
plots.shared_legend(figure)
chapter.show(
    figure,
    "bare_resolvent",
    "Two lines of equal height, at the Bogoliubov energies of the two modes.",
)

# %% [markdown]
# **The line** has one peak for each mode, with only the instrumental width. There is no damping, and nothing depends on
# the temperature.
#
# ## Step 3: a cloud at rest
#
# Now we add heat. Every mode $i$ is an oscillator, so the Bose distribution fills it with
#
# $$
# N_i \approx \frac1{e^{\epsilon_i/k_BT} - 1}
# $$
#
# quasiparticles. These thermal quasiparticles *are* the cloud. Its atoms push on the condensate, which adds two mean
# fields to equation (1):
#
# $$
# i\,\partial_\tau\Phi = \left[\,\cdots + 2U_0\tilde n\,\right]\Phi + U_0\tilde m\,\Phi^* . \tag{3}
# $$
#
# To see why, write the wave of all the atoms as $\Psi = \sqrt{N_0}\,\Phi + \psi$, where the cloud's part $\psi$ is a
# sum of modes with random phases. Multiply out the interaction $U_0|\Psi|^2\Psi$, and average over those phases. The
# terms with two factors of $\psi$ are
#
# $$
# \sqrt{N_0}\,U_0\left[2\langle|\psi|^2\rangle\,\Phi + \langle\psi^2\rangle\,\Phi^*\right] .
# $$
#
# So $\tilde n = \langle|\psi|^2\rangle$ is the density of the cloud, and it counts twice. The other field,
# $\tilde m = \langle\psi^2\rangle$, is the **anomalous average**. It survives the random phases because each mode
# contains both $b$ and $b^*$, so $\psi^2$ contains $|b|^2uv^*$. It describes **pairs**: two atoms of the condensate
# collide and leave it together, and $\psi^2$ has one factor for each. The chapter [on the cloud](thermal_cloud.py)
# computes both fields, and finds that $\tilde m$ is negative in a warm gas.
#
# For now we hold both fields still. They then only change the stiffness of the spring, so $\epsilon_p$ moves by a real
# number, the **static shift** $\Delta E^{(S)}$. We follow the $m = 0$ mode, at a reduced temperature `t_warm`.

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
# **The line** moves far too much, and stays as narrow as before. A cloud that cannot move cannot take up energy, so it
# damps nothing.
#
# Most of this shift comes from holding the *pairs* still. Turn the condensate's phase, $\Phi = e^{i\alpha}\phi$, which
# should cost no energy. But each term of a wave equation is the derivative of an energy density with respect to
# $\Phi^*$. For the last term of equation (3), that energy density is
#
# $$
# U_0\tilde m\,\mathrm{Re}\,\Phi^2 = U_0\tilde m\,\phi^2\cos2\alpha .
# $$
#
# With a negative $\tilde m$ this is lowest at $\alpha = 0$, so frozen pairs pull the phase back, like an extra spring.
# Real pairs are made from the condensate and turn with it, so we must let the cloud move.
#
# ## Step 4: a cloud that moves
#
# ### The condensate moves it
#
# If the cloud pushes on the condensate, then the condensate pushes on the cloud. Its swinging mean field can change the
# cloud in two ways, which we work out in the chapter [on the moving cloud](landau_beliaev.py).
#
# - In a **Landau process**, a thermal quasiparticle absorbs a quantum of mode $p$, and jumps from level $i$ up to level
#   $j$. Its frequency is $\epsilon_j - \epsilon_i$. It needs a quasiparticle to be there, so it needs heat.
# - In a **Beliaev process**, a quantum of mode $p$ turns into a pair of quasiparticles, so this process changes
#   $\tilde m$. Its frequency is $\epsilon_i + \epsilon_j$. It needs no quasiparticle to start from, so it can happen
#   even at $T = 0$.
#
# Each process adds a term like those in [equation (7) of the toy](two_oscillators.py#equation-7). Together they make
# the complex **dynamic shift** $\Delta E^{(D)}$, and the self-energy is the sum of the two shifts:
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
    f"The damping is −Im Σ = {-sigma.imag:z.2f}."
)

# %% [markdown]
# **The line** ends a little *below* $\epsilon_p$, because the two shifts nearly cancel. As in the toy, a process above
# the mode's frequency pushes the line down, and one below pushes it up. When we
# [add them all up](landau_beliaev.py#why-heat-lowers-the-frequency), we will find three groups.
#
# - The Beliaev processes all lie above the mode, since the lowest level of all, a sloshing of the whole gas, lies at
#   $\omega_r$, and a process makes two quasiparticles. They let the pairs follow the condensate, and take back most of
#   the static shift.
# - The Landau processes that are *faster* than the mode keep up with it. Their quasiparticles move out of the places
#   where the condensate is compressed, which weakens the restoring force and lowers the frequency.
# - The Landau processes that are *slower* than the mode move against it. Their quasiparticles gather where the
#   condensate is compressed, which raises the frequency.
#
# **In a warm gas the downward pushes narrowly outweigh the upward ones, so the frequency falls.**
# The fall is the small remainder of
# all these shifts, and it deepens as heat fills the levels. The processes that are in tune with the mode broaden the
# line, and give the damping rate $\Gamma = -\mathrm{Im}\,\Sigma$. The $m = 2$ mode falls and fades in the same way. But
# we have made the $m = 0$ mode fall too, and in the experiment it rose.
#
# ### The drive moves it too
#
# Nobody can shake the trap for the condensate alone. The shaken cloud passes its motion on, as the second drive
# $\Delta P$ in [equation (9) of the toy](two_oscillators.py#equation-9). So an experiment sees
#
# $$
# \begin{gathered}
# b = P_{p0}R, \cr
# R = G\left(1 + \frac{\Delta P(\omega)}{P_{p0}}\right).
# \end{gathered} \tag{5}
# $$
#
# A `spectrum` holds $G$ and $R$ at many frequencies.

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
for ax, name, title in zip(axes, ["F", "static", "G", "R"], ladder, strict=True):
    omega, line = ladder[title]
    ax.plot(omega, response.gamma * abs(line), **plots.LINES[name])
    ax.axvline(epsilon, color="0.7", linewidth=1, linestyle="-", label=r"$\epsilon_p$")
    ax.axvline(2, color="black", linewidth=0.8, linestyle="-.", label=r"$2\omega_r$")
    ax.set_ylim(0, 1.05 * highest)
    ax.set_title(title, loc="left")
plots.shared_legend(figure)
chapter.show(
    figure,
    "ladder",
    "The line of the m = 0 mode after each step. For the default gas, a cloud at rest "
    "moves the narrow line F far up. G is low and broad, and lies just below F. R has "
    "a second, higher peak at twice the radial trap frequency.",
)
chapter.say(
    f"At t = {t_warm:.2f}, F peaks at {epsilon:.2f}, G at {peak_G:.2f} "
    f"and R at {peak_R:.2f}."
)

# %% [markdown]
# **The line** has its highest peak at $2\omega_r$, where the cloud breathes by itself. This is the jump of the toy,
# with nothing chosen by hand. The $m = 2$ mode lies much further from $2\omega_r$, and does not jump. (The peak of $G$
# is not exactly at $\epsilon + \mathrm{Re}\,\Sigma$, because $\Sigma$ changes across so wide a line.)
#
# Steps 3 and 4 together are the **second-order Beliaev-Popov theory**, SOBP for short. "Second order" means that each
# term of the self-energy uses its coupling twice. Beliaev worked out this order for a uniform gas at $T = 0$, and Popov
# extended it to a warm gas. Morgan's version is for a gas that is trapped and driven.
#
# ## Where the frequency climbs
#
# The paper puts the measured rise near $t = 0.6$, but we have just looked at $t = 0.8$. Where does our mode rise? We
# can follow the highest peak of $R$, as we did for the toy. Or we can do as the experiment did, and fit a damped sine
# to the ringing after a short pulse. `fit_ring_down` computes that ringing from $R$, and fits it.

# %% tags=["hide-input"]
temperatures = np.unique(np.round([*t, *np.minimum([0.65, 0.75, 0.85], t[-1])], 6))
responses = [breathing.response(reduced_temperature=each) for each in temperatures]

# %%
timing = breathing.t_drive, breathing.t_obs
fitted = np.array([sobplib.fit_ring_down(each, *timing).energy for each in responses])

# %% tags=["hide-input"]
spectra = [each.spectrum() for each in responses]
peaks = np.array([each.omega[abs(each.r).argmax()] for each in spectra])
figure, ax = plots.panels(x=plots.TEMPERATURE, y=plots.FREQUENCY)
dots = plots.LINES["R"] | {"linestyle": "none", "markerfacecolor": "white"}
ax.plot(temperatures, fitted, marker=".", label="fit to $R$", **plots.LINES["R"])
ax.plot(temperatures, peaks, marker="^", label="highest peak of $R$", **dots)
ax.axhline(epsilon, linewidth=1, label=r"$\epsilon_p$", **plots.LINES["F"])
if chapter.at_paper_parameters:
    ax.axvline(
        0.6, color="0.7", linestyle="-", label="JILA's rise, as the paper puts it"
    )
ax.legend(loc="best")
chapter.show(
    figure,
    "climb",
    "The frequency of the m = 0 mode against the temperature. For the default gas the "
    "highest peak of R jumps to 2 just below t = 0.7, and the fit climbs smoothly to "
    "2, mostly between t = 0.6 and 0.9.",
)

way = (fitted - fitted[0]) / (2 - fitted[0])  # the share of the way to 2
early, halfway, leap = np.interp(0.6, temperatures, way), np.nan, np.full(2, np.nan)
if epsilon < 2 and (way > 0.5).any():
    above = (way > 0.5).argmax()
    pair = slice(above - 1, above + 1)
    halfway = np.interp(0.5, way[pair], temperatures[pair])
if np.isfinite(halfway):
    chapter.say(f"The fit is halfway from its coldest value to 2 at t ≈ {halfway:.2f}.")
else:
    chapter.say("At these temperatures, we find no fit that climbs halfway to 2.")
if (np.diff(peaks) > 2 * width).any():
    leap = temperatures[np.diff(peaks).argmax() :][:2]
    chapter.say(f"The highest peak jumps between t = {leap[0]:.2f} and {leap[1]:.2f}.")

# %% [markdown]
# The peak jumps, but the fit climbs smoothly, because a short observation cannot separate two nearby frequencies and
# returns one between them. At $t = 0.6$ our fit has only begun to bend upwards. **It is halfway up only near
# $t = 0.75$, which is later than the paper's words suggest.** We cannot tell whether that is a real disagreement, for
# two reasons.
#
# - We have neither the measured points nor the paper's figures. The paper gives the same 0.6 for its own calculated
#   curve, and does not say whether it means the start of the rise or the middle.
# - The experiment's $t$ is uncertain. Morgan finds that the measured temperature and total number of atoms imply a
#   condensate of about 3000 atoms, while a direct count gave 6000 or more. An error in the temperature or the total
#   would slide the points along the $t$ axis, but we do not know that it did.
#
# A different condensate number would not close the gap, for [the curves for 3000 to 8000 atoms](population.py) climb at
# nearly the same $t$. So we can show why the mode rises and where it ends, but not that it rises at the measured
# temperature.
#
# ## When to trust it
#
# We never let the quasiparticles collide with each other, so the gas must be **collisionless**: an atom of the cloud
# should swing through the trap several times before it hits another. JILA's hot gas is not collisionless, though far
# from flowing as a fluid. [Adding the collisions](collisions.py) can change its damping rates a great deal, although
# the error bars of that calculation are about as large as the change.
#
# We also stopped at the second order, so the next order must be small. In a warm gas, Morgan gives the **small
# parameter** of the expansion as
#
# $$
# \frac{k_BT}{nU_0}\sqrt{n|a|^3} , \tag{6}
# $$
#
# where $n$ is the condensate's density at the centre. The factor $\sqrt{n|a|^3}$ is the diluteness parameter, which
# alone sets the corrections in a cold gas. It is small when the scattering length is much shorter than the distance
# between atoms. The factor $k_BT/nU_0$ is about the number of quasiparticles in a mode whose energy is the mean field
# $nU_0$. The library calls the product `validity`.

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
    "The temperature and the small parameter, against the reduced temperature. Both "
    "grow, and more steeply towards the transition.",
)

# %% [markdown]
# The small parameter stays at a few per cent. Both curves steepen as $t \to 1$ because we hold $N_0$ fixed, which near
# the transition takes a very large and hot cloud.
#
# ### How a small parameter gives a large shift (optional)
#
# If the corrections are a few per cent, how can the static shift be over half of the mode's frequency? It comes from
# the frozen pairs, which pull on the mode's phase $d$. The chapter
# [on the cloud](thermal_cloud.py#why-the-shift-is-so-large) derives the estimate
#
# $$
# \begin{aligned}
# \Delta E^{(S)} &\approx -U_0\int\tilde m\,d^2 \cr
# &= \frac{-\bar m}n \times nU_0 \times \int d^2 ,
# \end{aligned} \tag{7}
# $$
#
# where $\bar m$ is the average of $\tilde m$ with the weight $d^2$. We compute the three factors on a `grid` of points.

# %%
grid, mode, n0 = condensate.grid, response.mode, calculation.parameters.n0
d_squared = grid.field(mode.basis, mode.d) ** 2
estimate = -units.g / n0 * grid.integrate(response.cloud.anomalous_average * d_squared)

# %% tags=["hide-input"]
mean_field, phase_weight = units.g * condensate.peak_density, mode.d @ mode.d
paired = estimate / (mean_field * phase_weight) if mean_field else 0.0
chapter.say(
    f"At t = {t_warm:.2f} the small parameter is {response.cloud.validity:.1%}. The "
    f"three factors are {paired:.1%}, {mean_field:.1f} and {phase_weight:.1f}. Their "
    f"product is {estimate:+.2f}, and the static shift is {static:+.2f}. With the "
    f"dynamic shift, the mode moves by {sigma.real / epsilon:+.1%} of its frequency."
)

# %% [markdown]
# The first factor is indeed small: the pairs change the mean field by a few per cent. But the mean field $nU_0$ is
# itself about five times the mode's frequency. And $\int d^2$ is well above 1, because a stiff condensate changes its
# phase much more readily than its density. These two factors turn a few per cent into a shift of more than $\omega_r$.
#
# So the small parameter does not limit the static shift, which even depends on how many levels of the cloud we keep. It
# limits only the *sum* of the static and dynamic shifts, in which the extra spring has cancelled. Only that sum can be
# measured, and it is a few per cent of the frequency.
#
# ## Who solved the puzzle (optional)
#
# This theory was not the first to explain the experiment. Here is the story as Morgan's introduction tells it.
#
# - **The fall.** Hutchinson and others explained the $m = 2$ mode with a cloud at rest. Their theory is "gapless",
#   which means that it treats the pairs so that turning the condensate's phase costs no energy. So it does not have the
#   extra spring of step 3. Reidl and others explained it with a different method. Neither got the rise of the $m = 0$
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
# ## The equations in full (optional)
#
# Here are the four steps together, as [the derivation](../book/derivation.md) needs them.
#
# The condensate obeys equations (1) and (3) together:
#
# $$
# \begin{aligned}
# i\,\partial_\tau\Phi = {}&\left[-\tfrac12\nabla^2 + V + P - \lambda\right]\Phi \cr
# &+ N_0U_0|\Phi|^2\Phi + 2U_0\tilde n\,\Phi \cr
# &+ U_0\tilde m^R\Phi^* - f .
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
# \hat L = {}&-\tfrac12\nabla^2 + V + P - \lambda \cr
# &+ N_0U_0\left(|\Phi|^2 + \hat Q|\Phi|^2\hat Q\right), \cr
# \hat M = {}&N_0U_0\,\hat Q\Phi^2\hat Q^* .
# \end{aligned}
# $$
#
# We passed over three details.
#
# - An atom of the cloud must not be in the state $\Phi$, or we would count it twice. The **projector**
#   $\hat Q = 1 - |\Phi\rangle\langle\Phi|$ removes that part from any function. $\hat Q^*$ does the same for $\Phi^*$.
# - The term $f$ is the small force on the condensate that comes from the same rule.
# - The sum for $\tilde m$ is infinite, because a force of zero range makes pairs of any energy. But the measured
#   scattering length already includes such pairs, as they arise between two atoms in empty space. The **renormalised**
#   $\tilde m^R$ is what remains when that part is taken away. It is the anomalous average that the library computes,
#   and that we used above.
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
# shift. The imaginary part needs a cloud that moves, and takes the energy away.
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
# What instrumental width $\gamma$ does that suggest? Is the warm $m = 0$ line of $G$ broad because of the instrumental
# width, or because of damping?

# %% [markdown]
# <details class="sobp-solution"><summary>Show the solution</summary>
#
# A record of length $\tau$ cannot tell apart frequencies that are closer than about $1/\tau$, so $\gamma$ should be
# about one over the time of observation. The half width of the line is $\gamma + \Gamma$, with
# $\Gamma = -\mathrm{Im}\,\Sigma$. In the warm gas $\Gamma$ is the larger part: the ringing dies before the
# experiment ends.
#
# </details>

# %% mystnb={"code_prompt_hide": "Hide", "code_prompt_show": "Show the computation"} tags=["hide-cell"]
chapter.say(
    f"1/t_obs = {1 / breathing.t_obs:.3f}, and we used γ = {response.gamma:.3f}. "
    f"At t = {t_warm:.2f}, Γ = {-sigma.imag:z.2f}."
)

# %% [markdown]
# **3.** How dilute is the gas? Find $n|a|^3$ at the centre, from `calculation.condensate.peak_density`, which is
# $\phi^2$ there, and the $g$ of the table of units. Compare its square root with the small parameter of equation (6).

# %% [markdown]
# <details class="sobp-solution"><summary>Show the solution</summary>
#
# In our units the density is $n = N_0\phi^2$, and the scattering length is $a = g/4\pi N_0$. Equation (6) multiplies
# $\sqrt{n|a|^3}$ by $k_BT/nU_0$. So once the thermal energy exceeds the mean field, a gas needs to be more dilute than
# it did in the cold.
#
# </details>

# %% mystnb={"code_prompt_hide": "Hide", "code_prompt_show": "Show the computation"} tags=["hide-cell"]
number = calculation.parameters.n0
density, length = number * condensate.peak_density, units.g / (4 * np.pi * number)
diluteness = density * abs(length) ** 3
chapter.say(
    f"n|a|³ = {diluteness:.1e}, and its square root is {np.sqrt(diluteness):.4f}. "
    f"At t = {t[-1]:.2f} the small parameter is {clouds[-1].validity:.4f}."
)

# %% [markdown]
# ## What we learnt
#
# - Bogoliubov theory gives the modes of the condensate, with the line $F$.
# - A cloud at rest shifts the line far up. A cloud that moves takes back a little more than that shift, and adds
#   damping, which gives $G$.
# - The drive moves the cloud too, which gives $R$ and the rise of the $m = 0$ mode.
# - The theory is for a dilute, collisionless gas.
#
# ## Further reading
#
# - [The next chapter](uniform_gas.py) takes all four steps in a gas without a trap, and [The condensate](condensate.py)
#   takes step 1 in ours. On the short route through the book, go straight to step 4, in
#   [Landau and Beliaev processes](landau_beliaev.py).
# - Section I of [Morgan's paper](../book/bibliography.md) has the history, with references to the works named above.
#   Its section II has the equations, and its section IV C the doubt about JILA's temperatures and atom numbers.
# - The review arXiv:cond-mat/0305138 says what Beliaev and Popov each did, under "Beliaev-Popov Approximation".
# - [The notation page](../book/notation.md) translates our symbols into the paper's.
# - The library's folders follow the steps of this chapter, and `sobplib/calculation/stages.py` calls them in order.
#   Equations (4) and (5) are in `sobplib/response/resolvent.py`.
#
# ## Check

# %% tags=["hide-input"]
small = calculation.cloud(reduced_temperature=0.9).validity
rates = [(p["damping_per_s"], p["damping_error"]) for p in measured.values()]
chapter.check(
    [
        (
            "JILA's damping rates grow with heat, beyond their error bars",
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
        ("the warm line of R peaks at 2", f"{peak_R:.2f}", abs(peak_R - 2) < width),
        (
            "(ours) the frozen pairs give the static shift, to 10%",
            f"{estimate:.2f} and {static:.2f}",
            abs(estimate - static) < 0.1 * static,
        ),
        (
            "(ours) the pairs and the net shift are both a few per cent",
            f"{paired:.1%} and {sigma.real / epsilon:.1%}",
            0.01 < paired < 0.06 and 0.01 < -sigma.real / epsilon < 0.06,
        ),
        (
            "(ours) the mean field is about 5 ε, and ∫ d² is above 2",
            f"{mean_field / epsilon:.1f} ε and {phase_weight:.1f}",
            abs(mean_field / epsilon - 5) < 0.5 and phase_weight > 2,
        ),
        (
            "(ours) the highest peak of R jumps between t = 0.65 and 0.7",
            f"between {leap[0]:.2f} and {leap[1]:.2f}",
            np.allclose(leap, [0.65, 0.7]),
        ),
        (
            "(ours) the fit to R has barely begun to climb at t = 0.6",
            f"{early:.0%} of the way to 2",
            0 < early < 0.25,
        ),
        (
            "(ours) the fit to R is halfway to 2 near t = 0.75",
            f"at {halfway:.2f}",
            0.7 < halfway < 0.8,
        ),
        (
            "the small parameter reaches 0.03 at t = 0.9",
            f"{small:.4f}",
            abs(small - 0.03) < 0.005,
        ),
    ]
)
