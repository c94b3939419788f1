"""The parts of the self-energy: static shifts, Landau and Beliaev sums, orbits and collisions. The parts add."""
