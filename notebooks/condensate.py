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
# # The condensate
#
# What does the condensate look like before anything disturbs it? We solve for its ground state, set it beside the
# Thomas-Fermi approximation, and find how large a basis it needs. This is section III A of the paper, and it runs in a
# few seconds.

# %% mystnb={"code_prompt_hide": "Hide", "code_prompt_show": "Show the parameters"} tags=["parameters", "hide-input"]
species = "Rb87"
mass_u = None
a_bohr = None
nu_r_hz = 129
nu_z_hz = 365
n0 = 6000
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

chapter = Chapter("condensate", globals())
calculation = chapter.calculation
kappa, g = calculation.units.kappa, calculation.units.g

# %% [markdown]
# ## The Gross-Pitaevskii equation
#
# With no cloud and no drive, the condensate is a real function $\phi$, normalised to one, that solves
#
# $$
# \left(-\tfrac12\nabla^2 + V + g\phi^2\right)\phi = \lambda_0\,\phi .
# $$
#
# We write $\phi$ as a sum of harmonic-oscillator states. The first two terms are then a list of oscillator energies.
# Only $g\phi^3$ needs a grid, and a Gauss grid integrates it exactly. The library solves for the coefficients by
# Newton's method; here we put its answer back into the equation.

# %%
condensate = calculation.condensate
basis, grid, coefficients = condensate.basis, condensate.grid, condensate.coefficients

phi = grid.field(basis, coefficients)
left_side = basis.energies * coefficients + g * grid.coefficients(basis, phi**3)
residual = np.linalg.norm(left_side - condensate.lambda_0 * coefficients)
chapter.say(f"λ₀ = {condensate.lambda_0:.6f}, from {basis.size} states. The two sides differ by {residual:.0e}.")

# %% [markdown]
# ## Beside Thomas-Fermi
#
# If the repulsion is strong, the kinetic energy hardly matters. Drop it, and the density is the trap upside down:
#
# $$
# \phi^2 = \frac{\max(\lambda_{TF} - V,\, 0)}{g}, \qquad
# \lambda_{TF} = \frac12\left(\frac{15\kappa g}{4\pi}\right)^{2/5}.
# $$
#
# An ideal or attractive gas has no such limit, and the curve is then left out.


# %%
def thomas_fermi(coupling):
    return (15 * kappa * max(coupling, 0) / (4 * np.pi)) ** 0.4 / 2


x = np.linspace(0, 1.3 * np.sqrt(2 * condensate.lambda_0) + 1, 300)
cuts = [(x, condensate.evaluate(x, 0)[0]), (x / kappa, condensate.evaluate(0, x / kappa)[:, 0])]

figure, axes = plots.panels(1, 2, x=[r"$r/\ell$, at $z = 0$", r"$z/\ell$, at $r = 0$"], y=r"density $\phi^2\ell^3$")
for ax, (position, cut) in zip(axes, cuts, strict=True):
    ax.plot(position, cut**2, label="Gross-Pitaevskii")
    if g > 0:
        ax.plot(position, np.maximum(thomas_fermi(g) - x**2 / 2, 0) / g, label="Thomas-Fermi")
axes[0].legend()
chapter.show(figure, "profile", "The density along the radius and the axis, beside the Thomas-Fermi parabola.")

# %% [markdown]
# The parabola ends in a corner, which would cost an infinite kinetic energy. The true state rounds it off. The lowest
# modes live near this surface, so we cannot use the approximation for them.
#
# ## How large a basis?
#
# The basis holds the states with $2n_r + \kappa n_z$ up to a limit. Because $\phi$ is smooth, the error falls faster
# than any power of that limit.

# %%
smallest = condensate.lambda_0 + 4 if g >= 0 else 30  # a smaller basis can take attraction for a collapse
limits = np.linspace(smallest, 0.8 * condensate.limit, 9).round()
errors = [abs(sobplib.solve_condensate(kappa, g, limit).lambda_0 - condensate.lambda_0) for limit in limits]

figure, ax = plots.panels(x=r"limit of the basis, in $\hbar\omega_r$", y=r"error of $\lambda_0$, in $\hbar\omega_r$")
ax.semilogy(limits, np.maximum(errors, 1e-15), marker="o")
chapter.show(figure, "basis", "The error of the eigenvalue on a logarithmic scale, against the size of the basis.")

# %% [markdown]
# The condensate alone could do with a small basis. It is the thermal cloud, in the chapters to come, that needs a large
# one.
#
# ## Exercises
#
# **1.** Reduce the number of atoms step by step to one hundredth. When does Thomas-Fermi fail, and what replaces it?

# %% mystnb={"code_prompt_hide": "Hide", "code_prompt_show": "Show a solution"} tags=["hide-cell"]
couplings = g * np.geomspace(0.01, 1, 8)
eigenvalues = [sobplib.solve_condensate(kappa, coupling, limits[4]).lambda_0 for coupling in couplings]

figure, ax = plots.panels(x="coupling $g$", y=r"$\lambda_0/\hbar\omega_r$")
ax.plot(couplings, eigenvalues, marker="o", label="Gross-Pitaevskii")
ax.plot(couplings, [thomas_fermi(coupling) for coupling in couplings], label="Thomas-Fermi")
ax.axhline(1 + kappa / 2, color="0.5", linestyle=":", label="ideal gas")
ax.legend()
chapter.show(figure, "coupling", "The eigenvalue against the coupling, between its ideal-gas and Thomas-Fermi limits.")
chapter.say("Thomas-Fermi fails once λ₀ nears the zero-point energy 1 + κ/2, which is the limit for few atoms.")

# %% [markdown]
# **2.** Stretching the ground state cannot change its energy to first order. Show that this gives the virial theorem,
# $2E_{kin} - 2E_{trap} + 3E_{int} = 0$, and test it with `condensate.energies`.

# %% mystnb={"code_prompt_hide": "Hide", "code_prompt_show": "Show a solution"} tags=["hide-cell"]
kinetic, trap, interaction = condensate.energies
chapter.say(
    "Stretched by a factor b, the three energies scale as 1/b², b² and 1/b³. Their sum is stationary at b = 1, so "
    f"2 × {kinetic:.4f} − 2 × {trap:.4f} + 3 × {interaction:.4f} = {2 * kinetic - 2 * trap + 3 * interaction:.0e}."
)

# %% [markdown]
# ## Check
#
# The paper gives no numbers for this stage, so we test what must hold exactly.

# %% tags=["hide-input"]
kinetic, trap, interaction = condensate.energies
virial, norm = 2 * kinetic - 2 * trap + 3 * interaction, grid.integrate(phi**2)
chapter.check(
    [
        ("φ solves the equation", f"residual {residual:.0e}", residual < 1e-9),
        ("φ is normalised", f"{norm:.8f}", abs(norm - 1) < 1e-6),
        ("the virial theorem holds", f"{virial:.0e}", abs(virial) < 1e-5),
    ],
    source="exact result",
)
