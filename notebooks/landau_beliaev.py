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
# # A cloud that moves: Landau and Beliaev processes
#
# Why does a condensate ring at a lower frequency in a warmer gas, and why does the ringing fade?
# [A cloud at rest](theory.py) explains neither: it damps nothing, and its **static shift** raises the frequency. So we
# let the cloud move. The oscillating condensate shakes the cloud, and the cloud pushes back. In
# [the toy](two_oscillators.py), partners with the frequencies $\omega_j$ and the couplings $h_j$ gave the self-energy
#
# $$
# \Sigma = \sum_j\frac{h_j^2}{z - \omega_j}, \qquad z = \omega + i\gamma . \tag{1}
# $$
#
# Here $\omega$ is the frequency of the drive, and $\gamma$ is the instrumental width. In the gas, each partner is a
# **process** that involves two levels of the cloud. The text describes the default gas, JILA's, and other parameters
# may behave differently.
#
# Recall that the condensate has $N_0$ atoms in the wave function $\phi$, with the coupling $g = N_0U_0$. Each mode $i$,
# or level, has an energy $\epsilon_i$ and two functions $u_i$ and $v_i$, and holds $N_i$ thermal quasiparticles. The
# subscript $p$ marks the mode that we drive, the $m = 2$ quadrupole.
#
# **On a first reading**, skip the optional section. The heart of the chapter is "One process, with numbers" and "Why
# heat lowers the frequency".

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
mode = "2,0,1"
drive = "auto"
probe_width_um = None
gamma = None  # 0.036, unless the mode is slow
resolution = "quick"
e_cut = None
e_margin = None
semiclassical = False
output_dir = None

# %%
from itertools import product

import numpy as np

import sobplib
from sobplib import plots
from sobplib.chapter import Chapter

chapter = Chapter("landau_beliaev", globals(), temperatures=[0.65], method="quantum")
calculation = chapter.calculation
response = max(calculation.responses(), key=lambda response: response.cloud.kt)
kt, n0, gamma = response.cloud.kt, response.cloud.n0, response.gamma

# %% [markdown]
# We keep only the levels up to an energy `e_cut`, the **cutoff**. For speed, our calculation `medium` has a lower
# cutoff than the library's.

# %% tags=["hide-input"]
low_cutoff = np.ceil(10 + calculation.mode.energy)
medium = calculation.replace(
    e_cut=max(low_cutoff, min(30, calculation.e_cut / 2)), semiclassical=False
)
epsilon, (m_p, parity_p, _) = medium.mode.energy, medium.mode.label
chapter.say(
    f"We drive mode {medium.mode.label}, at ε_p = {epsilon:.3f}. The cloud has "
    f"t = {response.cloud.reduced_temperature:.2f} and kT = {kt:.1f}. Our cutoff is "
    f"{medium.e_cut:g}, and the library's is {calculation.e_cut:g}."
)

# %% [markdown]
# ## The condensate makes the cloud jump
#
# Let mode $p$ oscillate in the time $\tau$ with a small amplitude $b$. The condensate's wave function is then
#
# $$
# \Phi = \phi + b\,u_pe^{-i\omega\tau} + b^*v_p^*e^{i\omega\tau} .
# $$
#
# Multiply this by its complex conjugate, and keep the first order in $b$:
#
# $$
# \begin{aligned}
# |\Phi|^2 = \phi^2 &+ b\,\phi\,(u_p + v_p)\,e^{-i\omega\tau} \cr
# &+ \text{complex conjugate} .
# \end{aligned} \tag{2}
# $$
#
# So the density has a **ripple**, with the shape $\phi s_p$, where $s_p = u_p + v_p$. The cloud's density $\tilde n$
# acts on the condensate as the potential $2U_0\tilde n$, and in return the condensate's density acts on the cloud as
# $2U_0N_0|\Phi|^2 = 2g|\Phi|^2$. So an atom of the cloud sits in a potential that oscillates at $\omega$. It can jump
# from its level $l$ to another level $k$, and does so most readily if $\omega$ is close to
#
# $$
# \omega_{kl} = \epsilon_k - \epsilon_l .
# $$
#
# The energy comes from mode $p$, which loses one quantum. This is a **Landau process**, $p + l \to k$. Angular momentum
# and parity are conserved, so $m_k = m_l + m_p$, and the parities add, with odd and odd making even.
#
# ## One process, with numbers
#
# ### Its two levels
#
# We pick a process that is nearly in tune with the mode, and call its two levels `start` and `end`. A level's label
# gives its $m$, its parity, and its place in the **block** of levels that share those two.


# %% tags=["hide-input"]
def joined_blocks(calculation):
    """Return the m and parity of every block from which the mode can cause a jump."""
    (m_p, parity_p, _), highest = calculation.mode.label, calculation.highest_m
    return [
        (m, parity)
        for m, parity in product(range(-highest, highest + 1), (0, 1))
        if calculation.block(m, parity).below(calculation.e_cut).energies.size
        and calculation.block(m + m_p, parity ^ parity_p).energies.size
    ]


def collect_vertices(calculation):
    return [calculation.vertices(*block) for block in joined_blocks(calculation)]


def damping_weights(vertices):
    """Return how much each jump damps the mode in a hot gas, up to a factor."""
    e_k, e_l = vertices.target_energies[:, None], vertices.source_energies
    weights = (1 / e_l - 1 / e_k) * vertices.signed(1, 1)["h"] ** 2
    return weights / ((epsilon - e_k + e_l) ** 2 + gamma**2)


all_vertices = collect_vertices(medium)
candidates = dict(zip(joined_blocks(medium), all_vertices, strict=True))
for block in [(0, 0), (-m_p, parity_p)]:  # their vertices have extra terms
    candidates.pop(block, None)
m_l, parity_l = max(candidates, key=lambda b: damping_weights(candidates[b]).max())
example = candidates[m_l, parity_l]
weights = damping_weights(example)
row, column = map(int, np.unravel_index(weights.argmax(), weights.shape))
start = medium.block(m_l, parity_l).mode(column + 1)
end = medium.block(m_l + m_p, parity_l ^ parity_p).mode(row + 1)

# %%
frequency = end.energy - start.energy
detuning = epsilon - frequency

# %% tags=["hide-input"]
chapter.say(
    f"The jump goes from level {start.label}, at {start.energy:.3f}, to level "
    f"{end.label}, at {end.energy:.3f}. Its frequency is {frequency:.3f}, so the "
    f"detuning ε_p − ω_kl is {detuning:+.3f}. Compare that with γ = {gamma:.3f}."
)

# %% [markdown]
# ### Its vertex
#
# The matrix element of a jump, for $b = 1$, is called its **vertex** $h_{kl}$. For plain atoms, which have $v = 0$, it
# is the ripple's potential between their wave functions:
#
# $$
# h_{kl} \approx 2g\int u_k\,\phi s_p\,u_l .
# $$
#
# A quasiparticle's $v$ adds three terms, which we quote from [the derivation](../book/derivation.md#the-vertices). One
# is the same potential acting on $v$. The other two come from the pairs of atoms that leave or enter the condensate:
#
# $$
# \begin{aligned}
# h_{kl} = 2g\int\phi\,\big[&s_p\,(u_ku_l + v_kv_l) \cr
# &+ u_p\,u_kv_l + v_p\,v_ku_l\big] .
# \end{aligned} \tag{3}
# $$

# %% tags=["hide-input"]
grid, phi, g = medium.condensate.grid, medium.condensate.phi, medium.units.g


def on_grid(modes):
    """Return u and v at the points of the grid."""
    s, d = grid.field(modes.basis, modes.s), grid.field(modes.basis, modes.d)
    return (s + d) / 2, (s - d) / 2


