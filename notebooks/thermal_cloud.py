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
# # A cloud at rest
#
# So far every atom has been in the condensate, and nothing has depended on the temperature. Now we warm the gas. Where
# do the atoms go that leave the condensate, and what do they do to it? They form the **thermal cloud**, and in this
# chapter it stands still. That is the simplest guess, and the way in which it fails shows what to add next.
#
# We build on two chapters. [The condensate](condensate.py) has $N_0$ atoms in the wave function $\phi$, with the
# eigenvalue $\lambda_0$ and the coupling $g = N_0U_0$, where $U_0$ is the strength with which two atoms interact.
# [Its modes](quasiparticles.py) have the energies $\epsilon_i$ and the functions $u_i$ and $v_i$, or $s_i = u_i + v_i$
# and $d_i = u_i - v_i$. They come in blocks $(m, p)$, by angular momentum and parity. Energies are in $\hbar\omega_r$,
# and lengths in the oscillator length $\ell$.
#
# **On a first reading**, skip the three sections marked optional, which are about very high modes and about solving one
# equation. The rest finds the cloud's two fields, lets them push on the condensate, and shows why the result cannot be
# right.

# %% mystnb={"code_prompt_hide": "Hide", "code_prompt_show": "Show the parameters"} tags=["parameters", "hide-input"]
species = "Rb87"
mass_u = None
a_bohr = None
nu_r_hz = 129
nu_z_hz = 365
n0 = 6000
temperature_nk = None
reduced_temperature = None
resolution = "quick"
e_cut = None
e_margin = None
output_dir = None

# %% [markdown]
# The temperature is given as $t = T/T_c^0$, where $T_c^0$ is the temperature at which the same atoms would condense if
# they did not interact. We hold $N_0$ fixed, so a warmer gas has more atoms in all. A computer can list the modes only
# up to some energy, the **cutoff** $E_{cut}$ or `e_cut`. The option `semiclassical` adds an estimate for the modes
# above it.

# %%
import numpy as np

import sobplib
from sobplib import plots
from sobplib.chapter import Chapter

chapter = Chapter(
    "thermal_cloud", globals(), temperatures=[0, 0.3, 0.6, 0.9], method="quantum"
)
calculation = chapter.calculation.replace(semiclassical=True)
condensate, n0 = calculation.condensate, calculation.parameters.n0
clouds = sorted(calculation.clouds(), key=lambda cloud: cloud.kt)
hot = clouds[-1]

# %% [markdown]
# ## Filling the modes
#
# Each mode is a harmonic oscillator, and its quanta are the quasiparticles. They are bosons, so at the temperature $T$
# mode $i$ holds on average
#
# $$
# N_i = \frac{1}{(1 + 1/N_0)\,e^{\epsilon_i/k_BT} - 1} \tag{1}
# $$
#
# of them. This is the Bose distribution. The factor $1 + 1/N_0$ is the usual $e^{-\mu/k_BT}$, with a chemical potential
# $\mu$ just below zero. It is chosen so that a level with $\epsilon = 0$ would hold $N_0$, as the condensate does. We
# look at the hottest of our clouds, `hot`.

# %%
block = calculation.block(2, 0).below(calculation.e_cut)
filled = sobplib.occupation(block.energies, hot.kt, n0)

# %% tags=["hide-input"]
chapter.say(
    f"At t = {hot.reduced_temperature:.2f}, kT is {hot.kt:.1f} ħω_r. The lowest mode "
    f"of block (2, 0) lies at {block.energies[0]:.2f} and holds {filled[0]:.1f} quanta."
)

