"""Handing the lists and values of GML to a `Gatherer`. O(bytes).

A value keeps its quotes, which tell text from a number.
"""

import cython
from cython.cimports.graphcert.core.kernel import ConstBytes
from cython.cimports.graphcert.formats.graphs._gather import Gatherer

SOUND, OPEN_QUOTE, NO_VALUE, NO_KEY, TOO_SHORT = range(5)
LONGEST_FOLDED = cython.declare(cython.int, 16)


def scan(text: ConstBytes, gatherer: Gatherer) -> tuple[int, int, int]:
    """SOUND or the fault, and the start and the end of the word that is to blame."""
    folded = cython.declare(cython.uchar[16])  # type: ignore[misc, valid-type]
    size: cython.Py_ssize_t = len(text)
    start: cython.Py_ssize_t = 0
    end: cython.Py_ssize_t = 0
    key: cython.Py_ssize_t = -1  # The start of the key that waits for its value.
    length: cython.Py_ssize_t = 0
    with cython.nogil:
        while (following := next_word(text, end)) < size:
            start, end = following, word_end(text, following)
            if end > size:
                with cython.gil:
                    return OPEN_QUOTE, start, size
            if key >= 0:
                if text[start] == ord("]"):
                    with cython.gil:
                        return NO_VALUE, key, key + length
                name: cython.p_const_uchar = cython.address(text[key])
                if gatherer.depth < 2 and length <= LONGEST_FOLDED:  # Graph, Node and Edge occur.
                    for at in range(length):
                        folded[at] = name[at] + 32 * (ord("A") <= name[at] <= ord("Z"))
                    name = folded
                if text[start] == ord("["):
                    gatherer.enter(name, length, start)
                elif gatherer.begin(name, length):
                    gatherer.put(cython.address(text[start]), end - start)
                key = -1
            elif text[start] == ord("]") and gatherer.depth:
                gatherer.leave()
            elif is_key(text, start, end):
                key, length = start, end - start
            else:
                with cython.gil:
                    return NO_KEY, start, end
    return TOO_SHORT if gatherer.depth or key >= 0 else SOUND, start, end


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def next_word(text: ConstBytes, at: cython.Py_ssize_t) -> cython.Py_ssize_t:
    """Past spaces and comments."""
    in_comment: cython.bint = False
    while at < text.shape[0] and (in_comment or text[at] <= ord(" ") or text[at] == ord("#")):
        in_comment = text[at] == ord("#") or (in_comment and text[at] != ord("\n"))
        at += 1
    return at


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def word_end(text: ConstBytes, start: cython.Py_ssize_t) -> cython.Py_ssize_t:
    """Past the end of the text for a quote that is never closed."""
    at: cython.Py_ssize_t = start + 1
    if text[start] == ord('"'):
        while at < text.shape[0] and text[at] != ord('"'):
            at += 1
        return at + 1
    while is_in_word(text[start]) and at < text.shape[0] and is_in_word(text[at]):
        at += 1
    return at


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def is_in_word(byte: cython.uchar) -> cython.bint:
    return byte > ord(" ") and byte != ord('"') and byte != ord("[") and byte != ord("]")


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def is_key(text: ConstBytes, start: cython.Py_ssize_t, end: cython.Py_ssize_t) -> cython.bint:
    for at in range(start, end):
        byte: cython.uchar = text[at]
        is_letter: cython.bint = ord("a") <= (byte | 32) <= ord("z") or byte == ord("_")
        may_follow: cython.bint = ord("0") <= byte <= ord("9") or ord("-") <= byte <= ord(".")
        if not (is_letter or byte >= 0x80 or (may_follow and at > start)):
            return False
    return True
