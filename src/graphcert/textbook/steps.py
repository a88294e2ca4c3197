"""What a textbook algorithm yields."""

from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True)
class Step:
    """One thing that an algorithm did. Its docstring lists the kinds, and the facts of each.

    Facts are numbers, lists and dictionaries that later steps never change. The last step holds
    the answer and its certificate.
    """

    kind: str
    facts: dict[str, Any]


def step(kind: str, **facts: Any) -> Step:
    return Step(kind, facts)
