"""Pure numerics, in units where hbar = m = omega_r = 1: no files, no plots, no printing.

Each stage returns a frozen dataclass that the next one takes::

    oscillator -> condensate -> quasiparticles -> cloud, semiclassical -> static_shifts, drive
               -> pairs and orbits, divided by a split -> terms -> response -> fits

`sobplib.Calculation` hands out these objects. Import their classes from `sobplib`: the layout of
this package is not part of the public interface.
"""
