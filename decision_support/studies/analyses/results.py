"""Turning the mathematics' dataclasses and arrays into JSON."""

import math
from dataclasses import fields, is_dataclass
from enum import Enum
from typing import Any

import numpy as np

from reliability.arrays import Ints

Result = dict[str, Any]
Settings = dict[str, Any]


def as_json(value: Any) -> Any:
    """JSON has no infinity, so an open end of an interval becomes null."""
    if is_dataclass(value):
        return {field.name: as_json(getattr(value, field.name)) for field in fields(value)}
    if isinstance(value, dict):
        return {key: as_json(item) for key, item in value.items()}
    if isinstance(value, np.ndarray | np.generic):
        return as_json(value.tolist())
    if isinstance(value, list | tuple):
        return [as_json(item) for item in value]
    if isinstance(value, Enum):
        return value.value
    return None if isinstance(value, float) and not math.isfinite(value) else value


def thinned(size: int, most: int) -> Ints:
    """Evenly spaced positions in a curve, both ends among them; all of a short curve's."""
    return np.unique(np.linspace(0, size - 1, min(size, most)).round().astype(np.int64))
