"""Lengths as people say them."""

from fractions import Fraction

from graphcert.core.graph import Graph
from graphcert.core.instance import length_unit_of
from graphcert.core.wording import short_text


def is_in_metres(graph: Graph) -> bool:
    return length_unit_of(graph) == "m"


def length_text(graph: Graph, length: int | Fraction) -> str:
    """To the metre and with its unit, where the lengths are known to be metres."""
    return metres_text(length) if is_in_metres(graph) else short_text(length)


def metres_text(length: float | Fraction) -> str:
    """
    >>> metres_text(74734.536), metres_text(999.7), metres_text(31.959)
    ('74.735 km', '1 km', '32 m')
    """
    kilometres, metres = divmod(round(length), 1000)
    if not kilometres:
        return f"{metres} m"
    return f"{kilometres:,}.{metres:03}".rstrip("0").removesuffix(".") + " km"
