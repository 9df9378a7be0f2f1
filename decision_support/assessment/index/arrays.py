"""Storing an index's arrays, and reading each once in a process."""

import io
import zlib
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from decision_support.assessment.binary_copy import read_bytes, write_row
from decision_support.assessment.models import StoredArray


class NotStored(Exception):
    """The index lacks the array, or has just gone with its run. The database can answer instead."""


def store_array(network_id: int, key: str, name: str, array: NDArray[Any]) -> None:
    np.save(out := io.BytesIO(), array, allow_pickle=False)
    cells = {"key": key.encode(), "name": name.encode(), "content": out.getvalue()}
    write_row(StoredArray, network_id=network_id.to_bytes(8, "big"), **cells)


def store_numbers(network_id: int, key: str, name: str, values: NDArray[Any]) -> None:
    """With NaN for an empty value, and in half the room where that loses nothing."""
    values = np.where(np.isfinite(values), values, np.nan)
    with np.errstate(over="ignore"):
        short = values.astype(np.float32)
    store_array(network_id, key, name, short if np.array_equal(short, values, equal_nan=True) else values)


def store_words(network_id: int, key: str, name: str, words: list[str]) -> None:
    """As the distinct ones, in order, and each one's place among them."""
    places = {word: place for place, word in enumerate(sorted(set(words)))}
    store_array(network_id, key, f"{name} words", np.array(list(places), dtype=np.str_))
    store_array(network_id, key, name, np.fromiter(map(places.get, words), np.min_scalar_type(len(places))))


def store_texts(network_id: int, key: str, name: str, texts: list[str]) -> None:
    packed = zlib.compress("\0".join(texts).encode(), 1)
    store_array(network_id, key, name, np.frombuffer(packed, dtype=np.uint8))


@lru_cache(maxsize=32)
def stored_array(key: str, name: str) -> NDArray[Any]:
    table = StoredArray._meta.db_table
    content = read_bytes(f"SELECT content FROM {table} WHERE key = %s AND name = %s LIMIT 1", [key, name])
    if content is None:
        raise NotStored(name)
    array = np.load(io.BytesIO(content), allow_pickle=False)
    array.flags.writeable = False
    return array


@lru_cache(maxsize=2)
def stored_texts(key: str, name: str) -> NDArray[np.object_]:
    return np.array(zlib.decompress(stored_array(key, name).data).decode().split("\0"), dtype=object)