# %%
(u_p, v_p), (u_k, v_k), (u_l, v_l) = on_grid(medium.mode), on_grid(end), on_grid(start)
bracket = (u_p + v_p) * (u_k * u_l + v_k * v_l) + u_p * u_k * v_l + v_p * v_k * u_l
h = 2 * g * grid.integrate(phi * bracket)

# %% tags=["hide-input"]
if (m_p, parity_p) == (0, 0):
    c_p = g * grid.integrate(phi**3 * (u_p + v_p))
    h -= c_p * (end.u @ start.u + end.v @ start.v)
    chapter.say("We add a breathing mode's extra term, from the optional section.")
library_h = example.signed(1, 1)["h"][row, column]
chapter.say(f"The vertex is h = {h:.3f}. The library's is {library_h:.3f}.")

# %% [markdown]
# ### Its strength
#
# Take one quasiparticle in level $l$. In first-order perturbation theory, the ripple mixes a little of level $k$ into
# its state, with the amplitude
#
# $$
# a = \frac{h_{kl}\,b}{z - \omega_{kl}} .
# $$
#
# The toy's partner responded in just this way. For a plain atom, the density of the mixed state has an oscillating part
# $a\,u_ku_l$. Its potential pushes back on the mode, in proportion to its overlap with the ripple:
#
# $$
# \int\phi s_p\;2U_0\,a\,u_ku_l = \frac{h_{kl}\,a}{N_0} .
# $$
#
# We quote from [the derivation](../book/derivation.md#the-dynamic-terms) that the right side holds for quasiparticles
# too. Dividing this push by $b$ gives what one quasiparticle in level $l$ adds to the self-energy.
#
# A quasiparticle in level $k$ is mixed with level $l$ in the same way. It gives a quantum to the mode instead of taking
# one, so its energy denominator has the opposite sign. Counting the quasiparticles in both levels, we get
#
# $$
# \begin{aligned}
# \Sigma_{kl} &= \frac{h_{kl}^2}{N_0}\left[\frac{N_l}{z - \omega_{kl}} + \frac{N_k}{\omega_{kl} - z}\right] \cr
# &= \frac{S_{kl}}{z - \omega_{kl}} .
# \end{aligned} \tag{4}
# $$
#
# This is one term of equation (1). In place of the toy's $h_j^2$ it has the **strength** of the process,
#
# $$
# S_{kl} = (N_l - N_k)\,\frac{h_{kl}^2}{N_0} . \tag{5}
# $$

# %%
n_l = sobplib.occupation(start.energy, kt, n0)  # the Bose distribution
n_k = sobplib.occupation(end.energy, kt, n0)
strength = (n_l - n_k) * h**2 / n0

# %% tags=["hide-input"]
chapter.say(
    f"The two levels hold N_l = {n_l:.2f} and N_k = {n_k:.2f} quasiparticles. The "
    f"strength is {n_l - n_k:.2f} × {h**2:.3f} / {n0:.0f} = {strength:.2e}."
)

# %% [markdown]
# ### Its shift and its damping
#
# At the mode's own frequency, the detuning is $\Delta = \epsilon_p - \omega_{kl}$. The real part of equation (4) is a
# shift, and minus its imaginary part is a damping rate:
#
# $$
# \frac{S_{kl}}{\Delta + i\gamma} = \underbrace{\frac{S_{kl}\,\Delta}{\Delta^2 + \gamma^2}}_{\text{shift}}
# - i\,\underbrace{\frac{S_{kl}\,\gamma}{\Delta^2 + \gamma^2}}_{\text{damping}} .
# $$

# %%
term = strength / (detuning + 1j * gamma)

# %% tags=["hide-input"]
hertz = medium.units.energy_hz
chapter.say(
    f"This process lies {'below' if detuning > 0 else 'above'} the mode. It shifts the "
    f"frequency by {term.real:+z.4f}, which is {term.real * hertz:+z.2f} Hz, and it "
    f"adds {-term.imag:z.4f} to the damping rate."
)

# %% [markdown]
# The shift has the sign of $\Delta$. As in the toy, **a process above the mode pushes it down, and a process below
# pushes it up**. The damping dies away as $1/\Delta^2$, so it comes from processes like ours, which are nearly in tune.
# The shift dies away only as $1/\Delta$, so distant processes count too.
#
# ### Its reverse term
#
# Reverse the sign of $m$ in both levels, which changes neither energy. The rule for $m$ then allows the jump from the
# *upper* level to the lower one. In this jump a quasiparticle absorbs a quantum and yet drops, so it cannot conserve
# energy. Every process has such a reverse, even if the mode has $m = 0$. This **reverse term** is equation (4) with $k$
# and $l$ exchanged, so its frequency and its strength are negative. It is never in tune, and it always pushes the mode
# down. The exchange alters only the last two terms of equation (3), so for plain atoms the vertex stays the same.

# %% tags=["hide-input"]
exchanged = (u_p - v_p) * (v_k * u_l - u_k * v_l)
reverse_h = h + 2 * g * grid.integrate(phi * exchanged)
library_reverse_h = example.signed(-1, -1)["h"][row, column]
reverse_term = (n_k - n_l) * reverse_h**2 / n0 / (epsilon + 1j * gamma + frequency)
chapter.say(
    f"Our process has h = {h:.3f}, and its reverse term has {reverse_h:.3f}. That term "
    f"shifts the frequency by {reverse_term.real:+z.4f}."
)

# %% [markdown]
# ## Landau damping
#
# One process does little, but the cloud has very many. We add up all their terms, including the reverse ones:
#
# $$
# \Sigma_L = \sum_{kl}\frac{S_{kl}}{z - \omega_{kl}} . \tag{6}
# $$


# %% tags=["hide-input"]
def landau_processes(vertices):
    """Return the frequency and the strength of each jump from l to k."""
    e_k, e_l = vertices.target_energies[:, None], vertices.source_energies
    n_k, n_l = sobplib.occupation(e_k, kt, n0), sobplib.occupation(e_l, kt, n0)
    h = vertices.signed(1, 1)["h"]
    return (e_k - e_l).ravel(), ((n_l - n_k) * h**2 / n0).ravel()


# %%
frequencies, strengths = np.hstack([landau_processes(each) for each in all_vertices])
landau_rate = -np.sum(strengths / (epsilon + 1j * gamma - frequencies)).imag

# %% tags=["hide-input"]
omega = epsilon + np.linspace(-1, 1, 241)
rounded, merged = np.unique(frequencies.round(3), return_inverse=True)  # for speed
totals = np.bincount(merged, strengths)
curve = [-np.sum(totals / (each + 1j * gamma - rounded)).imag for each in omega]
near = abs(frequencies - epsilon) < 1
near &= strengths > 1e-4 * strengths[near].max(initial=0)
figure, (upper, lower) = plots.panels(
    2,
    x=plots.FREQUENCY,
    y=[r"strength, in $(\hbar\omega_r)^2$", r"$-\mathrm{Im}\,\Sigma_L/\hbar\omega_r$"],
)
upper.vlines(frequencies[near], 0, strengths[near], linewidth=1, linestyle="-")
upper.plot(frequency, strength, "ko", markerfacecolor="white", label="our process")
lower.plot(omega, curve)
lower.set_ylim(bottom=0)
for ax in (upper, lower):
    band = epsilon - gamma, epsilon + gamma
    ax.axvspan(*band, color="0.88", zorder=0, label=r"in tune: $\epsilon_p \pm \gamma$")
upper.legend()
chapter.show(
    figure,
    "partners",
    "Above, each Landau process is a vertical line at its frequency, as tall as its "
    "strength. For the default gas the tallest lie well below the mode, and ours is a "
    "short one in tune with it. Below, their damping adds up to a continuous curve, "
    "which is smooth near the mode.",
)
in_tune = strengths[abs(frequencies - epsilon) < gamma]
sigma = response.self_energy(response.mode.energy)
chapter.say(
    f"The sum has {len(frequencies):,} terms, and {len(in_tune):,} of them are in "
    f"tune. They give the damping rate Γ = {landau_rate:z.3f}. The library's whole "
    f"calculation gives {-sigma.imag:z.3f}."
)

