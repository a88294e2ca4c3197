"""The tensors of PyTorch, JAX and others as NumPy arrays, without importing any of them."""

from typing import Any

import numpy as np

from graphcert.core.errors import InputError


def is_tensor(given: Any) -> bool:
    kind = type(given)  # A data frame would answer for a column of any of these names.
    if isinstance(given, np.ndarray) or hasattr(kind, "null_count"):  # Arrow's may hold text.
        return False
    return hasattr(kind, "__dlpack__") or hasattr(kind, "detach")


def as_array(given: Any) -> Any:
    """A tensor as an array, which shares its memory if it can. Anything else stays as it is."""
    if not is_tensor(given):
        return given
    tensor = given.detach() if hasattr(given, "detach") else given
    tensor = tensor.cpu() if hasattr(tensor, "cpu") else tensor
    if "bfloat16" in str(getattr(tensor, "dtype", "")):  # NumPy lacks it; float32 holds it whole.
        tensor = tensor.float() if hasattr(tensor, "float") else tensor.astype("float32")
    try:
        return np.asarray(tensor) if hasattr(tensor, "__array__") else np.from_dlpack(tensor)
    except (AttributeError, BufferError, RuntimeError, TypeError, ValueError) as error:
        raise InputError(
            f"NumPy cannot read this {type(given).__name__} ({error}); "
            "pass a dense tensor that lies in main memory"
        ) from None
