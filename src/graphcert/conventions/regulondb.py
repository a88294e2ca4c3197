"""RegulonDB's networks. A regulator goes by its genes, so that a path can run on through it."""

import re
from dataclasses import replace
from typing import Any

import numpy as np

from graphcert.conventions.choices import Choices
from graphcert.conventions.column import Values
from graphcert.conventions.records import Records
from graphcert.core.columns import bare
from graphcert.core.signs import is_sign_word

_BOTH_SIGNS = ("-+", "+-", "dual")
_NUMBERED = re.compile(r"^x?\d+\)?")  # As in "1)regulatorId", which R turns into "X1.regulatorId".
_NAMES = {
    "regulator": ("regulatorname", "tfname"),
    "genes": ("regulatorgenename", "tfgenename"),
    "target": ("regulatedname", "regulatedgenename"),
    "sign": ("function",),
}
# Older releases have no header: where the effect stands tells where the two names do.
_WITHOUT_HEADER = {2: (0, 1), 4: (1, 3)}


def interactions(records: Records, choices: Choices) -> Records | None:
    at = _named_columns(records) if records.has_header else _placed_columns(records)
    if "sign" not in at or not at.keys() & {"regulator", "genes"}:
        return None
    if records.ends is None:
        if "target" in at:
            records = records.with_roles(target=at["target"])
        if "target" in at and "source" not in records.roles:
            records = _from_genes(records, at)
    records = records.with_roles(sign=at["sign"], weight=None).with_direction(True)
    if choices.may_be_signed and records.roles.get("sign") == at["sign"]:
        records = _with_both_signs(records, at["sign"])
    return records


def unnumbered(name: Any) -> str:
    return _NUMBERED.sub("", bare(name))


def _named_columns(records: Records) -> dict[str, int]:
    plain = {unnumbered(name): at for at, name in enumerate(records.names)}
    return {part: plain[name] for part, names in _NAMES.items() for name in names if name in plain}


def _placed_columns(records: Records) -> dict[str, int]:
    if "regulondb" in records.comment.casefold():
        for effect, (regulator, target) in _WITHOUT_HEADER.items():
            if effect < len(records.names) and any(
                map(is_sign_word, records.columns[effect].sample())
            ):
                return {"regulator": regulator, "target": target, "sign": effect}
    return {}


def _from_genes(records: Records, at: dict[str, int]) -> Records:
    """A complex acts from each of its genes. A small molecule has none, and keeps its name."""
    consulted = [at[part] for part in ("regulator", "genes") if part in at]
    regulators = records.columns[consulted[0]].values()
    if "genes" in at:
        listed = records.columns[at["genes"]].values()
    else:
        listed = _guessed_genes(regulators, records.columns[at["target"]].distinct()[1])
    genes = [
        re.split(r"\s*[;,]\s*", str(own)) if own else [regulator]
        for own, regulator in zip(listed, regulators, strict=True)
    ]
    aliases = {name: own[0] for name, own in zip(regulators, genes, strict=True) if len(own) == 1}
    rows = np.arange(records.count).repeat(np.array(list(map(len, genes)), np.intp))
    sources = Values([gene for own in genes for gene in own])
    return replace(records.take(rows), aliases=aliases).with_derived("source", sources, consulted)


def _guessed_genes(regulators: list[Any], regulated: list[Any]) -> list[Any]:
    """A protein is named as its gene is, but for capitals and hyphens: H-NS and hns."""
    gene_of = {bare(gene): gene for gene in regulated}
    return [gene_of.get(bare(name)) for name in regulators]


def _with_both_signs(records: Records, at: int) -> Records:
    is_dual = records.columns[at].mapped(lambda cell: str(cell).casefold() in _BOTH_SIGNS, bool)
    if not is_dual.any():
        return records
    written = np.array(records.columns[at].values(), object)
    records, rows, is_copy = records.repeated(is_dual)
    signs = np.where(is_dual[rows], np.where(is_copy, "-", "+"), written[rows])
    return records.with_derived("sign", Values(signs.tolist()), [at])
