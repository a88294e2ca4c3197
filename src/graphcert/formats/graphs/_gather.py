"""Sorting the elements and values of a nested document into columns. O(bytes) expected.

The scanners of XML, GML and JSON tell a `Gatherer` when they enter and leave an element, and hand
it each value. An element becomes a row of the table that its name opens from the table around it.
One that opens none is skipped with all that it holds. Table 0 has one row: the document.

keys       for each name within a table: the table that it `opens`, and its values in Arrow's layout
           (`ends` and `text`). `rows` stays empty for as long as value i is that of row i.
slots      open addressing over `keys`, at most half full. 0 is free; others are the key + 1.
tables     for each row, the row around it (`owners`); if `is_placed`, also that row's table and
           the line. A table that `sees_through` finds its elements at any depth.
frames     the open elements. One that is not `is_own` stands for the row around it.
current    the key whose last value is being written.
"""

from typing import TYPE_CHECKING, Any

import cython
from cython.cimports.graphcert.formats.graphs.buffers import Buffer, Frame, Key, Table, extend, push
from cython.cimports.libc.stdlib import free
from cython.cimports.libc.string import memcmp, memcpy, memset

SKIPPED = cython.declare(cython.int, -1)
TRANSPARENT = cython.declare(cython.int, -2)
MOST_KEYS = cython.declare(cython.int, 100_000)
MIXER = cython.declare(cython.ulonglong, 0x100000001B3)
MOST_INT = cython.declare(cython.int, 0x7FFFFFFF)


@cython.final
@cython.cclass
class Memory:
    """Owns the bytes of a buffer, for as long as Arrow uses them."""

    data: cython.p_void

    def __dealloc__(self) -> None:
        free(self.data)


@cython.cfunc
def handed_over(buffer: cython.pointer[Buffer], wrap: Any) -> Any:
    extend(buffer, 0)
    owner: Memory = Memory()
    owner.data, buffer.data = buffer.data, cython.NULL
    return wrap(cython.cast(cython.size_t, owner.data), buffer.size, owner)


