"""Pure numerics, in units where hbar = m = omega_r = 1: no files, no plots, no printing.

Each stage returns a frozen dataclass that the next one takes::

    trap, symmetry -> condensate -> quasiparticles -> cloud, semiclassical, drive -> fields
        -> the parts of Sigma: static_shifts, pairs and orbits, divided by a split -> terms -> response -> fits

`sobplib.Calculation` hands out these objects. Import their classes from `sobplib`: the layout of
this package is not part of the public interface.
"""