# %% [markdown]
# Each process in the upper panel becomes a peak of width $\gamma$ in the lower panel, and the sum of the peaks at
# $\epsilon_p$ is the damping rate $\Gamma$. Many processes share the grey band, which was the toy's condition for true
# damping.
#
# This is **Landau damping**. The ripple lifts some quasiparticles and knocks others down, but the lower levels are
# fuller, so on balance the mode loses energy. No collision between two atoms of the cloud is needed. At $T = 0$ there
# is nothing to lift, and Landau damping stops.
#
# ## Beliaev decay
#
# The oscillating condensate can also put a pair of its atoms into the levels $k$ and $l$. One quantum of mode $p$ has
# then split into two quasiparticles. This is a **Beliaev process**, $p \to k + l$, and its frequency is
# $\epsilon_k + \epsilon_l$. It creates a quasiparticle in level $l$ instead of removing one, and
# [the derivation](../book/derivation.md#the-vertices) shows that its vertex $h^B_{kl}$ is therefore equation (3) with
# $u_l$ and $v_l$ exchanged.
#
# For bosons, a rate has a factor $N$ for each level that is left, and $N + 1$ for each level that is entered. So the
# net rate of splitting has the factor
#
# $$
# \underbrace{(N_k + 1)(N_l + 1)}_{\text{splitting}} - \underbrace{N_kN_l}_{\text{merging}} = 1 + N_k + N_l ,
# $$
#
# As for a Landau process, the factor in the rate is also the factor in the strength. So the Beliaev processes add:
#
# $$
# \begin{aligned}
# \Sigma_B = {}&\frac1{2N_0}\sum_{kl}\frac{(1 + N_k + N_l)\,(h^B_{kl})^2}{z - (\epsilon_k + \epsilon_l)} \cr
# &+ \text{reverse terms} .
# \end{aligned} \tag{7}
# $$
#
# We divide by 2 because $k, l$ and $l, k$ are the same process. In a reverse term, a quantum of the mode vanishes
# together with two quasiparticles. It again has a negative frequency and strength, and pushes the mode down. The 1
# remains at $T = 0$, so a mode can decay even in the coldest gas, if two levels add up to its energy. But our lowest
# level lies at $\omega_r$, so every Beliaev process lies at $2\omega_r$ or higher. They hardly damp the mode, and they
# all push it down.
#
# ## Why heat lowers the frequency
#
# We have all the parts of the shift that heat changes, if we count
# [one small term](../book/derivation.md#the-dynamic-terms), $\Delta E_0$, with the static shift. It keeps the moving
# cloud orthogonal to the condensate, and does not depend on the drive's frequency. The sum is
#
# $$
# \mathrm{Re}\,\Sigma = \Delta E^{(S)} + \mathrm{Re}\,\Sigma_B + \mathrm{Re}\,\Sigma_L . \tag{8}
# $$
#
# ### Fast processes and slow ones
#
# Add a Landau process to its reverse term, and leave out $\gamma$. If the two have the same vertex, as they nearly do
# for our process, then
#
# $$
# \frac{S_{kl}}{\omega - \omega_{kl}} - \frac{S_{kl}}{\omega + \omega_{kl}}
# = \frac{2S_{kl}\,\omega_{kl}}{\omega^2 - \omega_{kl}^2} . \tag{9}
# $$
#
# This is the response of a mass on a spring, with the natural frequency $\omega_{kl}$, to a force at $\omega$.
#
# - A **fast** process, with $\omega_{kl} > \omega$, keeps up with the force and gives way to it. The crests of the
#   ripple repel the quasiparticles, so they move into the troughs. That leaves less repulsion to flatten a crest. The
#   restoring force is weaker, and the frequency falls.
# - A **slow** one, with $\omega_{kl} < \omega$, moves against the force, like any oscillator that is driven above its
#   resonance. Its quasiparticles gather on the crests, and the frequency rises.
#
# Equation (9) fails for the lowest levels, whose $v$ is large. Take the strongest Landau process in the last figure.

# %% tags=["hide-input"]
tallest = np.where(abs(frequencies - epsilon) < 1, strengths, -np.inf).argmax()
forward, backward = (
    np.hstack([each.signed(sign, sign)["h"].ravel() for each in all_vertices])[tallest]
    for sign in (1, -1)
)
fuller = strengths[tallest] / (forward**2 or 1)  # (N_l - N_k)/N_0
z = epsilon + 1j * gamma
push_up = (fuller * forward**2 / (z - frequencies[tallest])).real
push_down = -(fuller * backward**2 / (z + frequencies[tallest])).real
chapter.say(
    f"It lies at {frequencies[tallest]:.3f}, has |h| = {abs(forward):.2f}, and shifts "
    f"the mode by {push_up:+z.4f}. Its reverse term has |h| = {abs(backward):.2f}, and "
    f"shifts the mode by {push_down:+z.4f}."
)

# %% [markdown]
# This process is slow, but its reverse term has a much larger vertex, and wins. So a Landau shift has two parts:
# equation (9) with the mean of the two vertices, and a further part from their difference. We have no simple argument
# for the sign of that part, so we compute it below. It is downward, and for the $m = 2$ and $m = 0$ modes it is
# about as large as the first part.
#
# ### Adding them up
#
# To get the effect of heat, we subtract from each part of equation (8) its value at $T = 0$. We start from the static
# shift, and add the processes in the order of their frequency, each with its reverse term.
#
# We do this for both of JILA's modes, and as a test for the $m = 1$ or **dipole** mode, in which the whole gas slides
# to and fro. The forces between the atoms play no part in that motion, so heat cannot change its frequency. This is the
# **Kohn theorem**.

# %% tags=["hide-input"]
warm_nk = kt * calculation.units.energy_nk
WITH_ITS_OWN_DRIVE = {"drive": "auto", "probe_width_um": None}


def sort_shifts(calculation, blocks):
    """Return a mode's thermal shift, sorted by the frequencies of its processes."""
    warm, cold = (calculation.response(temperature_nk=each) for each in (warm_nk, 0))
    energy = warm.mode.energy
    edges = np.unique([*np.geomspace(0.1, 200, 400), energy])
    # [Beliaev or Landau, the shift or that at 2T or the cloud's ripple, frequency]
    sums, nearby, equal = np.zeros((2, 3, len(edges) + 1)), 0, np.zeros(2)
    for vertices, sign_k, sign_l in product(blocks, [1, -1], [1, -1]):
        parts, e_l = vertices.signed(sign_k, sign_l), vertices.source_energies
        jumps = sign_k * vertices.target_energies[:, None] - sign_l * e_l
        mixing = (sign_k * parts["h"] / (energy + 1j * warm.gamma - jumps)).real / n0
        n_l, n_hot = (sobplib.occupation(e_l, each, n0) for each in (kt, 2 * kt))
        shift = n_l * mixing * parts["h"]
        weights = shift, n_hot * mixing * parts["h"], n_l * mixing * parts["M"]
        bins = np.searchsorted(edges, abs(jumps)).ravel()
        for total, each in zip(sums[int(sign_k == sign_l)], weights, strict=True):
            total += np.bincount(bins, each.ravel(), len(total))
        if sign_k == sign_l:
            nearby += shift[abs(abs(jumps) - energy) < 1].sum()
            # Equation (9), with the mean vertex of a process and its reverse term.
            mean = (parts["h"] + vertices.signed(-sign_k, -sign_l)["h"]) / 2
            terms = (sign_k * n_l * mean**2 / (energy + 1j * warm.gamma - jumps)).real
            equal += np.bincount(abs(jumps).ravel() > energy, terms.ravel(), 2) / n0
    static = warm.shifts.de_static - cold.shifts.de_static
    static += warm.shifts.de_zero - cold.shifts.de_zero
    slow = np.append(edges <= energy, False)
    groups = [sums[0].sum(axis=1), sums[1][:, slow].sum(1), sums[1][:, ~slow].sum(1)]
    shifts, doubled, ripples = np.transpose(groups)  # each Beliaev, slow, fast
    return {
        "energy": energy,
        "edges": edges,
        "running": sums[:, 0].cumsum(axis=1)[:, :-1],
        "static": static,
        "shifts": shifts,
        "doubled": doubled,
        "ripples": ripples,
        "nearby": nearby,
        "equal": equal,  # slow, fast
        "unequal": shifts[1:].sum() - equal.sum(),
        "total": static + shifts.sum(),
        "library": (warm.self_energy(energy) - cold.self_energy(energy)).real,
    }


