"""Handing the members of node-link JSON to a `Gatherer`, each as the JSON that it is. O(bytes).

The items of a list that opens a table are its rows. An item that is no object is the value of
the name ITEM. The grammar is that of Python's `json`, which gets the document back to tell what is
wrong with it. A method returns the position after what it has read, or BAD.
"""

import cython
from cython.cimports.graphcert.core.kernel import ConstBytes
from cython.cimports.graphcert.formats.graphs._gather import Gatherer
from cython.cimports.libc.string import memcmp, strchr

ITEM = "\0"
BAD = cython.declare(cython.Py_ssize_t, 0)
MOST_NESTING = cython.declare(cython.int, 900)  # Python's parser gives up a little deeper.


def scan(text: ConstBytes, gatherer: Gatherer) -> bool:
    """Whether the text, which must not be empty, is one JSON object."""
    scanner: Scanner = Scanner()
    scanner.text, scanner.size, scanner.gatherer = cython.address(text[0]), len(text), gatherer
    end: cython.Py_ssize_t = BAD
    with cython.nogil:
        start = scanner.past_spaces(0)
        if scanner.byte(start) == ord("{"):
            end = scanner.read_object(start, 0, True)
    return end != BAD and scanner.past_spaces(end) == scanner.size


@cython.final
@cython.cclass
class Scanner:
    text: cython.p_const_uchar
    size: cython.Py_ssize_t
    gatherer: Gatherer

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def read_object(
        self, at: cython.Py_ssize_t, depth: cython.int, is_row: cython.bint
    ) -> cython.Py_ssize_t:
        at = self.past_spaces(at + 1)
        if self.byte(at) == ord("}"):
            return at + 1
        while self.byte(at) == ord('"'):
            name: cython.p_const_uchar = self.text + at + 1
            end = self.read_string(at)
            length = end - at - 2
            if end == BAD or self.byte(at := self.past_spaces(end)) != ord(":"):
                return BAD
            at = self.past_spaces(at + 1)
            if is_row and self.byte(at) == ord("[") and self.gatherer.opens(name, length):
                self.gatherer.enter(name, length, at)
                end = self.read_list(at, depth, True)
                self.gatherer.leave()
            else:
                end = self.read_value(at, depth)
                if end != BAD and is_row and self.gatherer.begin(name, length):
                    self.gatherer.put(self.text + at, end - at)
            if end == BAD or self.byte(at := self.past_spaces(end)) != ord(","):
                return at + 1 if end != BAD and self.byte(at) == ord("}") else BAD
            at = self.past_spaces(at + 1)
        return BAD

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def read_list(
        self, at: cython.Py_ssize_t, depth: cython.int, has_rows: cython.bint
    ) -> cython.Py_ssize_t:
        at = self.past_spaces(at + 1)
        if self.byte(at) == ord("]"):
            return at + 1
        while True:
            end = self.read_row(at, depth) if has_rows else self.read_value(at, depth)
            if end == BAD or self.byte(at := self.past_spaces(end)) != ord(","):
                return at + 1 if end != BAD and self.byte(at) == ord("]") else BAD
            at = self.past_spaces(at + 1)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def read_row(self, at: cython.Py_ssize_t, depth: cython.int) -> cython.Py_ssize_t:
        item: cython.uchar = 0
        self.gatherer.enter(cython.address(item), 1, at)
        if self.byte(at) == ord("{"):
            end = self.read_object(at, depth + 1, True)
        else:
            end = self.read_value(at, depth)
            if end != BAD and self.gatherer.begin(cython.address(item), 1):
                self.gatherer.put(self.text + at, end - at)
        self.gatherer.leave()
        return end

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def read_value(self, at: cython.Py_ssize_t, depth: cython.int) -> cython.Py_ssize_t:
        start: cython.uchar = self.byte(at)
        if start == ord('"'):
            return self.read_string(at)
        if start == ord("{") or start == ord("["):
            if depth >= MOST_NESTING:
                return BAD
            if start == ord("{"):
                return self.read_object(at, depth + 1, False)
            return self.read_list(at, depth + 1, False)
        return (
            self.read_number(at)
            or self.read_word(at, b"true", 4)
            or self.read_word(at, b"false", 5)
            or self.read_word(at, b"null", 4)
            or self.read_word(at, b"NaN", 3)
            or self.read_word(at + (start == ord("-")), b"Infinity", 8)
        )

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def read_string(self, at: cython.Py_ssize_t) -> cython.Py_ssize_t:
        at += 1
        while (byte := self.byte(at)) != ord('"'):
            at += 1
            if byte < ord(" "):
                return BAD
            if byte != ord("\\"):
                continue
            if self.byte(at) == ord("u"):
                for _ in range(4):
                    at += 1
                    if not self.is_among(at, b"0123456789abcdefABCDEF"):
                        return BAD
            elif not self.is_among(at, b'"\\/bfnrt'):
                return BAD
            at += 1
        return at + 1

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def read_number(self, at: cython.Py_ssize_t) -> cython.Py_ssize_t:
        at += self.byte(at) == ord("-")
        at = at + 1 if self.byte(at) == ord("0") else self.read_digits(at)
        if at != BAD and self.byte(at) == ord("."):
            at = self.read_digits(at + 1)
        if at != BAD and self.byte(at) | 32 == ord("e"):
            at = self.read_digits(at + 1 + self.is_among(at + 1, b"+-"))
        return at

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def read_digits(self, start: cython.Py_ssize_t) -> cython.Py_ssize_t:
        at: cython.Py_ssize_t = start
        while ord("0") <= self.byte(at) <= ord("9"):
            at += 1
        return at if at > start else BAD

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def read_word(
        self, at: cython.Py_ssize_t, word: cython.p_const_char, length: cython.int
    ) -> cython.Py_ssize_t:
        is_there: cython.bint = at + length <= self.size and not memcmp(
            self.text + at, word, length
        )
        return at + length if is_there else BAD

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def past_spaces(self, at: cython.Py_ssize_t) -> cython.Py_ssize_t:
        while (byte := self.byte(at)) == ord(" ") or ord("\t") <= byte <= ord("\n"):
            at += 1
        return at

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def is_among(self, at: cython.Py_ssize_t, letters: cython.p_const_char) -> cython.bint:
        return self.byte(at) != 0 and strchr(letters, self.byte(at)) != cython.NULL

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def byte(self, at: cython.Py_ssize_t) -> cython.uchar:
        """0 past the end, which nothing in the grammar matches."""
        found: cython.uchar = self.text[at] if at < self.size else 0
        return found
