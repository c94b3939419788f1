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
# # Landau and Beliaev processes
#
# Why does an oscillation die away? Because the quasiparticle that we excite can join with another, or split in two. We
# find which of these processes are allowed and how strong they are, and add them up in plain NumPy. This is sections
# III C and D and appendix A of the paper. It runs in about ten seconds.

# %% mystnb={"code_prompt_hide": "Hide", "code_prompt_show": "Show the parameters"} tags=["parameters", "hide-input"]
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
m_p, parity_p, _ = calculation.mode.label

# %% [markdown]
# ## Two processes and their rules
#
# Call the driven mode $p$. It couples a **source** $l$, which is part of the cloud, to a **target** $k$.
#
# | process | what happens | resonant at | weight |
# |---|---|---|---|
# | Landau | $p + l \to k$ | $\epsilon_k - \epsilon_l$ | $N_l - N_k$ |
# | Beliaev | $p \to k + l$ | $\epsilon_k + \epsilon_l$ | $1 + N_k + N_l$ |
#
# Only the Beliaev process survives at $T = 0$. One formula covers both, if each mode $(\epsilon, s, d)$ gets a partner
# $(-\epsilon, s, -d)$ with the norm $\sigma = -1$: to absorb the partner is to emit the mode.
#
# Angular momentum and parity are conserved. So $m_k = m_l + m_p$, the parities add, and each block of sources has a
# single block of targets. We take one such pair, at a cutoff low enough to see every entry.

# %%
small = calculation.replace(e_cut=np.ceil(10 + calculation.mode.energy), e_margin=8, semiclassical=False)
m_l = -1 if m_p < 0 else 1
source, target = small.block(m_l, 0).below(small.e_cut), small.block(m_l + m_p, parity_p)
chapter.say(
    f"Mode {small.mode.label} joins {len(source.energies)} sources in block ({m_l}, 0) to {len(target.energies)} "
    f"targets in block ({m_l + m_p}, {parity_p}), at e_cut {small.e_cut:g}."
)

# %% [markdown]
# ## The vertex
#
# The strength of a process is an overlap of the three modes with the condensate:
#
# $$
# h_{kl} = \frac g2\int\phi\left[s_p(3s_ks_l + d_kd_l) + d_p(d_ks_l - s_kd_l)\right]
# - \frac{c_p}{2}\int(s_ks_l + d_kd_l).
# $$
#
# The last term, with $c_p = g\int\phi^3s_p$, is there only if $p$ has the condensate's own symmetry. Two more like it
# appear if $k$ or $l$ does; the page on the derivation has them. We put the functions on the grid and integrate.

# %%
grid, phi, g = small.condensate.grid, small.condensate.phi, small.units.g
(s_p, d_p), (s_k, d_k), (s_l, d_l) = (
    [grid.field(x.basis, y) for y in (x.s, x.d)] for x in (small.mode, target, source)
)


def overlap(field, left, right):
    return np.einsum("zr,zrk,zrl->kl", grid.weights * field, left, right, optimize=True)


h = g / 2 * (3 * overlap(phi * s_p, s_k, s_l) + overlap(phi * s_p, d_k, d_l))
h += g / 2 * (overlap(phi * d_p, d_k, s_l) - overlap(phi * d_p, s_k, d_l))
if (m_p, parity_p) == (0, 0):
    h -= g * grid.integrate(phi**3 * s_p) * (target.s.T @ source.s + target.d.T @ source.d) / 2

# %% [markdown]
# That is the Landau vertex, with both norms positive. The library returns any combination of norms.

# %%
vertices = small.vertices(m_l, 0)
vertex_error = abs(h - vertices.signed(1, 1)["h"]).max() / max(abs(h).max(), 1e-30)
chapter.say(f"Our vertices and the library's differ by {vertex_error:.0e} of the largest.")

figure, axes = plots.panels(1, 2, x=r"source $\epsilon_l/\hbar\omega_r$", y=r"target $\epsilon_k/\hbar\omega_r$")
for ax, name, sign in zip(axes, ["Landau", "Beliaev"], [1, -1], strict=True):
    size = abs(vertices.signed(1, sign)["h"]) / max(abs(h).max(), 1e-30)
    ax.scatter(*np.meshgrid(source.energies, target.energies), s=60 * size, linewidths=0)
    ax.set_title(f"{name}: the area is $|h_{{kl}}|$")
chapter.show(figure, "vertices", "The size of the Landau and Beliaev vertices, by the energies of source and target.")

# %% [markdown]
# The vertices fade once the target lies far above the source. Mode $p$ is smooth, so it can only join modes that look
# alike.
#
# ## One block, summed
#
# Each pair adds one resonance to the self-energy:
#
# $$
# \Sigma_{pairs}(\omega) = \frac1{N_0}\sum_{kl}
# \frac{\sigma_k\left[(N_l + \tfrac12)h_{kl} + 2gZ_{kl}\right]h_{kl}}{\omega + i\gamma + \epsilon_l - \epsilon_k}.
# $$
#
# The sum runs over both norms of $k$ and $l$, with signed energies. $Z$ is a second overlap, which matters when the
# targets reach higher than the sources. The formula is a few lines of NumPy.

