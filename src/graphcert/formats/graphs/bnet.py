"""BoolNet's rules, `target, expression`, as the graph of who acts on whom.

Each literal of an expression is an arc to the target, which is negative under an odd number of
negations. A literal that comes again is the same arc.
"""

import re

import numpy as np

from graphcert.conventions.column import Values
from graphcert.conventions.records import Ends, Places, Records
from graphcert.core.wording import quoted
from graphcert.formats.options import ReadOptions
from graphcert.formats.source import Source

_HEADER = re.compile(r"targets\s*,\s*f(actors|unctions)", re.IGNORECASE)
_RULE = re.compile(r"([^\s,]+)\s*,(.*?)(?:,\s*[0-9.]+(?:e-?[0-9]+)?)?", re.IGNORECASE)
_TIMES = re.compile(r"\[[^][]*\]")  # When a temporal rule looks at a gene is of no account here.
_TOKEN = re.compile(r"(\w[\w.-]*)(\s*\()?|&&|\|\||\S")
_CONSTANTS = ("true", "false")
# How each of BoolNet's functions answers to its arguments.
_FUNCTIONS = {
    **dict.fromkeys(("all", "any", "maj", "sumgt", "timeis", "timelt", "timegt"), (1,)),
    "sumlt": (-1,),
    "sumis": (1, -1),
}


def read(source: Source, options: ReadOptions) -> Records:
    rules: list[tuple[int, str, str]] = []
    for number, line in enumerate(source.text.decode().split("\n"), 1):
        line = line.partition("#")[0].strip()
        if line and (rules or not _HEADER.match(line)):
            if (rule := _RULE.fullmatch(line)) is None:
                raise source.error(
                    "expected a gene, a comma and its rule, as in: A, B & !C", number
                )
            rules.append((number, rule[1], rule[2]))
    position = {gene: at for at, gene in enumerate(dict.fromkeys(gene for _, gene, _ in rules))}
    arcs: dict[tuple[int, int, int], int] = {}
    for number, gene, expression in rules:
        try:
            literals = _literals(expression)
        except ValueError as error:
            raise source.error(f"in the rule for {quoted(gene)}, {error}", number) from None
        for name, sign in literals:
            arcs.setdefault(
                (position.setdefault(name, len(position)), position[gene], sign), number
            )
    tails, heads, signs = np.array(list(arcs), np.int32).reshape(-1, 3).T.copy()
    return Records(
        "BoolNet's rules",
        "fixed",
        Places(source.name, list(arcs.values())),
        len(arcs),
        ["sign"],
        [Values(signs)],
        ends=Ends(tuple(position), (tails, heads)),
        directed=True,
    )


def _literals(expression: str) -> list[tuple[str, int]]:
    """Raises `ValueError` for a malformed one."""
    literals = []
    open_signs: list[set[int]] = [{1}]  # For each open bracket, the signs that it has in the whole.
    negation, wants_operand = 1, True
    for token in _TOKEN.finditer(_TIMES.sub("", expression)):
        text, name = token[0], token[1]
        signs = {negation * sign for sign in open_signs[-1]}
        if wants_operand and text in "!~":
            negation = -negation
        elif wants_operand and (text == "(" or (token[2] and name.lower() in _FUNCTIONS)):
            own = _FUNCTIONS[name.lower()] if name else (1,)
            open_signs.append({sign * factor for sign in signs for factor in own})
            negation = 1
        elif wants_operand and name and not token[2]:
            if not name.isdigit() and name.lower() not in _CONSTANTS:
                literals += [(name, sign) for sign in sorted(signs, reverse=True)]
            negation, wants_operand = 1, False
        elif not wants_operand and (text[0] in "&|" or (text == "," and len(open_signs) > 1)):
            wants_operand = True
        elif not wants_operand and text == ")" and len(open_signs) > 1:
            open_signs.pop()
        else:
            wanted = "a gene, ! or (" if wants_operand else "&, | or the end"
            raise ValueError(f"{quoted(text)} stands where {wanted} is needed")
    if wants_operand or len(open_signs) > 1:
        raise ValueError("a gene is missing at the end" if wants_operand else "a ( is never closed")
    return literals