by_mode, budgets = {}, {}
for m in (2, 0, 1):
    is_ours = medium.mode.label == (m, 0, 1)
    each = medium if is_ours else medium.replace(mode=(m, 0, 1), **WITH_ITS_OWN_DRIVE)
    by_mode[m] = each
    budgets[m] = sort_shifts(each, all_vertices if is_ours else collect_vertices(each))

figure, (left, right) = plots.panels(
    1,
    2,
    x=r"processes added, up to $\omega/\omega_r$",
    y=[r"shift so far, in $\omega_r$"] * 2,
)
styles = {2: ("C4", "-"), 0: ("black", "--"), 1: ("C6", "-.")}
for m, budget in budgets.items():
    colour, dash = styles[m]
    edges, (beliaev_sum, landau_sum) = budget["edges"], budget["running"]
    first = budget["static"] + beliaev_sum
    for ax, running in [(left, first), (right, first[-1] + landau_sum)]:
        label = f"$m = {m}$" + (", the dipole" if m == 1 else "")
        ax.semilogx(edges, running, color=colour, linestyle=dash, label=label)
        at_mode = running[edges == budget["energy"]]
        ax.plot(budget["energy"], at_mode, "o", color=colour, markerfacecolor="white")
left.plot([], [], "ko", markerfacecolor="white", label="the mode's own frequency")
left.set_title("static shift, then Beliaev processes")
right.set_title("what is left, then Landau processes")
for ax in (left, right):
    ax.axhline(0, color="0.7", linewidth=0.7, linestyle="-", zorder=0)
    ax.set_xticks([0.1, 1, 10, 100], ["0.1", "1", "10", "100"])
plots.shared_legend(figure)
chapter.show(
    figure,
    "running_shift",
    "Running sums of the thermal shift of three modes. For the default gas, the "
    "Beliaev processes on the left bring a large static shift almost down to zero. On "
    "the right, the slowest Landau processes change little, and even make small steps "
    "down. Those just below the mode's frequency raise each curve to a peak, and those "
    "above it lower the curve. The m = 2 and m = 0 curves end below zero, and the "
    "dipole's ends close to zero.",
)
PARTS = ["static shift", "Beliaev", "slow Landau", "fast Landau", "total"]
columns = {
    f"m = {m}": [budget["static"], *budget["shifts"], budget["total"]]
    for m, budget in budgets.items()
}
chapter.table({"thermal shift (ω_r)": PARTS} | columns, "shifts")
for m, budget in budgets.items():
    chapter.say(
        f"For m = {m}, the Beliaev processes leave "
        f"{budget['static'] + budget['shifts'][0]:+z.3f}. Of the Landau shift, "
        f"equation (9) with the mean of the two vertices gives "
        f"{budget['equal'].sum():+z.3f}, and their difference adds "
        f"{budget['unequal']:+z.3f}."
    )

# %% [markdown]
# Follow a curve from the left panel into the right one, whose scale is much finer.
#
# 1. **The static shift is large and positive.** Nearly all of it comes from holding still the cloud's pairs of atoms,
#    which then act as a false spring on the condensate's phase.
# 2. **The Beliaev processes take back about nine tenths of it.** They make and remove pairs, and they are fast, so they
#    let the pairs follow the condensate. Landau jumps between low levels change the pairs too, through the last two
#    terms of equation (3), which make their vertices unequal. We compute that this cancels most of the last tenth, but
#    we have no argument that it must. The figure and the table count it with the slow and the fast Landau processes.
# 3. **The slow Landau processes push the frequency up.** The strong ones far below the mode make no step up, because
#    their reverse terms cancel them. The climb comes from the many weak ones just below the mode, such as ours.
# 4. **The fast Landau processes pull it down by more.** They reach far above the mode, and carry both of JILA's modes
#    below zero.
#
# > A cloud that is held still stiffens the condensate, but a real cloud gives way to it. Its pairs follow the
# > condensate, which removes nearly all of that stiffness. Its fast Landau processes yield to the ripple, and weaken
# > the restoring force by more than the slow ones strengthen it. Heat fills the levels and strengthens all these
# > effects, so the frequency falls.
#
# ### How far this reason goes
#
# We add up the nearby Landau processes alone. Then we repeat the whole sum at the library's cutoff, and at other
# temperatures.

# %% tags=["hide-input"]
falls, warming = {}, {}
for m in (2, 0, 1):
    full = calculation.replace(mode=(m, 0, 1), **WITH_ITS_OWN_DRIVE)
    lines = [full.response(temperature_nk=each) for each in (0, warm_nk)]
    lines += [full.response(reduced_temperature=t) for t in (0.1, 0.3, 0.6, 0.9)]
    shifts = np.array([each.self_energy(full.mode.energy).real for each in lines])
    falls[m], warming[m] = shifts[1] - shifts[0], shifts[2:] - shifts[0]
    at_rest = [each.shifts.de_static + each.shifts.de_zero for each in lines[:2]]
    chapter.say(
        f"For m = {m}, the Landau processes within ω_r of the mode give "
        f"{budgets[m]['nearby']:+z.3f}, with their reverse terms. At the library's "
        f"cutoff the static shift is {at_rest[1] - at_rest[0]:+z.3f}, and the total is "
        f"{falls[m]:+z.3f}."
    )
kts = np.array([each.cloud.kt for each in lines[2:]])
steps = {"t": [0.1, 0.3, 0.6, 0.9], "kT": kts}
steps |= {f"total for m = {m}": warming[m] for m in (2, 0)}
chapter.table(steps, "warming", digits=4)

# %% [markdown]
# - **The toy's picture is too simple.** The nearby Landau processes together hardly shift the $m = 2$ mode, and they
#   push the $m = 0$ mode *up*. The fall needs the distant ones.
# - **Only the sum tells us which side wins.** The dipole has the same four parts, and they nearly cancel, as the Kohn
#   theorem demands. Nothing guarantees a fall for another mode or gas.
# - **The fall is not proportional to $T$.** Each group of processes roughly is, in a warm gas, where
#   $N_i \approx k_BT/\epsilon_i$. But the parts do not keep exactly in step, and the total is their small difference.
#   It rises very slightly in the coldest gas, and then falls faster than in proportion to $T$.
# - **The parts depend on the cutoff.** The total changes less, but our cutoff still misses some of the fall for
#   $m = 0$, and a much lower one would even give that mode a rise.
# - **This is the shift of $G$**, for a condensate that is driven alone. The measured $m = 0$ mode rose, which needs one
#   more effect.
#
# ## The second drive
#
# An experiment drives the mode with a potential $Pe^{-i\omega\tau}$, whose push is its overlap with the ripple,
# $P_{p0} = \int P\phi s_p$. But the cloud feels $P$ too, so $P$ causes the same jumps as the ripple does. For plain
# atoms its matrix element is $P_{kl} = \int u_kPu_l$. The amplitude $a$ then has two parts:
#
# $$
# a = \frac{h_{kl}\,b + P_{kl}}{z - \omega_{kl}} .
# $$
#
# As before, the push back on the mode is $(N_l - N_k)\,h_{kl}\,a/N_0$. The part with $b$ is the self-energy. The part
# with $P_{kl}$ is there even if the condensate stands still, so it is a second drive:
#
# $$
# \begin{aligned}
# \Delta P = {}&\frac1{N_0}\sum_{kl}\frac{(N_l - N_k)\,h_{kl}P_{kl}}{z - \omega_{kl}} \cr
# &+ \text{Beliaev terms} .
# \end{aligned} \tag{10}
# $$
#
# The ripple lives inside the condensate, whereas the usual drive grows with the radius as $r^2$, and reaches the whole
# cloud. So the second drive favours the many atoms that swing almost freely in the trap, whose processes lie near
# $2\omega_r$. That is far from the quadrupole, but close to the $m = 0$ mode, and it is
# [why that mode is seen to rise](response.py).
#
# ## What it does to the line
#
# With the library's sums, the resolvents are those of the toy:
#
# $$
# \begin{aligned}
# G &= \frac1{z - \epsilon_p - \Sigma}, \cr
# R &= G\left(1 + \frac{\Delta P}{P_{p0}}\right).
# \end{aligned} \tag{11}
# $$

