"""Sending plain values to a table with COPY, which is several times faster than inserts."""

import json
import re
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from django.db import connection, models

from network.history.sql import quoted

_NULL = r"\N"
_SPECIAL = re.compile(r"[\\\t\n\r]")
_ESCAPES = str.maketrans({"\\": r"\\", "\t": r"\t", "\n": r"\n", "\r": r"\r"})
# The server stores one block while the next is being written out.
_BLOCK = 1000  # rows
as_json = json.JSONEncoder(default=str, ensure_ascii=False).encode


class Stream:
    """A file for COPY to read, of blocks that are made as it goes. None may be empty."""

    def __init__(self, blocks: Iterator[str] | Iterator[bytes]) -> None:
        self.blocks = blocks

    def read(self, size: int) -> str | bytes:
        return next(self.blocks, "")


def copy_rows(
    model: type[models.Model], columns: Mapping[str, Sequence[Any]], same: Mapping[str, Any]
) -> None:
    """Insert a row for each place in the columns. ``same`` has the values that all rows share."""
    in_json = {field.attname for field in model._meta.fields if isinstance(field, models.JSONField)}
    shared = "".join(_texts([value], name in in_json)[0] + "\t" for name, value in same.items())

    def blocks() -> Iterator[str]:
        for first in range(0, min(map(len, columns.values())), _BLOCK):
            texts = (_texts(x[first : first + _BLOCK], name in in_json) for name, x in columns.items())
            yield shared + f"\n{shared}".join(map("\t".join, zip(*texts, strict=True))) + "\n"

    names = ", ".join(map(quoted, [*same, *columns]))
    with connection.cursor() as cursor, connection.wrap_database_errors:
        cursor.copy_expert(f"COPY {quoted(model._meta.db_table)} ({names}) FROM STDIN", Stream(blocks()))


def _texts(values: Sequence[Any], in_json: bool) -> list[str]:
    write = as_json if in_json else str
    texts = ["" if value is None else write(value) for value in values]
    if _SPECIAL.search("".join(texts)):
        texts = [text.translate(_ESCAPES) for text in texts]
    if None in values:
        return [_NULL if value is None else text for value, text in zip(values, texts, strict=True)]
    return texts
