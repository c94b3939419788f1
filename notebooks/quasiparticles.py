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
# # The quasiparticles
#
# How can the condensate vibrate? Its normal modes are the Bogoliubov quasiparticles. An experiment excites one of them,
# and heat excites all the others. We solve one block by hand, look at the spectrum and four of its modes, and count
# them. This is section III B of the paper. The first run takes about a minute, for the count; later ones take seconds.

# %% mystnb={"code_prompt_hide": "Hide", "code_prompt_show": "Show the parameters"} tags=["parameters", "hide-input"]
species = "Rb87"
mass_u = None
a_bohr = None
nu_r_hz = 129
nu_z_hz = 365
n0 = 6000
resolution = "quick"
e_cut = None
e_margin = None
output_dir = None

# %%
import numpy as np

from sobplib import plots
from sobplib.chapter import Chapter

chapter = Chapter("quasiparticles", globals(), method="quantum")
calculation = chapter.calculation
condensate = calculation.condensate

# %% [markdown]
# ## One block by hand
#
# The trap is symmetric under rotation about $z$ and under $z \to -z$. So each mode has an angular momentum $m$ and a
# parity $p$, 0 for even and 1 for odd, and the problem splits into **blocks** $(m, p)$. Within a block,
# $n = 1, 2, \dots$ counts upwards in energy.
#
# The equations are simplest for $s = u + v$, which carries the change in density, and $d = u - v$, which carries the
# phase:
#
# $$
# B s = \epsilon\, d, \qquad A d = \epsilon\, s,
# $$
#
# $$
# A = -\tfrac12\nabla^2 + V + g\phi^2 - \lambda_0, \qquad B = A + 2g\,\hat Q\phi^2\hat Q .
# $$
#
# Hence $ABs = \epsilon^2 s$. With $A = CC^T$ that is a symmetric eigenproblem, for the matrix $C^TBC$. We try it in
# block $(2, 0)$, where the projector does nothing.

# %%
block = calculation.block(2, 0)
mean_field = condensate.g * condensate.grid.matrix(block.basis, condensate.phi**2)
a = np.diag(block.basis.energies - condensate.lambda_0) + mean_field
b = a + 2 * mean_field

c = np.linalg.cholesky(a)
by_hand = np.sqrt(np.linalg.eigvalsh(c.T @ b @ c))
chapter.table({"n": [1, 2, 3], "by hand": by_hand[:3], "library": block.energies[:3]}, "by_hand", digits=6)

# %% [markdown]
# ## The spectrum
#
# The library does the same for every block. Here are the lowest levels. The blocks with negative $m$ repeat them.

# %%
top = max(6, 2 * calculation.units.kappa)
figure, ax = plots.panels(x="angular momentum $m$", y=r"energy $\epsilon/\hbar\omega_r$")
for parity, marker, name in [(0, "o", "even in $z$"), (1, "^", "odd in $z$")]:
    levels = [(m + 0.16 * parity - 0.08, e) for m in range(9) for e in calculation.block(m, parity).below(top).energies]
    ax.plot(*np.transpose(levels), marker=marker, linestyle="none", label=name)
m = np.linspace(0, 8, 200)
ax.plot(m, np.sqrt(m), color="0.4", label=r"large condensate, $\sqrt{m}$")
ax.plot(m, m, color="0.4", label="ideal gas, $m$")
ax.set_ylim(0, top)
figure.legend(loc="outside upper center", ncols=4)
chapter.show(figure, "spectrum", "Energy levels against angular momentum, for both parities, with two limiting curves.")

# %% [markdown]
# The lowest level at each $m$ is a ripple on the surface. In a repulsive gas it lies between the value for an ideal gas
# and that for a very large condensate. At $m = 1$ the two meet: that mode is the whole gas sliding in the trap.
#
# ## Four modes
#
# A mode changes the density by $\phi\, s\cos(m\theta - \epsilon t)$. These are the four that the paper studies, cut
# through the axis (above) and across it, a little above the centre (below). Solid contours gain atoms and dashed ones
# lose them.


# %%
def density_change(label, x, y, z):
    """Return phi s cos(m theta) at the heights z, for the points (x, y) of a plane."""
    m, parity, n = label
    r, theta = np.hypot(x, y).ravel(), np.arctan2(y, x).ravel()
    u, v = calculation.block(m, parity).mode(n).evaluate(r, z)
    return condensate.evaluate(r, z) * (u + v) * np.cos(m * theta)


# %% tags=["hide-input"]
names = {(2, 0, 1): "quadrupole", (0, 0, 1): "breathing", (0, 1, 1): "axial dipole", (1, 0, 1): "radial dipole"}
radius, kappa = np.sqrt(2 * condensate.lambda_0), calculation.units.kappa
x = np.linspace(-1, 1, 80) * (radius + 1)
z = np.linspace(-1, 1, 80) * (radius / kappa + 1 / np.sqrt(kappa))

