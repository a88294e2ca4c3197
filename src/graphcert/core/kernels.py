"""Choosing among the builds of a kernel. setup.py lists which kernels have several."""

from importlib import import_module
from typing import Any, TypeVar, cast

import numpy as np

from graphcert.core import integers
from graphcert.core.arrays import Array
from graphcert.core.errors import InputError
from graphcert.core.integers import INT64, INT128, UNBOUNDED
from graphcert.core.numbers import Numbers

_WIDE_LIMBS = 34  # As in wide.hpp.
_WIDE_BITS = 64 * _WIDE_LIMBS - 3
WIDE = np.dtype([("limbs", np.uint64, _WIDE_LIMBS)])

_Kernel = TypeVar("_Kernel")
_SUFFIXES = {INT64: "", INT128: "_int128", WIDE: "_wide", np.dtype(np.float64): "_double"}


def build_for(kernel: _Kernel, weight: np.dtype[Any]) -> _Kernel:
    """The build of the `kernel` module whose `Weight` is this type."""
    return cast(_Kernel, import_module(vars(kernel)["__name__"] + _SUFFIXES[weight]))


def weights_for(numbers: Numbers, spare_bits: int) -> Array:
    """The numerators, in the narrowest `Weight` that leaves this many bits for sums."""
    bits = numbers.bits + spare_bits
    if bits > _WIDE_BITS:
        raise InputError("the weights span more than 640 digits; round the finest of them")
    width = integers.width_for(bits)
    return in_width(numbers.numerators, WIDE if width == UNBOUNDED else width)


def in_width(array: Array, width: np.dtype[Any]) -> Array:
    if width == WIDE:
        return integers.as_limbs(array, _WIDE_BITS).ravel().view(WIDE)
    return integers.convert(array, width)


def integers_of(weights: Array) -> Array:
    """A kernel's weights in one of the widths of `integers`."""
    if weights.dtype != WIDE:
        return weights
    return integers.from_limbs(np.ascontiguousarray(weights["limbs"]))
