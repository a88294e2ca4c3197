"""What a textbook algorithm yields."""

from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True)
class Step:
    """One thing that an algorithm did. The last step holds the answer and its certificate.

    Attributes
    ----------
    kind : str
        What was done. Each generator's docstring lists its kinds, and the facts of each.
    facts : dict
        Numbers, lists and dictionaries by name. Later steps never change them.
    """

    kind: str
    facts: dict[str, Any]


def step(kind: str, **facts: Any) -> Step:
    return Step(kind, facts)