# %% [markdown]
# ## From quasiparticles to atoms
#
# A quasiparticle is not an atom, so how many atoms does a filled mode put into the cloud? In the last chapter a mode
# disturbed the wave function by $bu + b^*v^*$, and held $N_0|b|^2$ quanta. It is tidier to use the amplitude
# $\beta = \sqrt{N_0}\,b$, so that $|\beta|^2$ counts the quanta. We also multiply the wave function by $\sqrt{N_0}$, so
# that its square is the density of atoms. The whole gas is then the wave $\sqrt{N_0}\,\phi + \psi$, in which all the
# modes together make
#
# $$
# \psi = \sum_i\left(\beta_iu_i + \beta_i^*v_i^*\right). \tag{2}
# $$
#
# **Heat gives each mode a random phase.** We write $\langle\dots\rangle$ for the average over those phases. It makes
# $\langle\beta_i\rangle$ and $\langle\beta_i^2\rangle$ vanish, and also every product of two different modes. Only a
# $\beta_i$ with its own $\beta_i^*$ survives, because their phases cancel. So $\psi$ averages to zero, but the
# **density of the cloud** does not:
#
# $$
# \begin{aligned}
# \tilde n &= \langle\psi^*\psi\rangle \cr
# &= \sum_i\left[\langle\beta_i^*\beta_i\rangle\,u_i^2 + \langle\beta_i\beta_i^*\rangle\,v_i^2\right].
# \end{aligned}
# $$
#
# The angular factor $e^{im\theta}$ of each mode cancels too, so from here on $u_i$ and $v_i$ are real functions of $r$
# and $z$.
#
# For a classical oscillator both averages would be $N_i$. But in a quantum oscillator $\beta$ is the lowering operator
# and $\beta^*$ the raising operator, so their order matters. As for any harmonic oscillator,
#
# $$
# \begin{aligned}
# \langle\beta_i^*\beta_i\rangle &= N_i, \cr
# \langle\beta_i\beta_i^*\rangle &= N_i + 1 .
# \end{aligned}
# $$
#
# The extra 1 is the **zero-point motion**: it is why the mean of the two, which gives the oscillator's energy, is
# $N_i + \tfrac12$. Therefore
#
# $$
# \tilde n = \sum_i\left[N_i\,u_i^2 + (N_i + 1)\,v_i^2\right]. \tag{3}
# $$
#
# Test this on an ideal gas, which has $v = 0$. Each quasiparticle is then one atom with the density $u_i^2$, and the
# cloud is empty at $T = 0$, as it must be. (That is why we put $\psi^*$ to the left of $\psi$.) With an interaction,
# $\sum_iv_i^2$ remains at $T = 0$. So the zero-point motion of the modes keeps some atoms out of the condensate, which
# is called **quantum depletion**.
#
# Let us count the atoms of one block. Each column of `block.s` is one mode, as coefficients in an orthonormal basis. So
# an integral such as $\int u_i^2$ is a sum of squares.

# %%
u, v = (block.s + block.d) / 2, (block.s - block.d) / 2
in_block = filled @ (u**2).sum(axis=0) + (filled + 1) @ (v**2).sum(axis=0)

# %% tags=["hide-input"]
chapter.say(
    f"This block holds {in_block:.0f} atoms. The whole cloud has {hot.atoms - n0:,.0f}."
)

# %% [markdown]
# ## Atoms in pairs
#
# One more average survives the random phases. A mode contains both $\beta_i$ and $\beta_i^*$, so their product also
# appears in $\psi^2$, with no complex conjugate:
#
# $$
# \langle\psi\psi\rangle = \sum_i\langle\beta_i\beta_i^* + \beta_i^*\beta_i\rangle\,u_iv_i .
# $$
#
# This is the **anomalous average**,
#
# $$
# \tilde m = \sum_i(2N_i + 1)\,u_iv_i . \tag{4}
# $$
#
# What does it mean? Split $\psi$ into a real part, which changes the condensate's density, and an imaginary part, which
# changes its phase. Then
#
# $$
# \tilde m = \langle(\mathrm{Re}\,\psi)^2\rangle - \langle(\mathrm{Im}\,\psi)^2\rangle .
# $$
#
# In an ideal gas, where $v = 0$, the two parts fluctuate equally and $\tilde m$ vanishes. A repulsion makes changes of
# density costly, so the phase fluctuates more and the sum is negative. We can also think of it in terms of atoms. The
# interaction lets two atoms of the condensate collide and leave it together, and $\psi\psi$ has one factor for each of
# them. So we say that $\tilde m$ describes the **pairs**.
#
# This sum has a flaw: it keeps growing as we raise the cutoff. Its highest terms describe two atoms that collide as
# they would in empty space, and the measured $U_0$ already includes such collisions. So we have counted them twice.
# Taking them out again is called **renormalisation**. The optional section on it shows that this leaves the finite
#
# $$
# \tilde m^R = \tilde m + \frac{g\phi^2}{2\pi^2}\sqrt{2E_{cut}} . \tag{5}
# $$
#
# The library adds up equations (3) and (5) over all blocks. Here are both fields, along the radius and close to
# $z = 0$.

# %% tags=["hide-input"]
r, edge = condensate.grid.r, 2 * np.sqrt(2 * condensate.lambda_0)
profile = condensate.phi[0] ** 2
figure, (left, right) = plots.panels(
    1,
    2,
    x=r"radius $r/\ell$",
    y=[r"density $\tilde n\,\ell^3$", r"anomalous average $\tilde m^R \ell^3$"],
)
for cloud in clouds:
    label = f"t = {cloud.reduced_temperature:.2f}"
    left.plot(r[r < edge], cloud.density[0, r < edge], label=label)
    right.plot(r[r < edge], cloud.anomalous_average[0, r < edge])
surface = r[profile > 0.05 * profile.max()].max()
for ax in (left, right):
    ax.axvspan(0, surface, color="0.92", zorder=0, label="condensate")
