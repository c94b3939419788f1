"""The uniform gas and the box, where every sum over modes is an integral. Here hbar = M = 1, and lengths are in um."""
