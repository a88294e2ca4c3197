"""Lengths as people say them."""

from fractions import Fraction

from graphcert.core.graph import Graph
from graphcert.core.instance import length_unit_of
from graphcert.core.wording import short_text


def is_in_metres(graph: Graph) -> bool:
    return length_unit_of(graph) == "m"


def length_text(graph: Graph, length: int | Fraction) -> str:
    """Rounded and with its unit, where the lengths are known to be metres."""
    return metres_text(length) if is_in_metres(graph) and length >= 0 else short_text(length)


def metres_text(length: float | Fraction) -> str:
    """To the metre, or to two digits if that is finer.

    >>> metres_text(74734.536), metres_text(999.7), metres_text(31.959)
    ('74.735 km', '1 km', '32 m')
    """
    if length < 10:
        return f"{float(length):.2g} m"
    kilometres, metres = divmod(round(length), 1000)
    if not kilometres:
        return f"{metres} m"
    return f"{kilometres:,}.{metres:03}".rstrip("0").removesuffix(".") + " km"