plots.shared_legend(figure)
chapter.show(
    figure,
    "fields",
    "The cloud's density and its anomalous average along the radius, at each "
    "temperature. For the default gas the warm density peaks near the condensate's "
    "surface. The anomalous average is confined to the condensate, and heat turns it "
    "negative.",
)
crest = r[hot.density[0].argmax()]
chapter.say(
    f"The band ends where the condensate's density is down to 5%, at r = {surface:.1f}."
    f" At t = {hot.reduced_temperature:.2f} the cloud is densest at r = {crest:.1f}. "
    f"In the centre it has ñ = {hot.density[0, 0]:.1f} and "
    f"m̃ᴿ = {hot.anomalous_average[0, 0]:.1f}, beside the condensate's density of "
    f"{n0 * condensate.peak_density:.0f}."
)

# %% [markdown]
# The condensate repels the warm cloud from the centre, so $\tilde n$ peaks near its surface. The anomalous average
# needs $v$ as well as $u$, and so it lives only where the condensate is. In the cold it is positive, because the
# renormalisation outweighs the negative sum. Heat adds the terms $2N_iu_iv_i$, and turns it negative.
#
# The total number of atoms is $N = N_0 + \int\tilde n$. It ties $t$ to the temperature, because an ideal gas of $N$
# atoms condenses at
#
# $$
# k_BT_c^0 = \left(\frac{\kappa N}{1.202}\right)^{1/3},
# $$
#
# where $\kappa = \omega_z/\omega_r$ is the shape of the trap. Exercise 1 derives this. The table shows how quickly the
# cloud outgrows the condensate.

# %% tags=["hide-input"]
chapter.table(
    {
        "t": [cloud.reduced_temperature for cloud in clouds],
        "T (nK)": [cloud.kt * calculation.units.energy_nk for cloud in clouds],
        "N": [round(cloud.atoms) for cloud in clouds],
        "N₀/N": [n0 / cloud.atoms for cloud in clouds],
    },
    "atoms",
)

# %% [markdown]
# ## Renormalisation (optional)
#
# Why does equation (4) keep growing, and why is equation (5) the cure? We need only second-order perturbation theory.
#
# **The sum.** A high mode is nearly a plane wave, with the wave number $k$ and the energy $\epsilon \approx k^2/2$. The
# cutoff keeps the waves up to $k_c = \sqrt{2E_{cut}}$. In the second of
# [the Bogoliubov equations](quasiparticles.py#equation-4), $A$ is then about $k^2/2$ as well, and $v$ is much smaller
# than $u$. So
#
# $$
# \begin{aligned}
# -\tfrac12k^2v &\approx \tfrac12k^2v + g\phi^2u, \cr
# v &\approx -\frac{g\phi^2}{k^2}\,u .
# \end{aligned}
# $$
#
# In a box of volume $\Omega$, each wave has $u^2 = 1/\Omega$, and there are $\Omega k^2dk/2\pi^2$ waves in a range
# $dk$. They are too high for heat to fill, so they add to $\tilde m$
#
# $$
# -\int^{k_c}\frac{k^2dk}{2\pi^2}\,\frac{g\phi^2}{k^2} = -\frac{g\phi^2k_c}{2\pi^2} ,
# $$
#
# apart from a constant. That grows without limit as the cutoff rises.
#
# **Two atoms.** Now put just two atoms at rest in the box, with a contact potential of some strength $U$. In the first
# order their energy is $U/\Omega$. The potential can also send them off with the opposite wave numbers $\pm\mathbf k$.
# That has the same matrix element $U/\Omega$, and costs the energy $k^2/2$ for each atom. So, to the second order,
#
# $$
# \begin{aligned}
# E &= \frac U\Omega - \sum_{\mathbf k}\frac{(U/\Omega)^2}{k^2} \cr
# &= \frac1\Omega\left(U - \frac{U^2k_c}{2\pi^2}\right).
# \end{aligned}
# $$
#
# The same sum has appeared. An experiment on two atoms measures the whole of this energy, and not its first order
# alone. So the measured strength $U_0$ is the whole bracket, and the strength that belongs in our equations is a little
# larger:
#
# $$
# U \approx U_0 + \frac{U_0^2k_c}{2\pi^2} .
# $$
#
# **The cure.** The difference matters only in the largest term, the condensate's own mean field. With $g = N_0U_0$,
# that becomes
#
# $$
# N_0U\phi^2 = g\phi^2 + U_0\,\frac{g\phi^2k_c}{2\pi^2} .
# $$
#
# We will see below that the pairs add $U_0\tilde m$ to this same mean field. So we keep $g$ as it is, and count the
# last term with $\tilde m$. That is equation (5), and the two terms that grow with $k_c$ cancel.
#
# ## The modes that we cannot list (optional)
#
# A hot cloud has many atoms above any cutoff that we can afford. But their wavelengths are short, so each sees only the
# gas close around it, which looks uniform. At a point where the trap's potential is $V$, a plane wave turns
# [the operators of the last chapter](quasiparticles.py#density-and-phase) into numbers:
#
# $$
# \begin{aligned}
# A &= \tfrac12k^2 + V - \lambda_0 + g\phi^2, \cr
# B &= A + 2g\phi^2 .
# \end{aligned}
# $$
#
# The equations $Bs = \epsilon d$ and $Ad = \epsilon s$ then give $\epsilon^2 = AB$ and $s/d = \epsilon/B$. So we know
# these modes without solving anything, and the sum over them becomes an
# [integral over $k$](../book/derivation.md#above-the-cutoff), which we call the **semi-classical tail**. The total
# number $N$ always includes it, and `semiclassical` adds it to the two fields as well. If the tail is right, the total
# will not depend on where the modes end and the integral begins. We test that with several cutoffs.

