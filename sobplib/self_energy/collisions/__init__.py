"""Collisions in the cloud: the linear Boltzmann equation of its quasiparticles, solved among trial functions."""
