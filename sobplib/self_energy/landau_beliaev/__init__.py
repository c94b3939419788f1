"""The Landau and Beliaev processes, summed over pairs of modes.

`vertices` has the matrix elements, `kernel` the loop over the pairs, and `sums` their weights at any temperature.
`processes` lists single terms, and `core` only saves work.
"""