# %% tags=["hide-input"]
cutoffs = np.unique(np.maximum(calculation.e_cut * np.array([1, 2, 4, 6]) / 6, 4))
hot_nk = hot.kt * calculation.units.energy_nk
with_tail, without = [], []
for cutoff in cutoffs:
    lower = calculation.replace(e_cut=cutoff)
    with_tail.append(lower.cloud(temperature_nk=hot_nk))
    without.append(lower.replace(semiclassical=False).cloud(temperature_nk=hot_nk))

peaks = np.array([cloud.density.max() for cloud in with_tail])
bare_peaks = np.array([cloud.density.max() for cloud in without])
figure, ax = plots.panels(
    x=r"cutoff $E_{cut}/\hbar\omega_r$", y=r"peak of $\tilde n\,\ell^3$"
)
ax.plot(cutoffs, peaks, marker="o", label="modes and tail")
ax.plot(cutoffs, bare_peaks, marker="s", label="modes alone")
ax.legend(title=f"t = {hot.reduced_temperature:.2f}")
chapter.show(
    figure,
    "tail",
    "The cloud's peak density against the cutoff. With the semi-classical tail it is "
    "nearly constant. Without the tail, a hot cloud's is too low and keeps rising.",
)
chapter.say(
    f"With the tail the peak varies by {np.ptp(peaks):.1f}, and without it by "
    f"{np.ptp(bare_peaks):.1f}."
)

# %% [markdown]
# ## The condensate gives way
#
# Now that we have the cloud, we let it act. In the Gross-Pitaevskii equation, the interaction multiplies the wave by
# $U_0$ times its own density. We apply that to the whole gas, $\Psi = \sqrt{N_0}\,\phi + \psi$, and multiply out:
#
# $$
# \begin{aligned}
# \Psi^*\Psi\Psi = {}&N_0^{3/2}\phi^3 + N_0\phi^2\,(2\psi + \psi^*) \cr
# &+ \sqrt{N_0}\,\phi\,(2\psi^*\psi + \psi\psi) \cr
# &+ \psi^*\psi\psi .
# \end{aligned}
# $$
#
# The condensate feels the average of this. The terms with one or three factors of $\psi$ have a random phase, and
# vanish. The first term gives the old mean field, and the middle line holds our two averages. So after dividing by
# $\sqrt{N_0}$, the equation for the condensate has gained the force
#
# $$
# \mathcal F = 2U_0\tilde n\,\phi + U_0\tilde m^R\phi - f . \tag{6}
# $$
#
# - The first term is the repulsion of the cloud's atoms. It has a 2 because either factor $\Psi$ can supply the
#   condensate.
# - The second term describes the pairs that fall back into the condensate.
# - We have added a third term, $f$. It is a [small correction](../book/derivation.md#equilibrium) that keeps the cloud
#   orthogonal to the condensate, so that no atom is counted in both.
#
# The force changes the wave function from $\phi$ to $\phi + \Phi_2$, and the eigenvalue from $\lambda_0$ to
# $\lambda_0 + \lambda_2$. The index 2 says that they are of the second order in $\psi$, as $\tilde n$ and $\tilde m$
# are. Put both changes into the Gross-Pitaevskii equation, and keep the terms that are linear in them. The term
# $g\phi^3$ changes by $3g\phi^2\Phi_2$, so
#
# $$
# \begin{gathered}
# (A + 2g\phi^2)\,\Phi_2 = \lambda_2\phi - \mathcal F, \cr
# A = -\tfrac12\nabla^2 + V - \lambda_0 + g\phi^2 .
# \end{gathered} \tag{7}
# $$
#
# The library solves this linear equation, with $\int\phi\,\Phi_2 = 0$ to keep the norm. Here is the change of shape.

# %% tags=["hide-input"]
x = np.linspace(0, edge, 200)
figure, ax = plots.panels(x=r"radius $r/\ell$", y=r"change of shape $\Phi_2/\phi(0)$")
ax.axvspan(0, surface, color="0.92", zorder=0, label="condensate")
centres = []
for cloud in clouds:
    change = condensate.basis.evaluate(cloud.shape_change, x, 0)[0]
    change = change / np.sqrt(condensate.peak_density)
    label = rf"t = {cloud.reduced_temperature:.2f}, $\lambda_2$ = {cloud.lambda_2:.2f}"
    ax.plot(x, change, label=label)
    centres.append(change[0])
