"""Labels that may be two spellings of one node."""

import re
from collections.abc import Sequence
from dataclasses import replace
from string import ascii_lowercase
from typing import Any

import numpy as np

from graphcert.conventions.choices import Choices
from graphcert.conventions.records import Ends, Records
from graphcert.core.labels import look
from graphcert.core.wording import quoted

_WHOLE_FLOAT = re.compile(r"(?<![^\0])(-?[0-9]+)\.0+(?![^\0])")


def with_case_ignored(records: Records) -> Records:
    """Each node keeps its first spelling, and the data that came with that."""
    ends, _ = records.numbered()
    position: dict[Any, int] = {}
    keys = (label.casefold() if isinstance(label, str) else label for label in ends.labels)
    moved = np.array([position.setdefault(key, len(position)) for key in keys], np.int32)
    if len(position) == len(moved):
        return records
    kept = np.unique(moved, return_index=True)[1]
    labels = tuple(ends.labels[node] for node in kept.tolist())
    if (turns := records.banned_turns) is not None:
        turns = np.column_stack([turns[:, 0], moved[turns[:, 1]], turns[:, 2]])
    kept_label = dict(zip(ends.labels, map(labels.__getitem__, moved.tolist()), strict=True))
    return replace(
        records,
        ends=Ends(labels, (moved[ends.source], moved[ends.target])),
        node_columns={name: column.take(kept) for name, column in records.node_columns.items()},
        banned_turns=turns,
        aliases={name: kept_label.get(label, label) for name, label in records.aliases.items()},
    )


def warn_of_twin_labels(records: Records, choices: Choices, *, are_listed: bool) -> None:
    """A file that lists its nodes means them to differ, so there only unseen differences count."""
    labels = records.numbered()[0].labels
    if isinstance(labels, range) or records.container == "network":
        return
    if str not in (kinds := set(map(type, labels))):
        return
    names: Sequence[Any] = labels if len(kinds) == 1 else [x for x in labels if type(x) is str]
    joined = "\0".join(names)
    if not joined.isascii() and (twins := _twins(names, list(map(look, names)))):
        doubt = f"{twins[0]!a} and {twins[1]!a} look the same, but are read as two nodes"
        records.places.warn(doubt)
    if are_listed or not choices.is_current:
        return
    if _mixes_cases(joined) and (twins := _twins(names, joined.casefold().split("\0"))):
        records.places.warn(
            f"{quoted(twins[0])} and {quoted(twins[1])} differ only by case, and are read as two "
            "nodes; to make them one, give --ignore-case"
        )
    if "." in joined and (whole := list(_WHOLE_FLOAT.finditer(joined))):
        known = set(map(str, labels))
        if found := next((match for match in whole if match[1] in known), None):
            records.places.warn(
                f"{quoted(found[1])} and {quoted(found[0])} are read as two nodes; "
                "if they are one, save both columns of ids as whole numbers"
            )


def _mixes_cases(text: str) -> bool:
    """Whether some letter may occur in both cases, which is far quicker to rule out than twins."""
    if not text.isascii():
        return True
    return any(small.upper() in text and small in text for small in ascii_lowercase)


def _twins(names: Sequence[Any], keys: list[str]) -> tuple[Any, Any] | None:
    """Two of the names that have the same key."""
    if len(set(keys)) == len(keys):
        return None
    seen: dict[str, Any] = {}
    pairs = ((seen.setdefault(key, name), name) for key, name in zip(keys, names, strict=False))
    return next((pair for pair in pairs if pair[0] != pair[1]), None)
