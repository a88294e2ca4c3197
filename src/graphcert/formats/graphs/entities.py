"""The letters that GML and Pajek write as HTML's entities: &#269; and &amp;."""

import html.entities
import re
import sys

_ENTITY = re.compile(r"&(?:#([0-9]{1,7})|#[xX]([0-9a-fA-F]{1,6})|\w+);")


def unescaped(text: str) -> str:
    """Unlike `html.unescape`, it leaves alone what lacks the semicolon, as in R&D."""
    return _ENTITY.sub(_character, text) if "&" in text else text


def _character(entity: re.Match[str]) -> str:
    if not entity[1] and not entity[2]:
        return html.entities.html5.get(entity[0][1:], entity[0])
    code = int(entity[1]) if entity[1] else int(entity[2], 16)
    return chr(code) if 0 < code <= sys.maxunicode and not 0xD800 <= code < 0xE000 else entity[0]