ax.legend()
chapter.show(
    figure,
    "shape",
    "The change in the condensate's wave function along the radius, at each "
    "temperature. In the warm default gas it is positive in the centre and negative at "
    "the surface.",
)

# %% [markdown]
# The warm cloud is a shell that squeezes the condensate inwards: $\Phi_2$ is positive in the centre, and negative at
# the surface. At $T = 0$ the depletion and the pairs both sit in the centre, and push the other way.
#
# ### Solving for the new shape (optional)
#
# To solve equation (7), think of each mode as a spring. The force has the condensate's symmetry, so it presses only on
# the modes $j$ of block $(0, 0)$. A drive $P$ adds $P\phi$ to the Gross-Pitaevskii equation, and
# [pushes a mode](quasiparticles.py#the-drive) with $\int s_jP\phi$. Our force takes the place of $P\phi$, and it is
# steady. So we put $\omega = 0$ in the toy's $b = P/(\omega - \epsilon)$:
#
# $$
# b_j = -\frac1{\epsilon_j}\int s_j\mathcal F .
# $$
#
# A real $b_j$ changes the wave function by $b_j(u_j + v_j) = b_js_j$, so
#
# $$
# \Phi_2 = -\sum_j \frac{s_j}{\epsilon_j}\int s_j\mathcal F .
# $$
#
# For $\lambda_2$, multiply equation (7) by $\phi$ and integrate. The term with $A$ drops out because $A\phi = 0$, and
#
# $$
# \lambda_2 = \int\phi\,\mathcal F + 2g\int\phi^3\Phi_2 .
# $$
#
# The first part is the cloud's own mean field, and the second is the change in the condensate's mean field.
#
# ## What it does to the line
#
# Let the condensate oscillate in one mode, while the cloud stays frozen. We sort
# [the Bogoliubov equations](quasiparticles.py#equation-4) into the terms that keep $u$ and $v$ apart and the term that
# mixes them:
#
# $$
# \begin{aligned}
# \epsilon u &= \hat Lu + \hat Mv, \cr
# -\epsilon v &= \hat Lv + \hat Mu, \cr
# \hat L &= -\tfrac12\nabla^2 + V - \lambda_0 + 2g\phi^2, \cr
# \hat M &= g\phi^2 .
# \end{aligned}
# $$
#
# The cloud changes both operators. Its density adds the potential $2U_0\tilde n$ to $\hat L$. Its pairs multiply the
# complex conjugate of the wave function, which exchanges $u$ and $v$, so they add $U_0\tilde m^R$ to $\hat M$. The
# cloud has also changed $\lambda_0$ by $\lambda_2$, and $\phi^2$ by $2\phi\Phi_2$. In all,
#
# $$
# \begin{aligned}
# \delta L &= 2U_0\tilde n - \lambda_2 + 4g\phi\Phi_2, \cr
# \delta M &= U_0\tilde m^R + 2g\phi\Phi_2 .
# \end{aligned}
# $$
#
# Now multiply the first Bogoliubov equation by $u$ and the second by $v$, add them, and integrate. Since
# $\int(u^2 - v^2) = 1$,
#
# $$
# \epsilon = \int\left(u\hat Lu + v\hat Lv + 2\hat Muv\right).
# $$
#
# This plays the part of $\langle H\rangle$ in ordinary perturbation theory. If we vary $u$ and $v$ at a fixed
# $\int(u^2 - v^2)$, it does not change to the first order, because the conditions for that are just the two Bogoliubov
# equations, with their minus sign. We may therefore keep the old $u$ and $v$ when we change the operators, and the
# mode's energy moves by the **static shift**
#
# $$
# \Delta E^{(S)} = \int\left[\delta L\,(u^2 + v^2) + 2\,\delta M\,uv\right]. \tag{8}
# $$
#
# The paper sorts this into three parts, by their cause:
#
# $$
# \begin{aligned}
# \Delta E_4 &= 2U_0\int\left[\tilde n\,(u^2 + v^2) + \tilde m^Ruv\right], \cr
# \Delta E_\lambda &= -\lambda_2\int(u^2 + v^2), \cr
# \Delta E_{shape} &= 4g\int\phi\,\Phi_2\,(u^2 + v^2 + uv).
# \end{aligned} \tag{9}
# $$
#
# - $\Delta E_4$ is the cloud's push on the mode. The 4 is for a collision with two atoms in and two out, none of them
#   in the condensate.
# - $\Delta E_\lambda$ is there because a mode's energy is counted from the condensate's, which has moved too.
# - $\Delta E_{shape}$ is the push of the deformed condensate.
#
# We leave out a small term from $f$, and one more that only the modes of block $(0, 0)$ have.
# [The derivation](../book/derivation.md#the-static-shifts) gives both. In the code, `grid.field` turns coefficients
# into values at the points of a grid.