class Gatherer:
    if TYPE_CHECKING:  # Cython has these from the .pxd file.
        keys: Buffer
        spellings: Buffer
        slots: Buffer
        tables: Buffer
        frames: Buffer
        key_count: int
        depth: int
        counted_to: int

    def __init__(self, document: Any) -> None:
        self.document, self.line = document, 1
        memset(extend(cython.address(self.slots), 256), 0, 256)
        self.add_table(False, False, False)
        self.table_at(0).rows = 1
        extend(cython.address(self.frames), cython.sizeof(Frame))
        self.top()[0] = Frame(0, 0, True)

    def __dealloc__(self) -> None:
        for key in range(self.key_count):
            free(self.key_at(key).rows.data)
            free(self.key_at(key).ends.data)
            free(self.key_at(key).text.data)
        for table in range(self.tables.size // cython.sizeof(Table)):
            free(self.table_at(table).owners.data)
            free(self.table_at(table).owner_tables.data)
            free(self.table_at(table).lines.data)
        free(self.keys.data)
        free(self.spellings.data)
        free(self.slots.data)
        free(self.tables.data)
        free(self.frames.data)

    def add_table(self, has_text: bool, sees_through: bool, is_placed: bool) -> None:
        """The text of its elements, if wanted, is the value of the empty name."""
        table: cython.int = self.tables.size // cython.sizeof(Table)
        memset(extend(cython.address(self.tables), cython.sizeof(Table)), 0, cython.sizeof(Table))
        self.table_at(table).text_key = self.key_of(table, b"", 0) if has_text else -1
        self.table_at(table).sees_through = sees_through
        self.table_at(table).is_placed = is_placed

    def add_rule(self, table: cython.int, name: bytes, opens: int | None) -> None:
        """With None the element is no row, but what it holds counts as that of the row around."""
        key: cython.int = self.key_of(table, name, len(name))
        self.key_at(key).opens = TRANSPARENT if opens is None else opens

    def harvest(self, wrap: Any) -> tuple[list[Any], list[Any]]:
        """The tables and the columns, once. `wrap` makes a buffer of an address, size and owner."""
        tables, columns = [], []
        for table in range(self.tables.size // cython.sizeof(Table)):
            found: cython.pointer[Table] = self.table_at(table)
            owners = handed_over(cython.address(found.owners), wrap)
            owner_tables = handed_over(cython.address(found.owner_tables), wrap)
            lines = handed_over(cython.address(found.lines), wrap)
            tables.append((found.rows, owners, owner_tables, lines))
        for at in range(self.key_count):
            key: cython.pointer[Key] = self.key_at(at)
            if key.values:
                name = self.spellings.data[key.start : key.start + key.length]
                rows = handed_over(cython.address(key.rows), wrap)
                ends = handed_over(cython.address(key.ends), wrap)
                text = handed_over(cython.address(key.text), wrap)
                columns.append((key.table, name, rows, ends, text))
        return tables, columns

    def key_at(self, key: cython.int) -> cython.pointer[Key]:
        return cython.cast(cython.pointer[Key], self.keys.data) + key

    def table_at(self, table: cython.int) -> cython.pointer[Table]:
        return cython.cast(cython.pointer[Table], self.tables.data) + table

    def top(self) -> cython.pointer[Frame]:
        return cython.cast(cython.pointer[Frame], self.frames.data) + self.depth

    def slot_of(
        self, table: cython.int, name: cython.p_const_uchar, length: cython.Py_ssize_t
    ) -> cython.p_int:
        """The slot that holds this key, or the free one where it belongs."""
        home: cython.ulonglong = table + 1
        for at in range(length):
            home = (home ^ name[at]) * MIXER
        home ^= home >> 32
        slots: cython.p_int = cython.cast(cython.p_int, self.slots.data)
        mask: cython.ulonglong = self.slots.size // 4 - 1
        while slots[home & mask]:
            key: cython.pointer[Key] = self.key_at(slots[home & mask] - 1)
            is_alike: cython.bint = key.table == table and key.length == length
            if is_alike and not memcmp(self.spellings.data + key.start, name, length):
                break
            home += 1
        return slots + (home & mask)

    def key_of(
        self, table: cython.int, name: cython.p_const_uchar, length: cython.Py_ssize_t
    ) -> cython.int:
        slot: cython.p_int = self.slot_of(table, name, length)
        if slot[0]:
            known: cython.int = slot[0] - 1
            return known
        if self.key_count >= MOST_KEYS or length > MOST_INT:
            with cython.gil:
                raise OverflowError(f"there are more than {MOST_KEYS:,} kinds of attribute")
        memcpy(extend(cython.address(self.spellings), length), name, length)
        memset(extend(cython.address(self.keys), cython.sizeof(Key)), 0, cython.sizeof(Key))
        key: cython.pointer[Key] = self.key_at(self.key_count)
        key.table, key.length, key.start = table, length, self.spellings.size - length
        key.opens = SKIPPED
        self.key_count += 1
        slot[0] = self.key_count
        if 8 * self.key_count > self.slots.size:
            extend(cython.address(self.slots), self.slots.size)
            memset(self.slots.data, 0, self.slots.size)
            for at in range(self.key_count):
                key = self.key_at(at)
                self.slot_of(key.table, self.spellings.data + key.start, key.length)[0] = at + 1
        return self.key_count - 1

    def line_at(self, position: cython.Py_ssize_t) -> cython.int:
        """Positions must be asked for in order."""
        breaks: cython.int = 0
        for at in range(self.counted_to, position):
            breaks += self.document[at] == ord("\n")
        self.line, self.counted_to = self.line + breaks, max(position, self.counted_to)
        return self.line

    def opens(self, name: cython.p_const_uchar, length: cython.Py_ssize_t) -> cython.bint:
        key: cython.int = self.slot_of(self.top().table, name, length)[0] - 1
        return key >= 0 and self.key_at(key).opens != SKIPPED

    def enter(
        self, name: cython.p_const_uchar, length: cython.Py_ssize_t, position: cython.Py_ssize_t
    ) -> cython.int:
        around: Frame = self.top()[0]
        opened: cython.int = SKIPPED
        if around.table != SKIPPED:
            key: cython.int = self.slot_of(around.table, name, length)[0] - 1
            opened = SKIPPED if key < 0 else self.key_at(key).opens
            if opened == SKIPPED and self.table_at(around.table).sees_through:
                opened = TRANSPARENT
        extend(cython.address(self.frames), cython.sizeof(Frame))
        self.depth += 1
        if opened < 0:
            self.top()[0] = Frame(
                around.table if opened == TRANSPARENT else SKIPPED, around.row, False
            )
            return 0
        table: cython.pointer[Table] = self.table_at(opened)
        if table.rows == MOST_INT - 1:
            with cython.gil:
                raise OverflowError(f"there are more than {table.rows:,} elements of one kind")
        self.top()[0] = Frame(opened, table.rows, True)
        push(cython.address(table.owners), around.row)
        if table.is_placed:
            extend(cython.address(table.owner_tables), 1)[0] = around.table
            push(cython.address(table.lines), self.line_at(position))
        if table.text_key >= 0:
            self.begin_at(table.text_key, table.rows)
        table.rows += 1
        return 0

    def leave(self) -> cython.void:
        if self.resume_text():
            key: cython.pointer[Key] = self.key_at(self.current)
            ends: cython.p_int = cython.cast(cython.p_int, key.ends.data) + key.values - 1
            while ends[1] > ends[0] and key.text.data[ends[1] - 1] <= ord(" "):
                ends[1] -= 1
            key.text.size = ends[1]
        if self.depth:
            self.depth -= 1
            self.frames.size -= cython.sizeof(Frame)

    def begin(self, name: cython.p_const_uchar, length: cython.Py_ssize_t) -> cython.int:
        """Start a value of the open element. 0 if that is of no interest, and else 1."""
        if not self.top().is_own:
            return 0
        key: cython.int = self.key_of(self.top().table, name, length)
        if key == self.table_at(self.top().table).text_key:
            return 0
        return self.begin_at(key, self.top().row)

    def begin_at(self, key: cython.int, row: cython.int) -> cython.int:
        column: cython.pointer[Key] = self.key_at(key)
        if not column.values:
            push(cython.address(column.ends), 0)
        if column.rows.size or row != column.values:
            for earlier in range(column.rows.size // 4, column.values):
                push(cython.address(column.rows), earlier)
            push(cython.address(column.rows), row)
        push(cython.address(column.ends), column.text.size)
        column.values += 1
        self.current = key
        return 1

    def resume_text(self) -> cython.bint:
        """Go on with the text of the open element, if that is of interest."""
        if not self.top().is_own or self.table_at(self.top().table).text_key < 0:
            return False
        self.current = self.table_at(self.top().table).text_key
        return True

    def put(self, piece: cython.p_const_uchar, length: cython.Py_ssize_t) -> cython.int:
        """Add to the value that was begun. An element's text starts at its first letter."""
        key: cython.pointer[Key] = self.key_at(self.current)
        ends: cython.p_int = cython.cast(cython.p_int, key.ends.data) + key.values - 1
        if ends[1] == ends[0] and self.current == self.table_at(key.table).text_key:
            while length and piece[0] <= ord(" "):
                piece, length = piece + 1, length - 1
        if key.text.size + length > MOST_INT:
            with cython.gil:
                raise OverflowError("the values of one attribute take more than 2 GiB")
        memcpy(extend(cython.address(key.text), length), piece, length)
        ends[1] = key.text.size
        return 0
