"""OpenStreetMap's XML, as its site, Overpass and JOSM write it."""

from xml.parsers import expat

from graphcert.conventions.records import Records
from graphcert.conventions.streets.openstreetmap import Extract
from graphcert.core.errors import InputError
from graphcert.core.wording import quoted
from graphcert.formats.options import ReadOptions
from graphcert.formats.source import Source

_BLOCK = 1 << 24  # Expat takes at most 2 GiB at a time.


def read(source: Source, options: ReadOptions) -> Records:
    extract = Extract(source.name, "XML", options.network)
    _Reader(source, extract).parse()
    return extract.records(with_bans=not options.no_turn_bans)


class _Reader:
    """Osmium would keep what JOSM marks as deleted, and would not tell a fault's line."""

    def __init__(self, source: Source, extract: Extract) -> None:
        self._source, self._extract = source, extract
        self._parser = expat.ParserCreate("utf-8")
        self._text = source.text.lstrip()  # XML wants its declaration first.
        self._id: int | None = None  # Of the open way or relation, unless it is deleted.
        self._nodes: list[int] = []
        self._members: list[tuple[str, int, str]] = []
        self._tags: dict[str, str] = {}

    def parse(self) -> None:
        parser = self._parser
        parser.StartElementHandler, parser.EndElementHandler = self._root, self._end
        parser.StartDoctypeDeclHandler = self._refuse_doctype
        try:
            for at in range(0, len(self._text), _BLOCK):
                parser.Parse(self._text[at : at + _BLOCK], False)
            parser.Parse(b"", True)
        except expat.ExpatError as error:
            cause = f"the XML is not well formed: {expat.ErrorString(error.code)}"
            raise self._error(cause) from None

    def _error(self, cause: str) -> InputError:
        above = self._source.text.count(b"\n", 0, len(self._source.text) - len(self._text))
        return self._source.error(cause, above + self._parser.CurrentLineNumber)

    def _refuse_doctype(self, *_: object) -> None:
        raise self._error("entities and external references are refused; remove the <!DOCTYPE>")

    def _root(self, name: str, _: object) -> None:
        if name != "osm":
            raise self._error(f"this XML is not OpenStreetMap's: it starts with {quoted(name)}")
        self._parser.StartElementHandler = self._start

    def _start(self, name: str, attributes: dict[str, str]) -> None:
        try:
            if name == "nd":
                self._nodes.append(node := _id(attributes["ref"]))
                if "lat" in attributes:  # From Overpass's `out geom`.
                    self._place(node, attributes)
            elif name == "tag":
                self._tags[attributes["k"]] = attributes["v"]
            elif name == "member":
                kind, role = attributes["type"][:1], attributes.get("role", "")
                self._members.append((kind, _id(attributes["ref"]), role))
            elif name in ("node", "way", "relation"):
                self._open(name, attributes)
            elif name == "remark":
                self._parser.CharacterDataHandler = self._remark
        except KeyError as error:
            raise self._error(f"this {name} has no {error.args[0]}") from None
        except ValueError:
            raise self._error(f"this {name} has an id or a coordinate that is no number") from None

    def _open(self, name: str, attributes: dict[str, str]) -> None:
        is_gone = attributes.get("action") == "delete" or attributes.get("visible") == "false"
        self._id = None if is_gone else _id(attributes["id"])
        if name != "node":
            self._nodes, self._members, self._tags = [], [], {}
        elif self._id is not None:
            self._place(self._id, attributes)

    def _place(self, node: int, attributes: dict[str, str]) -> None:
        self._extract.add_node(node, float(attributes["lon"]), float(attributes["lat"]))

    def _remark(self, text: str) -> None:
        if "error" in text:
            raise self._error(f"the download is incomplete; Overpass says {quoted(text.strip())}")

    def _end(self, name: str) -> None:
        if name == "way" and self._id is not None and self._extract.wants(self._tags):
            self._extract.add_way(self._id, self._nodes, self._tags)
        elif name == "relation" and self._id is not None:
            self._extract.add_relation(self._id, self._members, self._tags)
            self._tags = {}
        elif name == "remark":
            self._parser.CharacterDataHandler = None


def _id(text: str) -> int:
    if abs(number := int(text)) >> 62:
        raise ValueError
    return number