# %%
grid, phi, g = condensate.grid, condensate.phi, condensate.g


def static_shifts(mode, cloud):
    u, v = grid.field(mode.basis, mode.u), grid.field(mode.basis, mode.v)
    phi_2 = grid.field(condensate.basis, cloud.shape_change)
    pushed = cloud.density * (u**2 + v**2) + cloud.anomalous_average * u * v
    de_4 = 2 * g / n0 * grid.integrate(pushed)
    de_lambda = -cloud.lambda_2 * (mode.u @ mode.u + mode.v @ mode.v)
    de_shape = 4 * g * grid.integrate(phi * phi_2 * (u**2 + v**2 + u * v))
    return de_4, de_lambda, de_shape


# %% [markdown]
# We try it on the quadrupole mode, the lowest of block $(2, 0)$. The shift is a self-energy of the simplest kind, real
# and the same at every frequency. So the line is $1/(\omega + i\gamma - \epsilon - \Delta E^{(S)})$.

# %%
quadrupole = block.mode(1)
shifts = np.array([sum(static_shifts(quadrupole, cloud)) for cloud in clouds])
lines_at = quadrupole.energy + shifts

# %% tags=["hide-input"]
gamma, marks = calculation.parameters.gamma, [*lines_at, quadrupole.energy]
omega = np.linspace(min(marks) - 0.5, max(marks) + 0.5, 3000)
figure, ax = plots.panels(x=plots.FREQUENCY, y=r"$\gamma\,\times$ size of the line")
for cloud, centre in zip(clouds, lines_at, strict=True):
    label = f"t = {cloud.reduced_temperature:.2f}"
    ax.plot(omega, gamma / abs(omega + 1j * gamma - centre), label=label)
ax.axvline(quadrupole.energy, color="0.6", linewidth=0.8, label="no cloud")
plots.shared_legend(figure)
chapter.show(
    figure,
    "frozen_line",
    "The quadrupole's line in a frozen cloud, at each temperature. It keeps its height "
    "and width, and for the default gas it moves far up as the gas warms.",
)
chapter.say(
    f"With no cloud the line lies at {quadrupole.energy:.2f}. A frozen cloud at "
    f"t = {hot.reduced_temperature:.2f} puts it at {lines_at[-1]:.2f}."
)

# %% [markdown]
# This cannot be the whole story. The line keeps its width, so nothing is damped. It starts too low at $T = 0$, and then
# it climbs steeply with the temperature, whereas [the measured frequency fell](theory.py). A shift larger than the
# frequency itself is no small correction, either.
#
# We can even prove it wrong with no experiment. In a harmonic trap the whole gas can slide to and fro, and the forces
# between its atoms play no part in that. So the radial dipole mode, the lowest of block $(1, 0)$, must stay at exactly
# $\omega_r$. This is the [Kohn theorem](quasiparticles.py#four-modes).

# %%
dipole = calculation.block(1, 0).mode(1)
frozen_dipole = dipole.energy + sum(static_shifts(dipole, hot))
chapter.say(
    f"The dipole mode must lie at 1. The frozen cloud puts it at {frozen_dipole:.2f}."
)

# %% [markdown]
# ## Why the shift is so large
#
# What have we done wrong? Equation (8) tells us, if we write it with $s = u + v$, which carries the mode's density, and
# $d = u - v$, which carries its phase. Since $u^2 + v^2 = (s^2 + d^2)/2$ and $2uv = (s^2 - d^2)/2$,
#
# $$
# \begin{aligned}
# \Delta E^{(S)} = {}&\tfrac12\int(\delta L + \delta M)\,s^2 \cr
# &+ \tfrac12\int(\delta L - \delta M)\,d^2 .
# \end{aligned}
# $$
#
# Most of $\delta L$ cancels. To see that, collect all the changes in the potential that the resting condensate feels,
# counted from its eigenvalue:
#
# $$
# W = 2U_0\tilde n + U_0\tilde m^R + 2g\phi\Phi_2 - \lambda_2 .
# $$
#
# A large condensate [fills its trap like water in a bowl](condensate.py#two-limits). If the cloud dents the bowl, the
# water flows until it is level again. So $W \approx 0$ inside the condensate, and
#
# $$
# \begin{aligned}
# \delta L + \delta M &= W + 4g\phi\Phi_2 \approx 4g\phi\Phi_2, \cr
# \delta L - \delta M &= W - 2U_0\tilde m^R \approx -2U_0\tilde m^R .
# \end{aligned}
# $$
#
# A low mode has much flow and little change of density, so $d^2$ is far larger than $s^2$. We keep only the term with
# $d^2$:
#
# $$
# \Delta E^{(S)} \approx -U_0\int\tilde m^R\,d^2 . \tag{10}
# $$


# %%
def pair_shift(mode, cloud):
    d = grid.field(mode.basis, mode.d)
    return -g / n0 * grid.integrate(cloud.anomalous_average * d**2)


