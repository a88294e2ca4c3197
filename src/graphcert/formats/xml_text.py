"""Walking through XML with clear errors, and without entities or external references."""

from xml.parsers import expat

from graphcert.core.errors import InputError, error_at
from graphcert.core.wording import quoted
from graphcert.formats.source import Source

MOST_NESTING = 1000


class XmlReader:
    """A subclass hears of each element of its own format. Other programs' markup is passed over."""

    def __init__(self, source: Source, title: str) -> None:
        self._name, self._title = source.name, title
        self._tags: list[str] = []  # The open elements; "" for a foreign one.
        self._text: list[str] = []
        self._parser = parser = expat.ParserCreate("utf-8", " ")
        parser.buffer_text = True
        parser.StartElementHandler, parser.EndElementHandler = self._open, self._close
        parser.CharacterDataHandler = self._text.append
        parser.StartDoctypeDeclHandler = self._refuse_doctype
        start = len(source.text) - len(source.text.lstrip())  # XML wants its declaration first.
        self._lines_above = source.text.count(b"\n", 0, start)
        try:
            parser.Parse(source.text[start:], True)
        except expat.ExpatError as error:
            cause = f"the XML is not well formed: {expat.ErrorString(error.code)}"
            raise error_at(self._name, self._lines_above + error.lineno, cause) from None

    def start(self, tag: str, attributes: dict[str, str], above: str) -> None:
        raise NotImplementedError

    def end(self, tag: str, text: str) -> None:
        raise NotImplementedError

    @property
    def line(self) -> int:
        return self._lines_above + self._parser.CurrentLineNumber

    def error(self, cause: str) -> InputError:
        return error_at(self._name, self.line, cause)

    def _refuse_doctype(self, *_: object) -> None:
        raise self.error("entities and external references are refused; remove the <!DOCTYPE>")

    def _open(self, name: str, attributes: dict[str, str]) -> None:
        space, _, tag = name.rpartition(" ")
        own = self._title.lower()
        if not self._tags and tag != own:
            raise self.error(f"this XML is no {self._title}: it starts with {quoted(tag)}")
        if len(self._tags) > MOST_NESTING:
            raise self.error(f"the XML is nested more than {MOST_NESTING:,} deep")
        above = self._tags[-1] if self._tags else ""
        if self._tags and (above in ("data", "") or (space and own not in space.lower())):
            self._tags.append("")
            return
        self._tags.append(tag)
        self._text.clear()
        self.start(tag, attributes, above)

    def _close(self, _: str) -> None:
        if tag := self._tags.pop():
            self.end(tag, "".join(self._text).strip())
            self._text.clear()
