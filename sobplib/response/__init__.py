"""From the self-energy to the resolvents G and R, their poles and fits, and the error bars of those."""