# %% tags=["hide-input"]
from_pairs = np.array([pair_shift(quadrupole, cloud) for cloud in clouds])
dipole_from_pairs = pair_shift(dipole, hot)
chapter.table(
    {
        "t": [cloud.reduced_temperature for cloud in clouds],
        "quadrupole's static shift": shifts,
        "pairs alone": from_pairs,
    },
    "pair_shift",
    digits=2,
)
chapter.say(
    f"The quadrupole has ∫ s² = {quadrupole.s @ quadrupole.s:.2f} and "
    f"∫ d² = {quadrupole.d @ quadrupole.d:.2f}. At t = {hot.reduced_temperature:.2f} "
    f"the dipole's shift is {frozen_dipole - dipole.energy:.2f}, and the pairs alone "
    f"give {dipole_from_pairs:.2f}."
)

# %% [markdown]
# **In a condensate as large as ours, nearly all of the static shift comes from the frozen pairs.** The pairs are made
# from the condensate, so their phase should follow the condensate's phase wherever it goes. We have held it fixed, and
# so the pairs of a warm gas, with their negative $\tilde m^R$, pull the condensate's phase back like an extra spring.
# The real gas has no such spring.
#
# [Other theories](theory.py#who-solved-the-puzzle-optional) with a frozen cloud are built so as to leave out this
# spring, and fare much better. But a real cloud moves, and [the next chapter](landau_beliaev.py) lets it.
#
# ## Exercises
#
# **1.** A large ideal gas in this trap has $E^2dE/2\kappa$ levels in a range $dE$ of energy. Fill them by the Bose
# distribution, to find $T_c^0$ and to show that $N_0/N = 1 - t^3$. Does our gas have more atoms in the condensate, or
# fewer? Why?

# %% [markdown]
# <details class="sobp-solution"><summary>Show the solution</summary>
#
# While there is a condensate, each level holds $1/(e^{E/k_BT} - 1)$ atoms. So the cloud holds
#
# $$
# \int_0^\infty\frac{E^2\,dE/2\kappa}{e^{E/k_BT} - 1} = \frac{\zeta(3)\,(k_BT)^3}\kappa ,
# $$
#
# with $\zeta(3) = \sum_j1/j^3 \approx 1.202$. At $T_c^0$ that equals $N$, so at a lower temperature it is $Nt^3$.
#
# A repulsive gas has fewer atoms in the condensate. The cloud's energies are counted from $\lambda_0$, and both the
# repulsion and the zero-point motion lift $\lambda_0$ above the bottom of the trap. An atom far out in the trap is not
# lifted, so it costs less energy than in the large ideal gas. By equation (1) more atoms then go there.
#
# </details>

# %% mystnb={"code_prompt_hide": "Hide", "code_prompt_show": "Show the computation"} tags=["hide-cell"]
t = np.linspace(0, 0.95, 20)
totals = np.array([calculation.cloud(reduced_temperature=each).atoms for each in t])
figure, ax = plots.panels(x=plots.TEMPERATURE, y="condensate fraction $N_0/N$")
ax.plot(t, n0 / totals, label="this gas")
ax.plot(t, 1 - t**3, label="large ideal gas")
ax.legend()
chapter.show(
    figure,
    "fraction",
    "The condensate fraction falls as the gas warms. For a repulsive gas it lies below "
    "that of a large ideal gas.",
)

# %% [markdown]
# **2.** At $T = 0$, a uniform condensate of density $n$ and scattering length $a = U_0/4\pi$ has the depletion
# $\tilde n/n = \tfrac83\sqrt{n|a|^3/\pi}$. Compare this with the centre of the trap.

# %% [markdown]
# <details class="sobp-solution"><summary>Show the solution</summary>
#
# The density in the centre is $n = N_0\phi(0)^2$. The depletion comes mostly from modes whose kinetic energy is near
# the mean field $nU_0$. If their wavelength is well below the size of the condensate, they cannot tell that it ends,
# and the formula holds point by point. For the default gas the two numbers are within 5% of each other.
#
# </details>

# %% mystnb={"code_prompt_hide": "Hide", "code_prompt_show": "Show the computation"} tags=["hide-cell"]
density, a = n0 * condensate.peak_density, g / (4 * np.pi * n0)
uniform = 8 / (3 * np.sqrt(np.pi)) * np.sqrt(density * abs(a) ** 3)
trapped = calculation.cloud(temperature_nk=0).density[0, 0] / density
chapter.say(f"The uniform gas gives {uniform:.2%}, and the trapped one {trapped:.2%}.")

# %% [markdown]
# **3.** Suppose that the cloud had the same density $\tilde n$ everywhere, and no $\tilde m^R$ or $f$. What would
# equations (6) to (9) give? Then look at the three terms of the real cloud.

