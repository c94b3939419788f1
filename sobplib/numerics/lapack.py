"""A symmetric eigenproblem in single precision that threads can share.

NumPy's solver turns single precision into double, and SciPy's holds the interpreter's lock. So this calls
the LAPACK that SciPy exports for compiled code.
"""

import ctypes
from functools import cache
from typing import Any

import numpy as np

from .arrays import Array


@cache
def _ssyevd() -> Any:
    from numba.extending import get_cython_function_address  # numba takes a while to load

    address = get_cython_function_address("scipy.linalg.cython_lapack", "ssyevd")
    return ctypes.CFUNCTYPE(None, *[ctypes.c_void_p] * 11)(address)


def eigh(matrix: Array) -> tuple[Array, Array]:
    """Return what ``numpy.linalg.eigh`` does, from the lower triangle, but in the precision of the matrix."""
    if matrix.dtype != np.float32:
        return np.linalg.eigh(matrix)
    n = len(matrix)
    vectors = np.array(matrix, order="F")
    values = np.empty(n, np.float32)
    work = np.empty(1 + 70 * n + 2 * n * n, np.float32)
    indices = np.empty(3 + 5 * n, np.intc)
    size, work_size, index_size, status = (np.array(x, np.intc) for x in (n, len(work), len(indices), 0))
    job = np.array(b"V")
    triangle = np.array(b"L")
    arguments = job, triangle, size, vectors, size, values, work, work_size, indices, index_size, status
    _ssyevd()(*(argument.ctypes.data for argument in arguments))
    if status:
        raise np.linalg.LinAlgError("the eigenvalues did not converge")
    return values, vectors
