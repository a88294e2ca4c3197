from typing import Any

from graphcert.closure._arcs import Arcs as Arcs

class Span:
    count: int
    base: int
    others: Any
    holding: Any
    pattern: Any

def holds(span: Span, arc: int, met: int) -> bool: ...
