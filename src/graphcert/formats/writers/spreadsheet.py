"""Keeping text from being run as a formula by a spreadsheet, and reading it back unchanged."""

import re

BYTE_ORDER_MARK = b"\xef\xbb\xbf"  # Excel takes a file for UTF-8 only if it starts so.
_FORMULA = re.compile(r"'*[=+\-@\t\r]")
_NUMBER = re.compile(r"-\d+(\.\d+)?", re.ASCII)


def csv_bytes(text: str) -> bytes:
    encoded = text.encode(errors="backslashreplace")
    return encoded if encoded.isascii() else BYTE_ORDER_MARK + encoded


def guarded(text: str) -> str:
    """
    >>> [guarded(text) for text in ("=1+1", "'=", "-3", "a")]
    ["'=1+1", "''=", '-3', 'a']
    """
    return "'" + text if _FORMULA.match(text) and not _NUMBER.fullmatch(text) else text


def unguarded(text: str) -> str:
    return text[1:] if text[:1] == "'" and guarded(text[1:]) == text else text
