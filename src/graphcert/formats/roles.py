"""Which roles a reader of edges looks for, given the problem."""

from collections.abc import Callable, Iterable, Mapping

from graphcert.core.columns import role_of
from graphcert.core.signs import is_sign_word
from graphcert.formats.options import ReadOptions


def wanted_roles(options: ReadOptions) -> list[str]:
    """In a signed problem the weights may give the signs, so they are read even if unweighted."""
    if options.defaults.signs:
        return ["source", "target", "oneway", "sign", "weight"]
    return ["source", "target", "oneway", *([] if options.unweighted else ["weight"])]


def settled_roles(
    roles: Mapping[str, int], options: ReadOptions, sample: Callable[[int], Iterable[str]]
) -> dict[str, int]:
    """What stands in the place of the weights is the sign, if it is written as one."""
    roles = dict(roles)
    may_be_signed = options.defaults.signs or options.problem is None
    if may_be_signed and "weight" in roles and "sign" not in roles:
        cells = list(sample(roles["weight"]))
        if options.negative is not None or 2 * sum(map(is_sign_word, cells)) > len(cells):
            roles["sign"] = roles.pop("weight")
    if options.unweighted and "sign" in roles:
        roles.pop("weight", None)
    return roles


def is_spared(name: str, options: ReadOptions) -> bool:
    """Whether a leftover column has a use, though no problem is given, and so needs no warning."""
    return options.problem is None and role_of(name) == "sign"


def is_exact_node_column(name: str, options: ReadOptions) -> bool:
    """What may be a node's value, cost or income keeps every digit."""
    return name in ("value", "cost", "income") or bool(options.unweighted)


def weights_in_words(called: Mapping[str, str], options: ReadOptions) -> str:
    words = [f"signs in {called['sign']}"] if "sign" in called else []
    if "weight" in called and options.defaults.signs and not words:
        words.append(f"{'signs' if options.unweighted else 'signed weights'} in {called['weight']}")
    elif "weight" in called:
        words.append(f"weights in {called['weight']}")
    if "weight" not in called or options.unweighted:
        words.append("each of weight 1")
    return ", ".join(words)
