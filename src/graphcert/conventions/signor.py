"""SIGNOR's tables: entity A acts on entity B."""

from graphcert.conventions.choices import Choices
from graphcert.conventions.records import Records


def interactions(records: Records, choices: Choices) -> Records | None:
    """Its score is a confidence, not a length."""
    source, target, effect = map(records.find, ("entitya", "entityb", "effect"))
    if effect is None:
        return None
    if source is not None and target is not None and records.ends is None:
        records = records.with_roles(source=source, target=target)
    elif records.find("signorid") is None and None in map(records.find, ("typea", "typeb")):
        return None
    if records.find("weight") is None:
        records = records.with_roles(weight=None)
    return records.with_roles(sign=effect).with_direction(True)