# %%
spectrum, static = response.spectrum(), response.shifts.de_static
bare = spectrum.omega + 1j * gamma - response.mode.energy  # z - epsilon_p
F, frozen, G = 1 / bare, 1 / (bare - static), 1 / (bare - spectrum.sigma)

# %% tags=["hide-input"]
figure, ax = plots.panels(x=plots.FREQUENCY, y=r"$\gamma\,\times$ size of the line")
for name, label, line in [
    ("F", "$F$: no cloud", F),
    ("static", "a cloud at rest", frozen),
    ("G", "$G$: a cloud that moves", G),
    ("R", "$R$: the cloud driven too", spectrum.r),
]:
    ax.plot(spectrum.omega, gamma * abs(line), label=label, **plots.LINES[name])
plots.shared_legend(figure)
chapter.show(
    figure,
    "line",
    "Four lines of the driven mode. For the default gas, a cloud at rest moves the "
    "narrow line F far up. G and R peak just below F, and are lower and wider.",
)
chapter.say(
    f"At ω = ε_p the static shift is {static:+.3f} and the cloud's motion adds "
    f"{sigma.real - static:+.3f}, which leaves {sigma.real:+.3f}. The damping rate is "
    f"{-sigma.imag:z.3f}."
)

# %% [markdown]
# These shifts include their values at $T = 0$, unlike those in our tables. The line ends just below where it began, and
# it is lower and wider. So the quadrupole falls and fades with heat, as the measured one did.
#
# The library also lists the strongest processes within $\omega_r$ of the mode, with the strength as `amplitude`. The
# first is a Beliaev process, and the rest are the tall Landau lines of our first figure.

# %%
chapter.table(response.processes(8), "processes", digits=4)

# %% [markdown]
# ## The whole sum by hand (optional)
#
# Here we reproduce the library's self-energy and second drive at every frequency, in a `small` calculation with a still
# lower cutoff. A jump starts from a **source** $l$, which must be in the cloud, below `e_cut`. It ends in a **target**
# $k$, which may lie up to `e_margin` higher.

# %%
small = calculation.replace(e_cut=low_cutoff, e_margin=8, semiclassical=False)
m_l = -1 if m_p < 0 else 1
source = small.block(m_l, 0).below(small.e_cut)
target = small.block(m_l + m_p, parity_p)

# %% [markdown]
# ### All the vertices of two blocks
#
# A breathing mode adds one term to equation (3). As the condensate is squeezed, its eigenvalue rises by $bc_p$, where
# $c_p = g\int\phi^3s_p$. The cloud's energies are counted from that eigenvalue, so the cloud feels a uniform potential
# $-bc_p$, and the vertex gains
#
# $$
# -c_p\int(u_ku_l + v_kv_l) .
# $$
#
# Outside block $(0, 0)$ the crests and troughs of the ripple cancel in $c_p$, so this term is zero. There are
# [similar terms](../book/derivation.md#the-vertices) if $k$ or $l$ is in block $(0, 0)$, but ours are not.

# %% tags=["hide-input"]
grid, phi = small.condensate.grid, small.condensate.phi
(u_p, v_p), (u_k, v_k), (u_l, v_l) = map(on_grid, (small.mode, target, source))


def overlap(field, left, right):
    """Return the integrals of field * left_k * right_l, as a matrix [k, l]."""
    return np.einsum("zr,zrk,zrl->kl", grid.weights * field, left, right, optimize=True)


def vertex_matrix(u_l, v_l, sign_l):
    ripple = phi * (u_p + v_p)
    h = overlap(ripple, u_k, u_l) + overlap(ripple, v_k, v_l)
    h = 2 * g * (h + overlap(phi * u_p, u_k, v_l) + overlap(phi * v_p, v_k, u_l))
    if (m_p, parity_p) == (0, 0):
        c_p = g * grid.integrate(phi**2 * ripple)
        h -= c_p * (target.s.T @ source.s + sign_l * target.d.T @ source.d) / 2
    return h


ours = {1: vertex_matrix(u_l, v_l, 1), -1: vertex_matrix(v_l, u_l, -1)}
vertices, largest = small.vertices(m_l, 0), max(abs(ours[1]).max(), 1e-30)
errors = [abs(ours[sign] - vertices.signed(1, sign)["h"]).max() for sign in ours]
vertex_error = max(errors) / largest

figure, axes = plots.panels(
    1, 2, x=r"source $\epsilon_l/\hbar\omega_r$", y=r"target $\epsilon_k/\hbar\omega_r$"
)
e_l, e_k = np.meshgrid(source.energies, target.energies)
for ax, name, sign in zip(axes, ["Landau", "Beliaev"], ours, strict=True):
    ax.scatter(e_l, e_k, s=60 * abs(ours[sign]) / largest, linewidths=0)
    ax.set_title(f"{name}: the area is $|h_{{kl}}|$")
chapter.show(
    figure,
    "vertices",
    "The size of the Landau and Beliaev vertices, by the energies of source and "
    "target. For the default gas they are largest where the two energies are close.",
)
squares = ours[1] ** 2 + ours[-1] ** 2
close, far = squares[abs(e_k - e_l) < 5], squares[e_k - e_l > 10]
fading = far.mean() / close.mean() if far.size and close.any() else np.nan
chapter.say(
    f"Our vertices and the library's differ by {vertex_error:.0e} of the largest. For "
    f"levels over 10 apart, the mean h² of both kinds is {fading:.2f} of that for "
    "levels within 5 of each other."
)

