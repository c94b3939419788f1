"""The dense yardstick: for each block one eigh and, for each of four modes, twelve square products."""

from concurrent.futures import ThreadPoolExecutor

import numpy as np
from threadpoolctl import threadpool_limits

import sobplib

from .job import PAPER_MODES, timed


def block_sizes() -> list[int]:
    """Return the number of states in each block that the paper's job solves."""
    calculation = sobplib.Calculation(theory="paper", resolution="paper")
    symmetry, limit = calculation.condensate.symmetry, calculation.condensate.limit
    return [symmetry.basis(limit, block).size for block in symmetry.blocks(calculation.highest_m)]


def seconds(sizes: list[int], threads: int) -> float:
    """Time it in double precision, with the blocks side by side as in the library."""
    noise = np.random.default_rng(0).standard_normal((max(sizes), max(sizes)))
    noise += noise.T

    def block(size: int) -> None:
        matrix = noise[:size, :size].copy()
        vectors, product = np.linalg.eigh(matrix)[1], np.empty_like(matrix)
        for _ in range(12 * len(PAPER_MODES)):
            np.matmul(matrix, vectors, out=product)

    with threadpool_limits(1), ThreadPoolExecutor(threads) as pool:
        return timed(lambda: list(pool.map(block, sizes)))
