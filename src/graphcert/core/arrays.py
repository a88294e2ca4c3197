"""The array types that pass between modules, and small operations on them."""

from typing import Any, TypeAlias, TypeVar

import numpy as np
from numpy.typing import NDArray

Array: TypeAlias = NDArray[Any]
Positions: TypeAlias = NDArray[np.int32]
Floats: TypeAlias = NDArray[np.float64]
Flags: TypeAlias = NDArray[np.bool_]

_Array = TypeVar("_Array", bound=Array)


def frozen(array: _Array) -> _Array:
    """Make an array of our own read-only, and return it."""
    array.flags.writeable = False
    return array


def where(flags: Array) -> Positions:
    return np.flatnonzero(flags).astype(np.int32)


def first(flags: Array) -> int | None:
    """The flat position of the first true flag, if there is one."""
    return int(flags.argmax()) if flags.any() else None
