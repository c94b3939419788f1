"""The classical sums: the cloud's higher modes as particles on orbits."""