figure, axes = plots.panels(2, 4, x=r"$x/\ell$", y=[r"$z/\ell$", r"$y/\ell$"])
figure.set_figheight(4)
for (label, name), (side, above) in zip(names.items(), axes.T, strict=True):
    across = density_change(label, *np.meshgrid(x, x), z[-1] / 5).reshape(len(x), len(x))
    for ax, vertical, values in [(side, z, density_change(label, x, 0 * x, z)), (above, x, across)]:
        style = {"levels": np.linspace(-1, 1, 10) * abs(values).max()}
        ax.contourf(x, vertical, values, cmap="RdBu_r", **style)
        ax.contour(x, vertical, values, colors="black", linewidths=0.4, **style)
    above.set_box_aspect(1)
    side.set_title(f"{label} {name}\n$\\epsilon$ = {calculation.block(*label[:2]).energies[0]:.3f}", fontsize=9)
chapter.show(figure, "modes", "Contour maps of the density change in the quadrupole, breathing and two dipole modes.")

# %% [markdown]
# ## How many modes?
#
# The thermal cloud fills modes up to several times $k_BT$, and their number grows as the cube of the energy. High up
# they are oscillator states, counted from the bottom of the trap, of which there are
# $(\epsilon + \lambda_0)^3/6\kappa$. At the paper's parameters we count up to the paper's cutoff.

# %%
counted = calculation.replace(e_cut=140, e_margin=0) if chapter.at_paper_parameters else calculation
counted.cloud(temperature_nk=0)  # solves every block, on all cores

blocks = [(m, parity) for m in range(counted.highest_m + 1) for parity in (0, 1)]
levels = {label: counted.block(*label).below(counted.e_cut).energies for label in blocks}
distinct = sum(map(len, levels.values()))
energies = np.sort(np.concatenate([np.repeat(e, 2 if m else 1) for (m, _), e in levels.items()]))
chapter.say(f"Below {counted.e_cut:g} ħω_r lie {len(energies):,} modes, of which {distinct:,} have m ≥ 0.")

# %%
figure, ax = plots.panels(x=r"energy $\epsilon/\hbar\omega_r$", y=r"modes below $\epsilon$")
ax.loglog(energies, np.arange(len(energies)) + 1, drawstyle="steps-post", label="quasiparticles")
ax.loglog(energies, (energies + condensate.lambda_0) ** 3 / (6 * kappa), label="oscillator states")
ax.legend()
chapter.show(figure, "count", "The number of modes below an energy, which approaches that of the oscillator.")

# %% [markdown]
# ## Exercises
#
# **1.** A quasiparticle with $v = 0$ is simply an atom. Find $\int v^2$ for the modes of block $(2, 0)$. At what energy
# do they stop being collective?

# %% mystnb={"code_prompt_hide": "Hide", "code_prompt_show": "Show a solution"} tags=["hide-cell"]
weights = (((block.s - block.d) / 2) ** 2).sum(axis=0)
figure, ax = plots.panels(x=r"energy $\epsilon/\hbar\omega_r$", y=r"$\int v^2$")
ax.plot(block.energies, weights, marker=".", linestyle="none")
ax.axvline(condensate.lambda_0, color="0.5", linestyle=":", label=r"$\lambda_0$")
ax.legend()
chapter.show(figure, "collective", "The weight of v in each mode, against its energy.")
chapter.say("The weight fades above λ₀, where a quasiparticle's energy outgrows the mean field.")

# %% [markdown]
# **2.** The modes are not orthogonal in the usual way. Check that $\int s_i d_j = \delta_{ij}$, but $\int s_i s_j$ is
# not diagonal.

# %% mystnb={"code_prompt_hide": "Hide", "code_prompt_show": "Show a solution"} tags=["hide-cell"]
mixed, plain = block.s.T @ block.d, block.s.T @ block.s
chapter.say(
    f"∫ s d differs from the identity by {abs(mixed - np.eye(len(mixed))).max():.0e}, the precision in which modes "
    f"are stored. The largest ∫ s s off the diagonal is {abs(np.triu(plain, 1)).max():.3f}."
)

# %% [markdown]
# ## Check against the paper

# %% tags=["hide-input"]
quadrupole, breathing, axial, radial = (calculation.block(m, parity).energies[0] for m, parity, _ in names)
dipole_error = max(abs(axial / kappa - 1), abs(radial - 1))
chapter.check(
    [
        ("(2,0,1) lies at 1.44", f"{quadrupole:.4f}", abs(quadrupole - 1.44) < 0.005),
        ("(0,0,1) lies at 1.85", f"{breathing:.4f}", abs(breathing - 1.85) < 0.005),
        ("the dipoles lie at the trap frequencies", f"to {dipole_error:.0e}", dipole_error < 1e-5),
        ("about 100,000 modes lie below 140", f"{distinct:,} with m ≥ 0", abs(distinct - 100_000) < 2000),
    ]
)
