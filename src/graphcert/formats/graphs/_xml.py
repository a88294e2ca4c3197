"""Handing the elements, attributes and text of XML to a `Gatherer`. O(bytes).

Expat judges whether the document is well formed. This scanner takes that for granted, but stays
within the text whatever it holds. It drops the prefix of an element's name.
"""

import cython
from cython.cimports.graphcert.core.kernel import ConstBytes
from cython.cimports.graphcert.formats.graphs._gather import Gatherer
from cython.cimports.libc.string import memchr, memcmp

MOST_NESTING = cython.declare(cython.int, 1000)


def scan(text: ConstBytes, gatherer: Gatherer) -> None:
    """`text` must not be empty."""
    scanner: Scanner = Scanner()
    scanner.text, scanner.size, scanner.gatherer = cython.address(text[0]), len(text), gatherer
    with cython.nogil:
        scanner.read_document()


@cython.final
@cython.cclass
class Scanner:
    text: cython.p_const_uchar
    size: cython.Py_ssize_t
    gatherer: Gatherer

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def read_document(self) -> cython.int:
        at: cython.Py_ssize_t = 0
        while at < self.size:
            mark = self.find(ord("<"), at)
            if mark > at and self.gatherer.resume_text():
                self.put_unescaped(at, mark, False)
            if self.is_at(mark, b"</", 2):
                self.gatherer.leave()
                at = self.find(ord(">"), mark) + 1
            elif self.is_at(mark, b"<!--", 4):
                at = self.find_closing(b"-->", 3, mark + 4) + 3
            elif self.is_at(mark, b"<![CDATA[", 9):
                end = self.find_closing(b"]]>", 3, mark + 9)
                if self.gatherer.resume_text():
                    self.gatherer.put(self.text + mark + 9, end - mark - 9)
                at = end + 3
            elif self.is_at(mark, b"<?", 2):
                at = self.find_closing(b"?>", 2, mark + 2) + 2
            else:
                at = self.read_tag(mark) if mark < self.size else mark
        return 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def read_tag(self, mark: cython.Py_ssize_t) -> cython.Py_ssize_t:
        """Returns the position after it."""
        name: cython.Py_ssize_t = mark + 1
        at: cython.Py_ssize_t = name
        while self.is_in_name(at):
            at += 1
            if self.text[at - 1] == ord(":"):
                name = at
        self.gatherer.enter(self.text + name, at - name, mark)
        if self.gatherer.depth > MOST_NESTING:
            with cython.gil:
                raise OverflowError(f"the XML is nested more than {MOST_NESTING:,} deep")
        while at < self.size and self.text[at] != ord(">"):
            if self.is_in_name(at):
                at = self.read_attribute(at)
                continue
            if self.text[at] == ord("/"):
                self.gatherer.leave()
            at += 1
        return at + 1

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def read_attribute(self, name: cython.Py_ssize_t) -> cython.Py_ssize_t:
        end_of_name: cython.Py_ssize_t = name
        while self.is_in_name(end_of_name):
            end_of_name += 1
        quote: cython.Py_ssize_t = end_of_name
        while quote < self.size and self.text[quote] != ord('"') and self.text[quote] != ord("'"):
            quote += 1
        if quote == self.size:
            return quote
        end = self.find(self.text[quote], quote + 1)
        if self.gatherer.begin(self.text + name, end_of_name - name):
            self.put_unescaped(quote + 1, end, True)
        return end + 1

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def put_unescaped(
        self, start: cython.Py_ssize_t, end: cython.Py_ssize_t, is_attribute: cython.bint
    ) -> cython.int:
        """In an attribute, XML reads a tab or a line break as a space."""
        at: cython.Py_ssize_t = start
        while at < end:
            if self.text[at] == ord("&"):
                self.gatherer.put(self.text + start, at - start)
                start = at + 1
                while at < end and self.text[at] != ord(";"):
                    at += 1
                self.put_character(self.referenced(start, at))
                start = at + 1
            elif is_attribute and self.text[at] < ord(" "):
                self.gatherer.put(self.text + start, at - start)
                self.put_character(ord(" "))
                start = at + 1
            at += 1
        return self.gatherer.put(self.text + start, end - start) if start < end else 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def referenced(self, start: cython.Py_ssize_t, end: cython.Py_ssize_t) -> cython.uint:
        """The character of what stands between & and ;."""
        if not self.is_at(start, b"#", 1):
            if self.is_at(start, b"lt", 2) or self.is_at(start, b"gt", 2):
                return ord("<") if self.text[start] == ord("l") else ord(">")
            if self.is_at(start, b"amp", 3):
                return ord("&")
            return ord('"') if self.is_at(start, b"quot", 4) else ord("'")
        is_hex: cython.bint = self.is_at(start, b"#x", 2)
        code: cython.uint = 0
        for at in range(start + 1 + is_hex, end):
            digit: cython.uint = (self.text[at] & 15) + 9 * (self.text[at] > ord("9"))
            code = code * (16 if is_hex else 10) + digit
        return code

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def put_character(self, code: cython.uint) -> cython.int:
        """As UTF-8."""
        encoded = cython.declare(cython.uchar[4])  # type: ignore[misc, valid-type]
        length: cython.int = 1 + (code >= 0x80) + (code >= 0x800) + (code >= 0x10000)
        for at in range(length - 1, 0, -1):
            encoded[at], code = 0x80 | (code & 0x3F), code >> 6
        encoded[0] = code if length == 1 else (0xFF00 >> length) | code
        return self.gatherer.put(encoded, length)

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def is_in_name(self, at: cython.Py_ssize_t) -> cython.bint:
        byte: cython.uchar = self.text[at] if at < self.size else 0
        return byte > ord(" ") and byte != ord(">") and byte != ord("/") and byte != ord("=")

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def is_at(
        self, at: cython.Py_ssize_t, word: cython.p_const_char, length: cython.int
    ) -> cython.bint:
        return at + length <= self.size and not memcmp(self.text + at, word, length)

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def find(self, byte: cython.uchar, start: cython.Py_ssize_t) -> cython.Py_ssize_t:
        """The next such byte, or else the end of the text."""
        found = cython.cast(
            cython.p_const_uchar, memchr(self.text + start, byte, self.size - start)
        )
        position: cython.Py_ssize_t = found - self.text if found else self.size
        return position

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def find_closing(
        self, word: cython.p_const_char, length: cython.int, start: cython.Py_ssize_t
    ) -> cython.Py_ssize_t:
        at = self.find(word[0], start)
        while at < self.size and not self.is_at(at, word, length):
            at = self.find(word[0], at + 1)
        return at
