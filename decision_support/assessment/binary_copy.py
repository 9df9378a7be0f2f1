"""Arrays to and from PostgreSQL in its binary form, which spares writing and parsing each number."""

import io
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import chain
from typing import Any

import numpy as np
from django.db import connection, models
from numpy.typing import NDArray

from network.history.copying import Stream
from reliability.arrays import Floats, Ints

_HEAD, _END = b"PGCOPY\n\xff\r\n\0" + bytes(8), b"\xff\xff"
_TYPES = {"smallint": ">i2", "integer": ">i4", "bigint": ">i8", "double precision": ">f8"}
_BLOCK = 500  # rows; the server stores one block while the next is being laid out


def _rows_of(sql: str, params: Sequence[Any]) -> memoryview:
    out = io.BytesIO()
    with connection.cursor() as cursor, connection.wrap_database_errors:
        cursor.copy_expert(cursor.mogrify(f"COPY ({sql}) TO STDOUT (FORMAT binary)", params), out)
    return out.getbuffer()[len(_HEAD) : -len(_END)]


def read_numbers(expressions: Sequence[str], source: str, params: Sequence[Any]) -> Floats:
    """A row of the array for each expression, with NaN for NULL. ``source`` is the SQL from FROM on."""
    selected = ", ".join(f"coalesce(({expression})::float8, 'NaN')" for expression in expressions)
    layout = [("count", ">i2"), ("cells", [("size", ">i4"), ("value", ">f8")], (len(expressions),))]
    rows = np.frombuffer(_rows_of(f"SELECT {selected} {source}", params), dtype=layout)
    return np.array(rows["cells"]["value"].T, dtype=np.float64, order="C")


def read_bytes(sql: str, params: Sequence[Any]) -> memoryview | None:
    """Of a query for one ``bytea``; None if it finds no row."""
    return _rows_of(sql, params)[6:] or None


def write_rows(model: type[models.Model], columns: Mapping[str, NDArray[Any]], order: Ints) -> None:
    """Insert the rows at these positions. A number that is not finite is NULL. Words must be ASCII."""
    types = {field.attname: _TYPES.get(str(field.db_type(connection))) for field in model._meta.fields}

    def blocks() -> Iterator[bytes]:
        for first in range(0, len(order), 20 * _BLOCK):
            rows = order[first : first + 20 * _BLOCK]
            cells = [_cells(column[rows], types[name]) for name, column in columns.items()]
            start = np.tile(np.array([0, len(cells)], dtype=np.uint8), (len(rows), 1))
            laid_out = np.hstack([start, *(cell for cell, _used in cells)])
            used = np.hstack([np.ones(start.shape, dtype=bool), *(used for _cell, used in cells)])
            for at in range(0, len(rows), _BLOCK):
                yield laid_out[at : at + _BLOCK][used[at : at + _BLOCK]].tobytes()

    _send(model, list(columns), blocks())


def write_row(model: type[models.Model], **cells: bytes) -> None:
    """One row, whose values are in PostgreSQL's binary form already."""
    parts = (part for cell in cells.values() for part in (len(cell).to_bytes(4, "big"), cell) if part)
    _send(model, list(cells), [len(cells).to_bytes(2, "big"), *parts])


def _cells(values: NDArray[Any], kind: str | None) -> tuple[NDArray[np.uint8], NDArray[np.bool_]]:
    """Each value's size and bytes, at one width for all, and which of those bytes are in use."""
    if kind is None:
        values = values.astype(np.bytes_)
        sizes = np.strings.str_len(values)
    else:
        known = np.isfinite(values)
        values = np.where(known, values, 0).astype(kind)
        sizes = np.where(known, values.itemsize, -1)
    cells = np.hstack([part.view(np.uint8).reshape(len(sizes), -1) for part in (sizes.astype(">i4"), values)])
    return cells, np.arange(-4, values.itemsize) < np.maximum(sizes, 0)[:, None]


def _send(model: type[models.Model], names: list[str], blocks: Iterable[bytes]) -> None:
    statement = f"COPY {model._meta.db_table} ({', '.join(names)}) FROM STDIN (FORMAT binary)"
    with connection.cursor() as cursor, connection.wrap_database_errors:
        cursor.copy_expert(statement, Stream(chain([_HEAD], blocks, [_END])))
