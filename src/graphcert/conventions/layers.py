"""Choosing one of a file's several networks, with --layer."""

from collections.abc import Sequence
from dataclasses import replace

from graphcert.conventions.choices import Choices
from graphcert.conventions.records import Records
from graphcert.core.arrays import where
from graphcert.core.errors import InputError
from graphcert.core.wording import quoted, some

_MOST_LISTED = 12


def chosen_layer(names: Sequence[str], layer: str | None) -> int:
    """The position of the one that is called so, or has that number from 1, or is alone."""
    listed = some((name or at for at, name in enumerate(names, 1)), len(names), _MOST_LISTED)
    if layer is None:
        if len(names) > 1:
            raise InputError(
                f"there are {len(names):,} networks: {listed}; choose with --layer NAME"
            )
        return 0
    matches = [at for at, name in enumerate(names) if name == layer] or [
        at for at, name in enumerate(names) if name.casefold() == layer.casefold()
    ]
    if not matches and not layer.isdigit():  # Pajek's names are long, and hold paths and sizes.
        matches = [at for at, name in enumerate(names) if layer.casefold() in name.casefold()]
    if len(matches) > 1:
        raise InputError(f"several layers are named {quoted(layer)}; give its number, from 1")
    if matches:
        return matches[0]
    if layer in map(str, range(1, len(names) + 1)):
        return int(layer) - 1
    raise InputError(f"there is no layer {quoted(layer)}; there are {listed}")


def chosen_rows(records: Records, choices: Choices) -> Records | None:
    """A multiplex network has each edge's layer in a column."""
    if choices.layer is None or records.layer is not None:
        return None
    if (at := records.find("layer", "layerid", "layername", "relation", "kind")) is None:
        cause = f"there is no layer {quoted(choices.layer)}: this is one network, with no column"
        raise records.places.error(f"{cause} named layer")
    codes, values = records.columns[at].distinct()
    names = ["" if value is None else str(value) for value in values]
    if choices.layer.casefold() not in map(str.casefold, names):
        listed = some(names, len(names), _MOST_LISTED)
        raise records.places.error(f"there is no layer {quoted(choices.layer)}; there are {listed}")
    code = chosen_layer(names, choices.layer)
    records = replace(records, layer=names[code], consulted={**records.consulted, at: "layer"})
    return records.take(where(codes == code))
