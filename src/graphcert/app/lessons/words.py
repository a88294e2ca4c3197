"""The messages of one language, which the page shares."""

import json
from fractions import Fraction
from functools import cache
from pathlib import Path
from typing import Any

STATIC = Path(__file__).resolve().parent.parent / "static"
LANGUAGES = ("en", "pt")
# Unicode's isolates enclose each node's name in a sentence, so that it can be set apart from the
# prose: in Portuguese, the names a and e are words too.
NAME_START, NAME_END = "\u2068", "\u2069"


def marked(name: str) -> str:
    return f"{NAME_START}{name}{NAME_END}"


def unmarked(told: Any) -> Any:
    """A text, or all the texts in lists and dictionaries, without the marks around names."""
    if isinstance(told, str):
        return told.replace(NAME_START, "").replace(NAME_END, "")
    if isinstance(told, dict):
        return {key: unmarked(part) for key, part in told.items()}
    return list(map(unmarked, told)) if isinstance(told, list) else told


@cache
def static_json(name: str) -> Any:
    return json.loads((STATIC / name).read_text(encoding="utf-8"))


class Refusal(Exception):
    """The request cannot be played. `key` names the message, and `facts` fill it in."""

    def __init__(self, key: str, **facts: Any) -> None:
        self.key, self.facts = f"refusal.{key}", facts


class Words:
    def __init__(self, language: str) -> None:
        self.messages = static_json(f"messages/{language}.json")

    def __call__(self, key: str, /, **facts: Any) -> str:
        return str(self.messages[key]).format(
            **{name: self.text(fact) for name, fact in facts.items()}
        )

    def text(self, fact: Any) -> str:
        """A short decimal where that is exact, else a fraction."""
        if isinstance(fact, list):
            return ", ".join(map(self.text, fact)) or "∅"
        if fact is None:
            return "∞"
        if isinstance(fact, str):
            return fact
        number = Fraction(fact)
        is_decimal = (
            number.denominator > 1 and 1000 % number.denominator == 0 and abs(number) < 10**12
        )
        text = str(float(number)) if is_decimal else str(number)
        return text.replace(".", self.messages["decimal"]).replace("-", "\u2212")
