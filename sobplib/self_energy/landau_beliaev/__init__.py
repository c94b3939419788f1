"""The quantum sums over pairs of modes: vertices, then the kernel, then sums and single processes."""
