"""Ids that a program made up, with the names beside them: igraph's and yEd's GraphML, and DOT."""

import re
from collections import Counter
from dataclasses import replace

from graphcert.conventions import graphviz
from graphcert.conventions.choices import Choices
from graphcert.conventions.column import Values
from graphcert.conventions.records import Records
from graphcert.core.wording import quoted

_MADE_UP_IDS = {"GraphML": re.compile(r"n\d+(::n\d+)*"), graphviz.FORM: re.compile(r"n?\d+")}


def shown_names(records: Records, choices: Choices) -> Records | None:
    """A node goes by its name, unless that is empty, shared or an id. Its id still finds it."""
    title = next((name for name in ("name", "label") if name in records.node_columns), None)
    if records.form not in _MADE_UP_IDS or records.ends is None or title is None:
        return None
    ids = records.ends.labels
    names = [" ".join(str(name or "").split()) for name in records.node_columns[title].values()]
    count = Counter([*names, *ids, ""])
    pairs = {own: name for own, name in zip(ids, names, strict=True) if count[name] == 1}
    if not pairs:
        return None
    are_made_up = all(map(_MADE_UP_IDS[records.form].fullmatch, map(str, ids)))
    if not are_made_up and "SUID" not in records.node_columns:  # Cytoscape's ids are its SUIDs.
        return replace(records, aliases={name: own for own, name in pairs.items()})
    return replace(
        records,
        ends=replace(records.ends, labels=tuple(pairs.get(own, own) for own in ids)),
        node_columns={"id": Values(ids), **records.node_columns},
        aliases={**pairs},
    ).with_note(f"nodes named by {quoted(title)}")