# %% [markdown]
# The vertices fade as the target climbs far above the source. The ripple is smooth, so it is best at joining modes
# whose wave functions look alike.
#
# ### One formula for both kinds of process
#
# Why does exchanging $u_l$ with $v_l$ give the Beliaev vertex? A mode disturbs the wave function by $bu + b^*v^*$. That
# is unchanged if we exchange $u$ with $v^*$, and $b$ with $b^*$, which turns the other way. So every mode can also be
# written as its **mirror image**, with $u$ and $v$ exchanged, and with the opposite energy and $m$. The image is not a
# new level, so it has the same $N$. Because $b$ lowers and $b^*$ raises, removing a quantum from the image means adding
# one to the mode. A jump from an image to a mode therefore creates two quasiparticles, and is a Beliaev process.
#
# We mark a mode by $\sigma = +1$ and its image by $\sigma = -1$, which is the value of $\int(u^2 - v^2)$. The library's
# `vertices.signed` takes $\sigma_k$ and $\sigma_l$. Let $k$ and $l$ run over the modes and their images, with signed
# energies, and put $w_i = N_i + \tfrac12$. Then equations (6) and (7) together become
#
# $$
# \Sigma_{pairs} = \frac1{2N_0}\sum_{kl}\frac{(\sigma_kw_l - \sigma_lw_k)\,h_{kl}^2}{z - \omega_{kl}} . \tag{12}
# $$
#
# | $\sigma_k$ | $\sigma_l$ | $\sigma_kw_l - \sigma_lw_k$ | the term is |
# |---|---|---|---|
# | $+$ | $+$ | $N_l - N_k$ | a Landau process |
# | $-$ | $-$ | $N_k - N_l$ | a Landau process again, written with images |
# | $+$ | $-$ | $1 + N_k + N_l$ | a Beliaev process |
# | $-$ | $+$ | $-(1 + N_k + N_l)$ | the reverse term of a Beliaev process |
#
# Each process appears twice, as the jump from $l$ to $k$ and as the **mirrored jump**, from the image of $k$ to the
# image of $l$. That is why we divide by 2.
#
# ### Cutting off the sum
#
# The static shift comes from the modes below `e_cut`. To cancel it properly we must let just those modes move, wherever
# they jump to, as [the chapter on convergence](convergence.py) shows. So we sort equation (12) by source. The part with
# $w_k$ in one jump equals the part with $w_l$ in the mirrored jump, so we keep only the parts with $w_l$, and double
# them:
#
# $$
# \Sigma_{pairs} = \frac1{N_0}\sum_{kl}
# \frac{\sigma_k\left(w_lh_{kl} + 2gZ_{kl}\right)h_{kl}}{z - \omega_{kl}} . \tag{13}
# $$
#
# We have also added a term with
#
# $$
# Z_{kl} = -\tfrac12\sigma_l\int\phi s_p\,(u_ku_l - v_kv_l) .
# $$
#
# It cancels between a jump and its mirrored jump, so it changes nothing if both levels are in the cloud. It matters
# only for a target above the cutoff, whose mirrored jump is missing. To see why it is needed there, take two plain
# atoms. With $w_l$ alone, an empty level would push on the mode as if it held half an atom. But for plain atoms
# $2gZ_{kl} = -h_{kl}/2$, so
#
# $$
# w_lh_{kl} + 2gZ_{kl} = N_lh_{kl} ,
# $$
#
# which is the push of the $N_l$ atoms in equation (4). [The derivation](../book/derivation.md#the-dynamic-terms)
# obtains $Z$ for any two levels. It does not depend on the temperature, so the thermal shifts that we added up above
# are equation (13) with $N_l$ in place of $w_l$, and with no $Z$.


# %%
def add_up(frequencies, strengths):
    z = omega[:, None] + 1j * gamma
    return (strengths.ravel() / (z - frequencies.ravel())).sum(axis=1)


def block_sum(vertices, shaken_by="h"):
    w_l = sobplib.occupation(vertices.source_energies, kt, n0) + 0.5
    e_k, e_l = vertices.target_energies[:, None], vertices.source_energies
    total = 0
    for sign_k, sign_l in product([1, -1], repeat=2):
        parts = vertices.signed(sign_k, sign_l)
        push_back = sign_k * (w_l * parts["h"] + 2 * g * parts["Z"]) / n0
        total += add_up(sign_k * e_k - sign_l * e_l, push_back * parts[shaken_by])
    return total


# %% [markdown]
# The full self-energy adds three real constants to this sum:
#
# $$
# \Sigma = \Delta E^{(S)} + \underbrace{\Sigma_{pairs} + \Delta E_0 + \Delta E^R}_{\Delta E^{(D)}} . \tag{14}
# $$
#
# Everything but the static shift comes from the cloud's motion, and is called the **dynamic shift** $\Delta E^{(D)}$.
# The small $\Delta E_0$ keeps the moving cloud orthogonal to the moving condensate. $\Delta E^R$ belongs to the
# [renormalisation](thermal_cloud.py) of the pairs, and does not depend on the temperature. We subtract the constants
# from the library's $\Sigma$, and compare.

# %%
small_vertices, exact = collect_vertices(small), small.response(temperature_nk=warm_nk)
by_hand = sum(block_sum(each) for each in small_vertices)
constants = exact.shifts.de_static + exact.shifts.de_zero + exact.shifts.de_renorm
library = exact.self_energy(omega) - constants

# %% tags=["hide-input"]
DOTS = {"marker": ".", "linestyle": "none", "color": "black"}
setting = f"t = {response.cloud.reduced_temperature:.2f}, e_cut {small.e_cut:g}"
figure, axes = plots.panels(
    1,
    2,
    x=plots.FREQUENCY,
    y=[
        r"$\mathrm{Re}\,\Sigma_{pairs}/\hbar\omega_r$",
        r"$-\mathrm{Im}\,\Sigma_{pairs}/\hbar\omega_r$",
    ],
)
for ax, factor in zip(axes, [1, 1j], strict=True):
    ax.plot(omega, (factor * library).real, label=f"library, at {setting}")
    ax.plot(omega[::4], (factor * by_hand).real[::4], label="by hand", **DOTS)
plots.shared_legend(figure)
chapter.show(
    figure,
    "sum",
    "The shift and the damping that all the processes give, against frequency. The "
    "sum by hand lies on the library's curve in both panels.",
)
chapter.say(
    f"The constants are ΔE^(S) = {exact.shifts.de_static:+.3f}, ΔE_0 = "
    f"{exact.shifts.de_zero:+.3f} and ΔE^R = {exact.shifts.de_renorm:+.3f}."
)

# %% [markdown]
# The library finds the same sum in [a quicker way](../book/speed.md#the-method). The tall peak in the damping at
# $2\omega_r$ is the lowest Beliaev process, a decay into two dipole quanta.
#
# For the second drive we replace the last $h_{kl}$ of equation (13) by
# [the drive's matrix element](../book/derivation.md#equation-15) $P_{kl}$. The result is called $\Delta P^{(D)}$. The
# library's whole $\Delta P$ also has a small constant, from the condensate's change of shape.

# %%
second_drive = sum(block_sum(each, shaken_by="P") for each in small_vertices)
relative = second_drive / small.drive_amplitude  # over P_p0

# %% tags=["hide-input"]
library_drive = exact.spectrum(omega).dp_dynamic
figure, ax = plots.panels(
    x=plots.FREQUENCY, y=r"second drive $|\Delta P^{(D)}/P_{p0}|$"
)
figure.set_figheight(2.8)
ax.plot(omega, abs(library_drive), label="library")
ax.plot(omega[::3], abs(relative)[::3], label="by hand", **DOTS)
ax.legend(title=setting)
chapter.show(
    figure,
    "second_drive",
    "The size of the second drive against frequency. The sum by hand lies on the "
    "library's curve, which for the default gas peaks at twice the trap frequency.",
)
loudest = omega[abs(relative).argmax()]
chapter.say(f"In this range the second drive is strongest at ω = {loudest:.2f}.")

# %% [markdown]
# ## Exercises
#
# **1.** Check the selection rules and the frequency of the first process in the table of the strongest processes.

# %% [markdown]
# <details class="sobp-solution"><summary>Show the solution</summary>
#
# In a Landau process the upper level has what the lower one had, plus what mode $p$ brought. So the *difference* of
# their angular momenta is $m_p$, and that of their energies is the frequency. In a Beliaev process the two share what
# mode $p$ had, so we take the *sums*. Parities add in both cases.
#
# </details>

# %% mystnb={"code_prompt_hide": "Hide", "code_prompt_show": "Show the computation"} tags=["hide-cell"]
for process in response.processes(1):
    sign = 1 if process.kind == "Beliaev" else -1
    (m_1, p_1, n_1), (m_2, p_2, n_2) = process.lower, process.upper
    e_1 = calculation.block(m_1, p_1).mode(n_1).energy
    e_2 = calculation.block(m_2, p_2).mode(n_2).energy
    chapter.say(
        f"This {process.kind} process gives m_p = {m_2 + sign * m_1}, the parity "
        f"{(p_2 + p_1) % 2} and the frequency {e_2 + sign * e_1:.4f}."
    )