# %% [markdown]
# <details class="sobp-solution"><summary>Show the solution</summary>
#
# The force is then $2U_0\tilde n\,\phi$. That is a multiple of $\phi$, so equation (7) is solved by $\Phi_2 = 0$ and
# $\lambda_2 = 2U_0\tilde n$. Hence $\Delta E_4$ and $\Delta E_\lambda$ cancel exactly: a constant potential lifts the
# mode and the condensate alike. A hot cloud is much wider than the condensate, so these two terms are large and
# opposite. Only the cloud's unevenness and its pairs can shift a mode.
#
# </details>

# %% mystnb={"code_prompt_hide": "Hide", "code_prompt_show": "Show the computation"} tags=["hide-cell"]
de_4, de_lambda, de_shape = static_shifts(quadrupole, hot)
chapter.say(
    f"At t = {hot.reduced_temperature:.2f} the three terms are {de_4:+.2f}, "
    f"{de_lambda:+.2f} and {de_shape:+.2f}."
)

# %% [markdown]
# ## What we learnt
#
# - The cloud is the modes of the condensate, filled by the Bose distribution and with random phases. It acts through
#   its density $\tilde n$ and its anomalous average $\tilde m^R$.
# - It deforms the condensate by $\Phi_2$, and moves its eigenvalue by $\lambda_2$.
# - A cloud at rest gives a mode the static shift $\Delta E^{(S)}$. That moves the line, and does not broaden it.
# - The static shift is far too large, and breaks the Kohn theorem, mostly because the frozen pairs pull on the
#   condensate's phase. The cloud must be allowed to move.
#
# ## Further reading
#
# - [The derivation](../book/derivation.md#equilibrium) obtains $\Phi_2$, $\lambda_2$ and the shifts, and gives $f$.
# - Sections II A and II B of [Morgan's paper](../book/bibliography.md) define the cloud's fields, and its appendix B
#   has the semi-classical tail.
#
# ## Check

# %% tags=["hide-input"]
at_300 = calculation.cloud(temperature_nk=300).reduced_temperature
spread = np.ptp([cloud.atoms for cloud in with_tail]) / with_tail[-1].atoms
cold, half = clouds[0], calculation.cloud(reduced_temperature=0.5)
pairs = cold.anomalous_average[0, 0], hot.anomalous_average[0, 0]
terms = np.array(static_shifts(quadrupole, hot))
printed = np.array([16.38, -12.94, -0.60])  # S. A. Morgan, Table I, at t = 0.9
depleted = cold.density[0, 0] / (n0 * condensate.peak_density)
local = 8 / 3 * np.sqrt(condensate.peak_density * abs(g / 4) ** 3) / (np.pi**2 * n0)
chapter.check(
    [
        ("the paper: 300 nK is t ≈ 0.88", f"{at_300:.3f}", abs(at_300 - 0.88) < 0.01),
        (
            "the paper: with the tail, a cutoff of order 10 is enough in equilibrium",
            f"N varies by {spread:.2%} from {cutoffs[0]:.0f} to {cutoffs[-1]:.0f}",
            spread < 0.01,
        ),
        (
            "the paper's Table I: the three shifts are 16.38, −12.94 and −0.60",
            ", ".join(f"{term:.2f}" for term in terms),
            np.allclose(terms, printed, rtol=1e-3, atol=0.01),
        ),
        (
            "the hot cloud is densest near the condensate's surface",
            f"at {crest:.1f}, and the surface at {surface:.1f}",
            abs(crest / surface - 1) < 0.2,
        ),
        (
            "heat turns m̃ᴿ in the centre negative, and Φ₂ positive",
            f"{pairs[0]:.1f} to {pairs[1]:.1f}; {centres[0]:.3f} to {centres[-1]:.3f}",
            pairs[1] < 0 < pairs[0] and centres[0] < 0 < centres[-1],
        ),
        (
            "a frozen cloud lowers the quadrupole at T = 0, and lifts it as it warms",
            ", ".join(f"{centre:.2f}" for centre in lines_at),
            shifts[0] < 0 and (np.diff(lines_at) > 0).all(),
        ),
        (
            "a frozen cloud breaks the Kohn theorem",
            f"the dipole lies at {frozen_dipole:.2f}",
            frozen_dipole > 1.1,
        ),
        (
            "the pairs alone give the hot quadrupole's and dipole's shifts, to 10%",
            f"{from_pairs[-1]:.2f} and {dipole_from_pairs:.2f}",
            np.allclose(
                [from_pairs[-1], dipole_from_pairs],
                [shifts[-1], frozen_dipole - dipole.energy],
                rtol=0.1,
            ),
        ),
        (
            "at t = 0.5 the condensate fraction is below the ideal gas's 0.875",
            f"{n0 / half.atoms:.3f}",
            n0 / half.atoms < 0.875,
        ),
        (
            "the depletion in the centre is the uniform gas's, to 5%",
            f"{depleted:.2%} and {local:.2%}",
            abs(depleted - local) < 0.05 * local,
        ),
    ],
    source="we expect",
)
