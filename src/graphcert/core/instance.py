"""What a `Graph` and a `BlockModel` share, and how other packages ask for it.

These are functions, since every method of those two classes is promised to users for good.
"""

from collections.abc import Sequence
from typing import Any

from graphcert.core.errors import InputError, RowError, error_at
from graphcert.core.origin import Origin


class Instance:
    """What a solver takes."""

    _origin: Origin | None
    _node_data: dict[str, Any]
    _crs: str | None = None
    _length_unit: str | None = None

    @property
    def nodes(self) -> Sequence[Any]:
        raise NotImplementedError

    def _summary(self) -> str:
        raise NotImplementedError

    def _node_name(self, node: int) -> str:
        raise NotImplementedError


def origin_of(instance: Instance) -> Origin | None:
    """Where it was read from, if from a file."""
    return instance._origin


def file_origin(instance: Instance) -> Origin:
    """The same, for what is known to come from a file."""
    assert instance._origin is not None
    return instance._origin


def crs_of(instance: Instance) -> str | None:
    """The system of its coordinates, as its file or its library names it."""
    return instance._crs


def length_unit_of(instance: Instance) -> str | None:
    """The unit of its weights, where that is known: "m"."""
    return instance._length_unit


def node_columns(instance: Instance) -> dict[str, Any]:
    """The nodes' data as it is stored: flat, and in the order of `nodes`."""
    return dict(instance._node_data)


def summary_of(instance: Instance) -> str:
    """Its size and kind, in words."""
    return instance._summary()


def input_error(instance: Instance, cause: str, edge: int | None = None) -> InputError:
    """An error about the whole or about one edge, placed in its file if it has one."""
    if (origin := instance._origin) is None:
        return InputError(cause) if edge is None else RowError(edge, cause)
    line = None if edge is None else int(origin.lines[edge])
    return error_at(origin.file, line, cause, origin.unit)


def node_error(instance: Instance, node: int, cause: str) -> InputError:
    return input_error(instance, f"{instance._node_name(node)}: {cause}")