# %% [markdown]
# **2.** Which processes are left at $T = 0$? Do they damp the mode?

# %% [markdown]
# <details class="sobp-solution"><summary>Show the solution</summary>
#
# Every $N$ is zero, so only the 1 of the Beliaev processes is left. None of them lies below $2\omega_r$, so none is in
# tune with the quadrupole, and it is not damped.
#
# </details>

# %% mystnb={"code_prompt_hide": "Hide", "code_prompt_show": "Show the computation"} tags=["hide-cell"]
cold = calculation.response(temperature_nk=0)
for process in cold.processes(3):
    chapter.say(
        f"{process.kind}: into {process.lower} and {process.upper}, "
        f"at {process.frequency:.3f}."
    )
chapter.say(
    f"The mode lies at {cold.mode.energy:.3f}, and its damping rate is "
    f"{-cold.self_energy(cold.mode.energy).imag:z.3f}."
)

# %% [markdown]
# **3.** Use equation (6) to predict how Landau damping grows with the temperature, once $k_BT$ is above the energies of
# the levels that matter. Does it follow the number of atoms in the cloud?

# %% [markdown]
# <details class="sobp-solution"><summary>Show the solution</summary>
#
# For such levels $N_i \approx k_BT/\epsilon_i$, so $N_l - N_k \approx k_BT\,(1/\epsilon_l - 1/\epsilon_k)$. At a fixed
# $N_0$, nothing else in equation (6) depends on the temperature. So the rate is roughly proportional to $T$. The cloud
# grows much faster, approaching $T^3$ in the heat, but most of its new atoms are in high levels. Those levels hardly
# overlap the condensate, and $N_l$ and $N_k$ are nearly equal for them.
#
# </details>

# %% mystnb={"code_prompt_hide": "Hide", "code_prompt_show": "Show the computation"} tags=["hide-cell"]
for t in (0.3, 0.6, 0.9):
    warm = calculation.response(reduced_temperature=t)
    rate = -warm.self_energy(warm.mode.energy).imag
    chapter.say(
        f"At t = {t} the cloud has {warm.cloud.atoms - n0:,.0f} atoms. Γ is "
        f"{rate:z.3f}, and Γ/kT is {rate / warm.cloud.kt:z.4f}."
    )

# %% [markdown]
# ## What we learnt
#
# | process | what happens | its frequency | its strength is $h_{kl}^2/N_0$ times |
# |---|---|---|---|
# | Landau | $p + l \to k$ | $\epsilon_k - \epsilon_l$ | $N_l - N_k$ |
# | Beliaev | $p \to k + l$ | $\epsilon_k + \epsilon_l$ | $1 + N_k + N_l$ |
#
# - Each process adds a term to the self-energy, and those that are in tune damp the mode.
# - The cloud's pairs follow the condensate, which undoes nearly all of the static shift. The fast Landau processes
#   outweigh the slow ones together with what is left of that shift, so heat lowers both of JILA's modes.
# - The same sum, with the drive in place of one vertex, is the second drive.
#
# ## Further reading
#
# - [Energies and damping rates](energies.py) follows both modes through all temperatures.
# - The derivation obtains [the vertices](../book/derivation.md#the-vertices) and
#   [the whole sum](../book/derivation.md#the-dynamic-terms) from the equations of motion.
# - Sections III C and III D of [Morgan's paper](../book/bibliography.md) and its appendix A have the same sums.
# - [Large clouds](large_clouds.py) explains Landau damping again, with atoms on classical orbits in place of levels.
# - In the library, `sobplib/self_energy/landau_beliaev/vertices.py` computes the vertex $h$, and
#   `sobplib/self_energy/landau_beliaev/sums.py` the sum in equation (13). Equation (11) is in
#   `sobplib/response/resolvent.py`.
#
# ## Check


# %% tags=["hide-input"]
def mismatch(ours, theirs):
    return abs(ours - theirs).max() / max(abs(ours).max(), 1e-30)


def listed(values, digits=3):
    return ", ".join(f"{value:+z.{digits}f}" for value in np.ravel(values))


def shift_without_pairs(calculation):
    """Return the thermal static shift that the cloud's density gives by itself."""
    condensate, mode = calculation.condensate, calculation.mode
    grid, phi, block = condensate.grid, condensate.phi, calculation.block(0, 0)
    warm, cold = (calculation.cloud(temperature_nk=each) for each in (warm_nk, 0))
    potential = 2 * g / n0 * (warm.density - cold.density)
    u, v = grid.field(mode.basis, mode.u), grid.field(mode.basis, mode.v)
    s_j = grid.field(block.basis, block.s)
    pushes = np.einsum("zr,zrj->j", grid.weights * potential * phi, s_j)
    phi_2 = -s_j @ (pushes / block.energies)
    lambda_2 = grid.integrate(potential * phi**2 + 2 * g * phi**3 * phi_2)
    shift = grid.integrate((potential + 4 * g * phi * phi_2) * (u**2 + v**2))
    shift += 4 * g * grid.integrate(phi * phi_2 * u * v)
    if mode.label[0] == 0:
        c_p = g * grid.integrate(phi**3 * (u + v))
        shift -= 2 * c_p * grid.integrate(phi_2 * (u + v))
    return shift - lambda_2 * (mode.u @ mode.u + mode.v @ mode.v)


# Equations (12) and (13), with the targets stopped at the cutoff too.
by_process = by_source = beliaev = 0
for each, sign_k, sign_l in product(small_vertices, [1, -1], [1, -1]):
    kept = each.target_energies <= small.e_cut
    e_k, e_l = each.target_energies[kept, None], each.source_energies
    w_k, w_l = (sobplib.occupation(e, kt, n0) + 0.5 for e in (e_k, e_l))
    h_kl, z_kl = (each.signed(sign_k, sign_l)[name][kept] for name in "hZ")
    jumps = sign_k * e_k - sign_l * e_l
    terms = add_up(jumps, (sign_k * w_l - sign_l * w_k) * h_kl**2 / (2 * n0))
    by_process += terms
    by_source += add_up(jumps, sign_k * (w_l * h_kl + 2 * g * z_kl) * h_kl / n0)
    if sign_k != sign_l:
        beliaev += terms

sum_error, sorting_error = mismatch(by_hand, library), mismatch(by_process, by_source)
drive_error = mismatch(relative, library_drive)
decay_rate, whole_rate = (
    np.interp(epsilon, omega, -x.imag) for x in (beliaev, by_hand)
)
decay_peak = omega[beliaev.imag.argmin()]
cold = calculation.response(temperature_nk=0)
decays = [(p.lower, p.upper) for p in cold.processes() if p.kind == "Beliaev"]
cold_rate = -cold.self_energy(cold.mode.energy).imag
warmer = [calculation.response(reduced_temperature=t) for t in (0.3, 0.6, 0.9)]
slopes = [-each.self_energy(epsilon).imag / each.cloud.kt for each in warmer]
sinking = [each.self_energy(epsilon).real for each in [cold, *warmer]]

# Each of these has one entry for m = 2, and one for m = 0.
keys = "static", "shifts", "doubled", "ripples", "nearby", "equal", "unequal", "total"
jila = {key: np.array([budgets[m][key] for m in (2, 0)]) for key in keys}
by_pairs, by_slow, by_fast = jila["shifts"].T
table_error = max(abs(each["total"] - each["library"]) for each in budgets.values())
unpaired = np.array([shift_without_pairs(by_mode[m]) for m in (2, 0)])
with np.errstate(invalid="ignore"):  # at T = 0 there is no thermal shift
    taken_back, growth = -by_pairs / jila["static"], jila["doubled"] / jila["shifts"]
    last_tenth = -jila["unequal"] / (jila["static"] + by_pairs)
