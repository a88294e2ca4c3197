"""The one door for input: a file becomes UTF-8 text with plain line ends, however it was saved."""

import codecs
import io
import os
import re
import sys
import zlib
from collections.abc import Iterable
from dataclasses import dataclass
from importlib import import_module
from pathlib import Path
from typing import Any

from graphcert.core.errors import InputError, error_at, place, warn
from graphcert.core.wording import printable, quoted
from graphcert.formats.known import is_binary_format

STANDARD_INPUT = "-"
MOST_UNPACKED_BYTES = 16 << 30
# Past the first figure, no real table shrinks by more than the second.
ALWAYS_UNPACKED_BYTES, MOST_PACKING_RATIO = 256 << 20, 200
MOST_UNLISTED_NODES = 5_000_000

_PACKINGS = {b"\x1f\x8b": "gzip", b"\xfd7zXZ\x00": "lzma"} | {
    b"BZh%d1AY&SY" % level: "bz2" for level in range(1, 10)
}
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_ZIP = b"PK\x03\x04"
# What a Mac or Windows adds to an archive unasked.
_LITTER = r"(^|/)(__MACOSX/|\.DS_Store$|Thumbs\.db$|desktop\.ini$)|/$"
_WORKBOOK_PART = r"(?i)xl[/\\]|content\.xml"
_CONTAINERS = {_ZIP: "workbook", b"\xd0\xcf\x11\xe0": "workbook", b"PAR1\x15": "parquet"}
_DECLARED_ENCODING = re.compile(rb"\s*<\?xml[^>]*encoding=.(?!(?i:utf))([\w-]+)")


@dataclass(frozen=True, eq=False, repr=False)
class Source:
    name: str  # For messages.
    text: bytes
    is_ascii: bool
    container: str | None = None  # "workbook", "parquet" or "binary". Then `text` is undecoded.
    path: str | None = None  # Only if the file there holds just these bytes.
    member: str | None = None  # The name of the one file of a zip archive.

    def has_suffix(self, *suffixes: str) -> bool:
        pattern = rf"\.({'|'.join(suffixes)})(\.(gz|bz2|xz))?$"
        return re.search(pattern, self.member or self.name, re.IGNORECASE) is not None

    def error(self, cause: str, line: Any = None) -> InputError:
        return error_at(self.name, line, cause)

    def warn(self, doubt: str, line: int | None = None) -> None:
        warn(f"{place(self.name, line)}: {doubt}")


def load(path: Any, encoding: str | None = None, *, may_be_table: bool = False) -> Source:
    """Read a path, `-` for standard input, or an open file."""
    name, data = _read(path)
    is_on_disk = isinstance(path, str | os.PathLike) and os.fspath(path) != STANDARD_INPUT
    is_on_disk &= not data.startswith((*_PACKINGS, _ZIP))
    try:
        member, data = _unzipped(name, data)
        data = _unpacked(name, data)
        where = os.fspath(path) if is_on_disk else None
        kind = next((kind for start, kind in _CONTAINERS.items() if data.startswith(start)), None)
        if may_be_table and (kind is not None or is_binary_format(data)):
            return Source(name, data, False, kind or "binary", where, member)
        is_ascii = data.isascii()
        text = _as_utf8(name, data, encoding, is_ascii)
    except MemoryError:
        raise error_at(name, None, "the file does not fit in memory") from None
    is_ascii &= text is data
    if b"\r" in text:
        text = text.replace(b"\r\r\n", b"\n").replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    text = text.removeprefix(codecs.BOM_UTF8).removesuffix(b"\x1a")
    return Source(name, text, is_ascii, None, where if text is data else None, member)


def numbered_labels(source: Source, line: int, count: int, start: int = 1) -> tuple[str, ...]:
    """For a number of nodes that the file declares on this line, which is not trusted."""
    if count > MOST_UNLISTED_NODES + len(source.text):
        raise source.error(f"{count:,} nodes are too many for a file of this size", line)
    return tuple(map(str, range(start, start + count)))


def unpacking_limit(packed: int) -> int:
    return min(max(ALWAYS_UNPACKED_BYTES, MOST_PACKING_RATIO * packed), MOST_UNPACKED_BYTES)


def unpacks_too_far(name: str, packed: int, advice: str) -> InputError:
    most = unpacking_limit(packed) >> 20
    return error_at(name, None, f"it unpacks to more than {most:,} MiB; if that is right, {advice}")


