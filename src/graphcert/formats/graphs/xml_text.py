"""XML as tables of elements, with clear errors, and without entities or external references."""

from collections.abc import Mapping
from concurrent.futures import Future, ThreadPoolExecutor, wait
from typing import Any
from xml.parsers import expat

from graphcert.core.threads import thread_count
from graphcert.core.wording import quoted
from graphcert.formats.graphs import _xml
from graphcert.formats.graphs.gathered import Elements, Kind, gather
from graphcert.formats.source import Source

_BLOCK = 1 << 20  # Expat copies what it is given, and Ctrl-C waits for it.
_OUT_OF_MEMORY = expat.errors.codes[expat.errors.XML_ERROR_NO_MEMORY]


def read_xml(source: Source, title: str, schema: Mapping[str, Kind]) -> dict[str, Elements]:
    with ThreadPoolExecutor(1) as second_core:
        gathered = second_core.submit(gather, source, schema, _xml.scan)
        if thread_count() == 1:
            wait([gathered])  # Its error waits too, so that the same one comes first.
        _require_well_formed(source, title, gathered)
        return gathered.result()[0]


def _require_well_formed(source: Source, title: str, gathered: "Future[Any]") -> None:
    """A limit that the scanner meets, such as that on nesting, comes first."""
    text = source.text
    start = max(text.find(b"<", 0, _BLOCK), 0)  # XML wants its declaration first.
    start *= text[:start].isspace()
    above = text.count(b"\n", 0, start)
    parser = expat.ParserCreate("utf-8")

    def refuse_doctype(*_: object) -> None:
        cause = "entities and external references are refused; remove the <!DOCTYPE>"
        raise source.error(cause, above + parser.CurrentLineNumber)

    def require_root(name: str, _: object) -> None:
        if (tag := name.rpartition(":")[2]) != title.lower():
            cause = f"this XML is no {title}: it starts with {quoted(tag)}"
            raise source.error(cause, above + parser.CurrentLineNumber)
        parser.StartElementHandler = None

    parser.StartDoctypeDeclHandler, parser.StartElementHandler = refuse_doctype, require_root
    try:
        at, block = start, _BLOCK
        while at < len(text):
            parser.Parse(memoryview(text)[at : at + block], False)
            if gathered.done():
                gathered.result()
            # Expat starts afresh on a token that a block cut short, so the next one is longer.
            at, block = at + block, max(_BLOCK, at + block - start - parser.CurrentByteIndex)
        parser.Parse(b"", True)
    except expat.ExpatError as error:
        if error.code == _OUT_OF_MEMORY:
            raise MemoryError from None
        gathered.result()
        cause = f"the XML is not well formed: {expat.ErrorString(error.code)}"
        raise source.error(cause, above + error.lineno) from None
    finally:  # The handlers hold the parser, and so the text, until garbage is collected.
        parser.StartDoctypeDeclHandler = parser.StartElementHandler = None