# %%
omega = small.mode.energy + np.linspace(-1, 1, 200)
z, kt, atoms = omega + 1j * response.gamma, response.cloud.kt, response.cloud.n0


def block_sum(vertices):
    filled, total = sobplib.occupation(vertices.source_energies, kt, atoms), 0
    for sign_k, sign_l in product([1, -1], repeat=2):
        parts = vertices.signed(sign_k, sign_l)
        weight = sign_k * ((filled + 0.5) * parts["h"] + 2 * g * parts["Z"]) * parts["h"]
        resonance = sign_k * vertices.target_energies[:, None] - sign_l * vertices.source_energies
        total = total + (weight.ravel() / (z[:, None] - resonance.ravel())).sum(axis=1)
    return total / atoms


# %% [markdown]
# Repeat it for every block, and we should have the library's self-energy, less its constant terms.

# %%
by_hand = sum(
    block_sum(small.vertices(m, parity))
    for m, parity in product(range(-small.highest_m, small.highest_m + 1), (0, 1))
    if small.block(m, parity).below(small.e_cut).energies.size and small.block(m + m_p, parity ^ parity_p).energies.size
)
fast = small.response(temperature_nk=kt * small.units.energy_nk)
library = fast.self_energy(omega) - fast.shifts.de_static - fast.shifts.de_zero - fast.shifts.de_renorm

figure, ax = plots.panels(x=plots.FREQUENCY, y=r"$-\mathrm{Im}\,\Sigma/\hbar\omega_r$")
ax.plot(omega, -library.imag, label="library")
ax.plot(omega, -block_sum(vertices).imag, label=f"NumPy: sources in block ({m_l}, 0)")
ax.plot(omega[::2], -by_hand.imag[::2], marker=".", linestyle="none", color="black", label="NumPy: all blocks")
ax.legend(title=f"t = {response.cloud.reduced_temperature:.2f}, e_cut {small.e_cut:g}")
chapter.show(figure, "sum", "The damping against frequency: one block, and all blocks on top of the library's curve.")

# %% [markdown]
# At the paper's size there are about a billion pairs, and this loop would have to visit each at every temperature and
# frequency. The library visits each once. It hands the pair's weight to a few fixed nodes in $\epsilon_l$ and in
# $\epsilon_k - \epsilon_l$, and any temperature or frequency is then a short sum over nodes.
#
# ## The strongest processes
#
# Back at the full cutoff, these are the largest single terms near the mode, labelled by $(m, p, n)$.

# %%
chapter.table(response.processes(8), "processes", digits=4)

# %% [markdown]
# ## Exercises
#
# **1.** Check the selection rules and the resonance of the first process in the table.

# %% mystnb={"code_prompt_hide": "Hide", "code_prompt_show": "Show a solution"} tags=["hide-cell"]
for process in response.processes(1):
    sign = 1 if process.kind == "Beliaev" else -1
    lower, upper = (calculation.block(m, p).energies[n - 1] for m, p, n in (process.lower, process.upper))
    chapter.say(
        f"The angular momenta give {process.upper[0] + sign * process.lower[0]} = m_p, the parities "
        f"{(process.upper[1] + process.lower[1]) % 2} = {parity_p}, and the energies {upper + sign * lower:.4f}."
    )

# %% [markdown]
# **2.** Which processes are left at $T = 0$? Do they damp the mode?

# %% mystnb={"code_prompt_hide": "Hide", "code_prompt_show": "Show a solution"} tags=["hide-cell"]
cold = calculation.response(temperature_nk=0)
for process in cold.processes(3):
    chapter.say(f"{process.kind}: into {process.lower} and {process.upper}, at {process.frequency:.3f}.")
chapter.say(
    f"The mode lies at {cold.mode.energy:.3f}, and its damping is {sobplib.find_pole(cold).damping:z.4f}. "
    "A decay needs a pair of levels that add up to its energy, and a trap has few levels that low."
)

# %% [markdown]
# ## Check

# %% tags=["hide-input"]
sum_error = abs(by_hand - library).max() / max(abs(by_hand).max(), 1e-30)
decays = sum(process.kind == "Beliaev" for process in calculation.response(temperature_nk=0).processes())
chapter.check(
    [
        ("the vertices by hand are the library's", f"to {vertex_error:.0e}", vertex_error < 1e-4),
        ("the sum by hand is the library's", f"to {sum_error:.0e}", sum_error < 1e-4),
        ("the paper: usually at most one Beliaev resonance is in range", f"{decays}", decays <= 1),
    ],
    source="we expect",
)