per_kt = np.array([warming[m] / kts for m in (2, 0)])
kinds = [process.kind for process in response.processes(8)]
edges, (_, landau_sum) = budgets[2]["edges"], budgets[2]["running"]
far_below = np.interp(budgets[2]["energy"] - 0.5, edges, landau_sum)
full_falls = np.array([falls[2], falls[0]])
coarse = [small.replace(mode=(m, 0, 1), **WITH_ITS_OWN_DRIVE) for m in (2, 0)]
coarse = [sort_shifts(each, collect_vertices(each)) for each in coarse]
static_change = jila["static"] - [each["static"] for each in coarse]
rest_change = static_change + by_pairs - [each["shifts"][0] for each in coarse]

chapter.check(
    [
        (
            "the vertex of our one process is the library's",
            f"{h:.4f} and {library_h:.4f}",
            abs(h - library_h) < 1e-4 * abs(h),
        ),
        (
            "our one process is in tune, and both raises the mode and damps it",
            f"{term.real:+z.4f} and {-term.imag:z.4f}",
            abs(detuning) < gamma and term.real > -term.imag / 10 > 0,
        ),
        (
            "our process's reverse vertex is the library's, and within 5% of its own",
            f"{reverse_h:.4f} and {library_reverse_h:.4f}, beside {h:.4f}",
            abs(reverse_h - library_reverse_h) < 1e-4 * abs(h)
            and abs(reverse_h - h) < 0.05 * abs(h),
        ),
        (
            "the strongest nearby Landau process is slow, but its reverse term wins",
            f"{push_up:+z.4f} and {push_down:+z.4f}",
            0 < push_up < -push_down and abs(backward) > 2 * abs(forward),
        ),
        (
            "processes over ω_r/2 below the quadrupole give under a tenth of its climb",
            f"{far_below:+z.3f} of {by_slow[0]:+z.3f}",
            abs(far_below) < by_slow[0] / 10,
        ),
        (
            "the strongest nearby process is a Beliaev one, and the next are Landau's",
            ", ".join(kinds[:3]),
            kinds == ["Beliaev"] + 7 * ["Landau"],
        ),
        ("many processes are in tune", f"{len(in_tune)}", len(in_tune) > 10),
        (
            "our Landau processes give the library's damping rate, to 10%",
            f"{landau_rate:z.4f} and {-sigma.imag:z.4f}",
            abs(landau_rate + sigma.imag) < 0.1 * landau_rate,
        ),
        (
            "Beliaev processes peak at 2, and give under a tenth of the damping",
            f"at {decay_peak:.2f}; {decay_rate:.3f} of {whole_rate:.3f}",
            abs(decay_peak - 2) < gamma and decay_rate < whole_rate / 10,
        ),
        (
            "the four thermal shifts add up to the library's, for all three modes",
            f"to {table_error:.0e}",
            table_error < 5e-4,
        ),
        (
            "without the pairs, under 5% of the static shift is left (m = 2, m = 0)",
            f"{listed(unpaired)} of {listed(jila['static'])}",
            (abs(unpaired) < 0.05 * jila["static"]).all(),
        ),
        (
            "Beliaev processes take back about nine tenths of the static shift",
            ", ".join(f"{each:.0%}" for each in taken_back),
            (abs(taken_back - 0.9) < 0.05).all(),
        ),
        (
            "unequal Landau vertices take back most of what Beliaev processes leave",
            ", ".join(f"{each:.0%}" for each in last_tenth),
            ((last_tenth > 0.5) & (last_tenth < 1)).all(),
        ),
        (
            "in equation (9) alone, the fast processes outweigh the slow ones",
            f"{listed(jila['equal'][:, 0])}; {listed(jila['equal'][:, 1])}",
            (jila["equal"][:, 0] > 0).all() and (jila["equal"].sum(axis=1) < 0).all(),
        ),
        (
            "slow Landau processes raise both modes, and fast ones lower them by more",
            f"{listed(by_slow)}; {listed(by_fast)}",
            ((by_slow > 0) & (by_slow < -by_fast)).all(),
        ),
        (
            "slow Landau processes move atoms onto the crests, and fast ones off them",
            f"overlaps with the ripple {listed(jila['ripples'][:, 1] * n0, 2)}; "
            f"{listed(jila['ripples'][:, 2] * n0, 2)}",
            (jila["ripples"][:, 1:] * [1, -1] > 0).all(),
        ),
        (
            "both modes fall, at our cutoff and further at the library's",
            f"{listed(jila['total'])}; {listed(full_falls)}",
            (jila["total"] < -0.01).all() and (full_falls < jila["total"] + 1e-4).all(),
        ),
        (
            "at our cutoff the dipole's total is under a tenth of the quadrupole's",
            listed(budgets[1]["total"], 4),
            abs(budgets[1]["total"]) < -jila["total"][0] / 10,
        ),
        (
            "with their reverse terms, the nearby Landau processes hardly shift m = 2, "
            "and they raise m = 0",
            listed(jila["nearby"]),
            abs(jila["nearby"][0]) < -jila["total"][0] / 10 and jila["nearby"][1] > 0,
        ),
        (
            "doubling T about doubles the shift of each group of processes",
            f"factors from {growth.min():.2f} to {growth.max():.2f}",
            (abs(growth - 2) < 0.5).all(),
        ),
        (
            "both modes rise slightly at t = 0.1, and later fall faster than T grows",
            f"shift/kT is {listed(per_kt[0], 4)}; {listed(per_kt[1], 4)}",
            all(0 < warming[m][0] < 0.002 for m in (2, 0))
            and (per_kt[:, 1:] < 0).all()
            and (np.diff(per_kt) < 0).all(),
        ),
        (
            "the quadrupole falls further at each of t = 0.3, 0.6 and 0.9",
            listed(sinking),
            (np.diff(sinking) < 0).all(),
        ),
        (
            "Beliaev processes cancel what a higher cutoff adds to the static shift",
            f"{listed(static_change)} become {listed(rest_change)}",
            (abs(rest_change) < static_change / 10).all(),
        ),
        (
            "a very low cutoff gives the shift of m = 0 the wrong sign",
            f"{coarse[1]['total']:+z.3f} at e_cut {small.e_cut:g}",
            coarse[1]["total"] > 0,
        ),
        (
            "the cloud's motion takes back the static shift, and a little more",
            f"{static:+.3f} becomes {sigma.real:+.3f}",
            -static / 5 < sigma.real < 0,
        ),
        (
            "the Landau and Beliaev vertices by hand are the library's",
            f"to {vertex_error:.0e}",
            vertex_error < 1e-4,
        ),
        ("the mean h² fades for distant levels", f"to {fading:.2f}", fading < 0.2),
        (
            "below the cutoff Z cancels, and equation (13) is equation (12)",
            f"to {sorting_error:.0e}",
            sorting_error < 1e-4,
        ),
        ("the sum by hand is the library's", f"to {sum_error:.0e}", sum_error < 1e-4),
        (
            "the second drive by hand is the library's",
            f"to {drive_error:.0e}",
            drive_error < 1e-4,
        ),
        ("the second drive peaks at 2", f"{loudest:.2f}", abs(loudest - 2) < gamma),
        (
            "at T = 0 one decay is in range, into two dipoles, and it does not damp",
            f"{len(decays)} in range, and Γ = {cold_rate:z.4f}",
            decays == [((1, 0, 1), (1, 0, 1))] and abs(cold_rate) < 0.001,
        ),
        (
            "Γ/kT changes by under half from t = 0.3 to 0.9",
            ", ".join(f"{slope:z.4f}" for slope in slopes),
            max(slopes) < 1.5 * min(slopes),
        ),
    ],
    source="we expect",
)
