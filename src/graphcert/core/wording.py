"""Pieces of the sentences that users read."""

import re
from collections.abc import Iterable
from fractions import Fraction
from itertools import islice

_LONGEST_NAME = 60
# Controls, line separators, changes of writing direction, and what no encoding can write.
_STEERING = re.compile(r"[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]")


def printable(text: str) -> str:
    r"""Spell out control characters, so that a user's text cannot steer a terminal.

    >>> print(printable("São\x1b[31m"))
    São\x1b[31m
    """
    return _STEERING.sub(lambda match: match[0].encode("unicode_escape").decode(), text)


def shown(value: object) -> str:
    """A label or a cell, cut to fit a line."""
    try:
        text = str(value)
    except (ValueError, RecursionError):  # An integer or a nesting too large for Python to print.
        text = f"<{type(value).__name__}>"
    return printable(text if len(text) <= _LONGEST_NAME else text[: _LONGEST_NAME - 3] + "...")


def quoted(value: object) -> str:
    return f"'{shown(value)}'" if isinstance(value, str) else shown(value)


def counted(count: int, noun: str) -> str:
    """
    >>> counted(1, "arc"), counted(1200, "arc")
    ('1 arc', '1,200 arcs')
    """
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def either(words: Iterable[str], conjunction: str = "or") -> str:
    *others, last = words
    return f"{', '.join(others)} {conjunction} {last}" if others else last


def some(labels: Iterable[object], count: int, most: int = 5) -> str:
    """
    >>> some("abcdefg", 7, most=3)
    'a, b, c and 4 more'
    """
    names = ", ".join(map(shown, islice(labels, most)))
    return names if count <= most else f"{names} and {count - most:,} more"


def exact_text(number: int | Fraction) -> str:
    """A number with every digit: a decimal where one is exact, else a fraction.

    >>> exact_text(Fraction(-1, 40)), exact_text(Fraction(1, 3)), exact_text(7)
    ('-0.025', '1/3', '7')
    """
    if number.denominator == 1:
        return str(number.numerator)
    places = number.denominator.bit_length()
    scaled, rest = divmod(abs(number.numerator) * 10**places, number.denominator)
    if rest or scaled.bit_length() > 14_000:  # Python prints at most 4,300 digits.
        return str(number)
    digits = str(scaled).rjust(places + 1, "0")
    return f"{'-' if number < 0 else ''}{digits[:-places]}.{digits[-places:].rstrip('0')}"


def number_text(number: int | Fraction) -> str:
    """A number for the screen: exact where that is short.

    >>> number_text(Fraction(0.1)), number_text(Fraction(5, 2))
    ('about 0.1', '2.5')
    """
    if max(abs(number.numerator), number.denominator) < 10**40:
        text = exact_text(number)
        if len(text) <= (9 if "/" in text else 40):
            return text
    return _about(number, 15)


def short_text(number: int | Fraction) -> str:
    """As `number_text`, without the tails of digits that sums of measured lengths grow.

    >>> short_text(Fraction("47.11699999999999")), short_text(10**20)
    ('about 47.117', '100000000000000000000')
    """
    text = number_text(number)
    return text if number.denominator == 1 or len(text) <= 14 else _about(number, 12)


def amount_text(amount: int | Fraction) -> str:
    """Money or tonnes for the eye: with commas, and without digits that nobody reads.

    >>> amount_text(Fraction("1415655436.1365")), amount_text(Fraction(5, 2)), amount_text(-7000)
    ('about 1,415,655,436', '2.5', '-7,000')
    """
    size = abs(Fraction(amount))
    if not 1e-4 < size < 1e18:
        return short_text(amount)
    rounded = round(Fraction(amount), 0 if size >= 10**6 else 2 if size >= 100 else 6)
    whole, _, decimals = exact_text(abs(rounded)).partition(".")
    digits = f"{'-' * (amount < 0)}{int(whole):,}{'.' * bool(decimals)}{decimals}"
    return digits if rounded == amount else f"about {digits}"


def gap_text(gap: Fraction) -> str:
    """A relative gap as a percentage, rounded up so that it claims no more than was proved.

    >>> gap_text(Fraction(1, 3)), gap_text(Fraction(1, 10**12)), gap_text(Fraction(0))
    ('33.4%', '1e-10%', '0%')
    """
    from decimal import ROUND_UP, Context

    percent = Context(3, ROUND_UP).divide(100 * gap.numerator, gap.denominator).normalize()
    return f"{percent:{'f' if percent.adjusted() > -7 else 'e'}}%"


def _about(number: int | Fraction, digits: int) -> str:
    from decimal import Context

    rounded = Context(prec=digits).divide(number.numerator, number.denominator).normalize()
    return f"about {rounded:{'f' if abs(rounded.adjusted()) < 15 else 'e'}}"
