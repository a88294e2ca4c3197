"""Signs as people write them, and the sign of each edge of a graph."""

import re
from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np

from graphcert.core.arrays import Array
from graphcert.core.columns import role_of
from graphcert.core.errors import InputError, warn
from graphcert.core.graph import Graph
from graphcert.core.instance import input_error, origin_of
from graphcert.core.numbers import Numbers
from graphcert.core.wording import counted, either, quoted, some

_MINUS = str.maketrans("\u2212\u2010\u2011\u2012\u2013\u2014\uff0d\uff0b", "-------+")
_NUMBER = re.compile(r"([+-]?)(?=[.,]?\d)([\d.,' ]+)(e[+-]?\d+|/\d+)?")
_MARKS = {1: r"\++|-+>|\(\+\)", -1: r"-+\|?|\(-\)"}
_WORDS = {
    1: r"pos|positiv.*|plus|up|upregulat.*|activat.*|stimulat.*|induc.*|promot.*|increas.*"
    r"|enhanc.*|friend.*|ally|allies|allied|alliance|trusts?|likes?|supports?",
    -1: r"neg|negativ.*|minus|down|downregulat.*|repress.*|inhibit.*|suppress.*|decreas.*"
    r"|inactivat.*|deactivat.*|foes?|enem.*|enmity|hostil.*|distrusts?|dislikes?|opposes?",
}
_NEGATIONS = {"no", "not", "non"}
_UNKNOWN = {"", "unknown", "none", "na", "n/a", "nan", "<na>", "null", "?", "regulation"}
_BITS = {"0": "0", "0.0": "0", "false": "0", "1": "1", "1.0": "1", "true": "1"}
_DECLARE = 'with --negative {0} (in Python, read_graph(..., negative="{0}"), or signs of 1 and -1)'
_ZERO_OR_ONE = (
    "the column holds only 0 and 1, so 0 may be a negative sign or none; "
    f"say which value is negative, {_DECLARE.format(0)}, or give --negative -1 if none is"
)
ZERO_LENGTH = "a weight of 0 has no sign; give the signs in a column of their own, named 'sign'"


def _text(value: Any) -> str:
    text = str(value).strip().removeprefix("'").translate(_MINUS).casefold()
    return _BITS.get(text, text)


def sign_of(value: Any) -> int:
    """1, -1, or 0 for a sign that is unknown.

    >>> [sign_of(value) for value in ("+", -2.5, "Down-regulates", "activates or inhibits")]
    [1, -1, -1, 0]
    """
    text = _text(value)
    if number := _NUMBER.fullmatch(text):
        return 0 if not re.search("[1-9]", number[2]) else -1 if number[1] == "-" else 1
    words = set(re.findall(r"[^\W\d_]+", text))
    found = [
        sign
        for sign in (1, -1)
        if re.fullmatch(_MARKS[sign], text) or any(re.fullmatch(_WORDS[sign], w) for w in words)
    ]
    return found[0] if len(found) == 1 and not words & _NEGATIONS else 0


def is_sign_word(cell: str) -> bool:
    """Whether a cell is a sign, or says that it is unknown, and is no number."""
    text = _text(cell)
    return not _NUMBER.fullmatch(text) and (text == "unknown" or sign_of(text) != 0)


class Signs(NamedTuple):
    of_rows: Array  # 1, -1, or 0 where it is unknown.
    unknown: list[str]  # How those were written.


def read_signs(column: Iterable[Any], negative: str | None = None) -> Signs:
    """`negative` lists values, split by commas, that are negative whatever they look like."""
    values = column.tolist() if isinstance(column, np.ndarray) else list(map(str, column))
    texts = {value: _text(value) for value in dict.fromkeys(values)}
    meaning = {text: sign_of(text) for text in texts.values()}
    stated = set(meaning) - _UNKNOWN
    if negative is not None:
        declared = set(map(_text, negative.split(",")))
        if not declared & set(meaning) and declared != {"-1"}:
            listed = some(map(quoted, texts), len(texts))
            raise InputError(f"no sign is {quoted(negative)}; there are {listed}")
        if len(others := stated - declared) == 1 and declared != {"-1"}:
            meaning.update(dict.fromkeys(others, 1))
        meaning.update(dict.fromkeys(declared, -1))
    elif "0" in stated and stated <= {"0", "1"}:
        raise InputError(_ZERO_OR_ONE)
    elif meaning and not any(meaning.values()):
        raise InputError(
            f"no row has a sign that is known: there are {some(map(quoted, texts), len(texts))}; "
            f"say which is negative, {_DECLARE.format('WORD')}"
        )
    sign = {value: meaning[text] for value, text in texts.items()}
    of_rows = np.fromiter(map(sign.__getitem__, values), np.int8, len(values))
    return Signs(of_rows, [str(value) for value in sign if not sign[value]])


def sign_column(graph: Graph) -> Any:
    """The name of the column of `edge_data` that holds signs, if there is one."""
    names = [name for name in graph.edge_data if role_of(name) == "sign"]
    if len(names) > 1 and "sign" not in names:
        listed = either(map(quoted, names), "and")
        raise input_error(graph, f"{listed} could each be the sign; name one of them 'sign'")
    return "sign" if "sign" in names else next(iter(names), None)


def stated_signs(graph: Graph) -> Signs | None:
    """The signs that a graph has apart from its weights."""
    if graph.sign is not None:
        return Signs(graph.sign, [])
    if (name := sign_column(graph)) is None:
        return None
    try:
        return read_signs(graph.edge_data[name])
    except InputError as error:
        raise input_error(graph, f"in {quoted(name)}, {error}") from None


def signs_of_numbers(weight: Numbers) -> Signs:
    signs = weight.signs()
    if signs.min(initial=1) == 0 and not weight.differs(Numbers(signs.astype(np.int64))).any():
        raise InputError(f"the weights give the signs, but {_ZERO_OR_ONE}")
    return Signs(signs, ["0"])


def signs_of_weights(graph: Graph) -> Signs:
    try:
        return signs_of_numbers(graph.weight)
    except InputError as error:
        raise input_error(graph, str(error)) from None


def left_out_in_words(signs: Signs) -> str | None:
    if not (left_out := int((signs.of_rows == 0).sum())):
        return None
    written = some(map(quoted, signs.unknown), len(signs.unknown))
    return f"left out {counted(left_out, 'row')} whose sign is unknown or zero ({written})"


def warn_of_unsigned(graph: Graph, signs: Signs) -> None:
    if words := left_out_in_words(signs):
        origin = origin_of(graph)
        warn(words if origin is None else f"{origin.file}: {words}")