def _read(path: Any) -> tuple[str, bytes]:
    if hasattr(path, "read"):
        data = path.read()
        name = printable(str(getattr(path, "name", "the input")))
        return name, data.encode() if isinstance(data, str) else data
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"expected a path or an open file, not {type(path).__name__}")
    if os.fspath(path) == STANDARD_INPUT:
        return "standard input", sys.stdin.buffer.read()
    name = printable(os.fspath(path))
    try:
        return name, Path(path).read_bytes()
    except FileNotFoundError:
        raise error_at(name, None, "no such file") from None
    except IsADirectoryError:
        raise error_at(name, None, "this is a folder, not a file") from None
    except (OSError, ValueError) as error:
        raise error_at(name, None, f"cannot be read: {getattr(error, 'strerror', error)}") from None


def _unzipped(name: str, data: bytes) -> tuple[str | None, bytes]:
    """The name and the bytes of the one file in a zip archive. Anything else stays as it is."""
    if not data.startswith(_ZIP):
        return None, data
    import lzma
    import zipfile

    try:
        archive = zipfile.ZipFile(io.BytesIO(data))
        members = [
            member for member in archive.infolist() if not re.search(_LITTER, member.filename)
        ]
        if len(members) != 1 or members[0].filename.endswith(".npy") or is_workbook(members):
            return None, data
        if members[0].file_size > unpacking_limit(len(data)):
            raise unpacks_too_far(name, len(data), "unpack it first")
        if members[0].flag_bits & 1:
            raise error_at(name, None, "the zip archive has a password; unpack it first")
        with archive.open(members[0]) as member:  # It stops at the size that was declared.
            return members[0].filename, b"".join(iter(lambda: member.read(1 << 24), b""))
    except InputError:
        raise
    except (
        zipfile.BadZipFile,
        OSError,
        ValueError,
        EOFError,
        zlib.error,
        lzma.LZMAError,
        RuntimeError,
    ):
        raise error_at(name, None, "this zip archive or Excel workbook is damaged") from None


def is_workbook(members: Iterable[Any]) -> bool:
    return any(re.match(_WORKBOOK_PART, member.filename) for member in members)


def _unpacked(name: str, data: bytes) -> bytes:
    packing = next((kind for start, kind in _PACKINGS.items() if data.startswith(start)), None)
    if packing is None:
        return data
    module = import_module(packing)
    limit = unpacking_limit(len(data))
    unpacked = io.BytesIO()
    try:
        with module.open(io.BytesIO(data)) as stream:
            while unpacked.tell() <= limit and (block := stream.read(1 << 24)):
                unpacked.write(block)
    except (OSError, EOFError, zlib.error, getattr(module, "LZMAError", OSError)) as error:
        raise error_at(name, None, f"the compressed file is damaged: {error}") from None
    except MemoryError:
        raise error_at(name, None, "it unpacks to more than fits in memory") from None
    if unpacked.tell() > limit:
        raise unpacks_too_far(name, len(data), "unpack it first")
    return unpacked.getvalue()


def _as_utf8(name: str, data: bytes, encoding: str | None, is_ascii: bool) -> bytes:
    encoding = encoding or _marked_encoding(data)
    if encoding is not None:
        data = _recoded(name, data, encoding)
    if b"\0" in data:
        raise error_at(name, _line_at(data, data.index(b"\0")), "this is binary data, not text")
    if encoding is None and not is_ascii:
        try:
            data.decode()
        except UnicodeDecodeError as error:
            if declared := _DECLARED_ENCODING.match(data):
                return _recoded(name, data, declared[1].decode())
            line = _line_at(data, error.start)
            valid = data.decode(errors="ignore")
            wide = len(valid) - len(valid.encode("ascii", "ignore"))
            if wide >= len(data) - len(valid.encode()):  # Mostly UTF-8, so no code page either.
                cause = (
                    f"the byte 0x{data[error.start]:02X} is not UTF-8, as the rest of the file is"
                )
                raise error_at(name, line, cause) from None
            data = _recoded(name, data, "cp1252")
            warn(
                f"{place(name, line)}: the text is not UTF-8, and was read as Windows-1252; "
                "if names look wrong, give its --encoding"
            )
    return data


def _marked_encoding(data: bytes) -> str | None:
    """What a byte-order mark says or, for UTF-16 without one, the zero bytes."""
    for mark, encoding in _MARKS.items():
        if data.startswith(mark):
            return encoding
    even, odd = data[:4096:2].count(0), data[1:4096:2].count(0)
    if max(even, odd) > max(min(len(data), 4096) // 8, 8 * min(even, odd)):
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def _recoded(name: str, data: bytes, encoding: str) -> bytes:
    try:
        return data.decode(encoding).encode()
    except UnicodeDecodeError as error:
        cause = f"the text is not valid {encoding}; give its --encoding"
        raise error_at(name, _line_at(data, error.start), cause) from None
    except (LookupError, ValueError):
        raise error_at(name, None, f"{quoted(encoding)} is not a text encoding") from None


def _line_at(data: bytes, offset: int) -> int:
    return data.count(b"\n", 0, offset) + 1
