"""Choosing among the builds of a kernel. setup.py lists which kernels have several."""

from importlib import import_module
from typing import Any, TypeVar, cast

import numpy as np

from graphcert.core.integers import INT64, INT128

_Kernel = TypeVar("_Kernel")
_SUFFIXES = {INT64: "", INT128: "_int128", np.dtype(np.float64): "_double"}


def build_for(kernel: _Kernel, weight: np.dtype[Any]) -> _Kernel:
    """The build of the `kernel` module whose `Weight` is this type."""
    return cast(_Kernel, import_module(vars(kernel)["__name__"] + _SUFFIXES[weight]))
