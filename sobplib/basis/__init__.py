"""The two symmetries, each with its labels, its oscillator states and its grids. No later folder asks which it has."""
