"""Array types, and how arguments become arrays."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from satpy_limb.errors import InputError

FloatArray = NDArray[np.floating[Any]]
IntArray = NDArray[np.integer[Any]]
BoolArray = NDArray[np.bool_]


def as_floats(values: ArrayLike) -> FloatArray:
    """Return float32 as it is and all else as float64, with NaN for masked values."""
    array = np.asanyarray(values)
    single = array.dtype.kind == "f" and array.dtype.itemsize <= 4
    return np.asarray(np.ma.filled(array.astype(np.float32 if single else np.float64, copy=False), np.nan))


def common_shape(arrays: Mapping[str, FloatArray]) -> tuple[int, ...]:
    """Return the shape to which named arrays broadcast."""
    try:
        return np.broadcast_shapes(*(array.shape for array in arrays.values()))
    except ValueError as error:
        shapes = ", ".join(f"{name} {array.shape}" for name, array in arrays.items() if array.ndim)
        raise InputError(f"The arrays differ in shape ({shapes}); put them on one grid.") from error


def masked_like(original: ArrayLike, values: FloatArray) -> FloatArray:
    """Return values with their NaNs masked, if they come from a masked array."""
    return np.ma.masked_invalid(values) if np.ma.isMaskedArray(original) else values
