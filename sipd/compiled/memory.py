"""Arrays laid out for the processor's cache."""

import math
from typing import Any

import numpy as np

from sipd.compiled.kernel import Array

_LINE = 64


def aligned_empty(shape: tuple[int, ...], dtype: Any = float) -> Array:
    """An array that starts on a cache line, so that no short row or vector straddles two."""
    size = math.prod(shape) * np.dtype(dtype).itemsize
    raw = np.empty(size + _LINE, np.uint8)
    return raw[-raw.ctypes.data % _LINE :][:size].view(dtype).reshape(shape)
