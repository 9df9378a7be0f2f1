"""A register's column of words or numbers, with gaps, as a few classes."""

import math
from collections import Counter
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from reliability.arrays import Floats, Ints, Values

MOST_WORDS = 200  # rarer ones share a class
FEW_WHOLE_NUMBERS = 30  # up to so many may be codes, and each is a class
NUMBER_CLASSES = 5
MOSTLY = 0.8  # the share of numbers from which a column's words, such as "n/a", are gaps


@dataclass(frozen=True)
class Column:
    """The classes are its words, or its ranges of numbers; then one for all other words; then the gaps."""

    words: list[str] = field(default_factory=list)
    ranges: list[list[float]] = field(default_factory=list)  # the least and greatest value of each
    scale: list[float] = field(default_factory=list)  # the bounds, mean and deviation of a number's score

    @classmethod
    def of(cls, values: Values) -> "Column":
        numbers = _numbers(values)
        known = np.sort(numbers[np.isfinite(numbers)])
        if len(known) < len(values) and values.dtype.kind in "OU":
            spellings = Counter(values[np.isnan(numbers)].tolist())
            if len(known) < MOSTLY * (len(known) + sum(n for value, n in spellings.items() if _key(value))):
                return cls(words=_commonest(Counter(values.tolist())))
        if not len(known):
            return cls()
        starts = np.unique(known)
        if len(starts) > (FEW_WHOLE_NUMBERS if (starts % 1 == 0).all() else NUMBER_CLASSES):
            tops = known[np.arange(1, NUMBER_CLASSES) * len(known) // NUMBER_CLASSES - 1]
            firsts = np.append(0, np.searchsorted(known, tops, side="right"))
            starts = np.unique(known[firsts[firsts < len(known)]])
        ends = known[np.append(np.searchsorted(known, starts[1:]), len(known)) - 1]
        # A mistyped value must not be extrapolated into the worst pipe of the network.
        low, high = np.quantile(known, [0.01, 0.99], method="nearest")
        low, high = (low, high) if low < high else (known[0], known[-1])
        kept = np.clip(known, low, high)
        sloped = len(starts) > 2 and kept.std() > 0
        scale = [float(low), float(high), float(kept.mean()), float(kept.std())] if sloped else []
        return cls(ranges=np.column_stack([starts, ends]).tolist(), scale=scale)

    @property
    def size(self) -> int:
        return len(self.words) + len(self.ranges) + 2

    def read(self, values: Values) -> tuple[Ints, Floats]:
        """Each value's class, and a number's distance from the mean in deviations, or else 0."""
        other, gap, score = self.size - 2, self.size - 1, np.zeros(len(values))
        if not self.ranges:
            place = {_key(word): index for index, word in enumerate(self.words)} | {"": gap}
            listed = values.tolist()
            of_value = {value: place.get(_key(value), other) for value in set(listed)}
            return np.fromiter(map(of_value.__getitem__, listed), np.int64, len(listed)), score
        numbers = _numbers(values)
        known = np.isfinite(numbers)
        found = np.searchsorted([start for start, _ in self.ranges[1:]], numbers, side="right")
        if self.scale:
            low, high, mean, deviation = self.scale
            score[known] = (np.clip(numbers[known], low, high) - mean) / deviation
        return np.where(known, found, gap), score


def _numbers(values: Values) -> Floats:
    if values.dtype.kind in "fiub":
        return values.astype(np.float64)
    if values.dtype.kind == "U":
        return np.full(len(values), np.nan)
    listed = values.tolist()
    types = set(map(type, listed))
    if not any(issubclass(each, str) for each in types):
        return values.astype(np.float64)
    if types <= {str, type(None)}:
        return np.full(len(values), np.nan)
    return np.array([np.nan if isinstance(value, str) else value for value in listed], np.float64)


def _text(value: Any) -> str:
    if isinstance(value, str):
        return " ".join(value.split())
    return "" if value is None or math.isnan(value) else f"{value:.15g}"


def _key(value: Any) -> str:
    """Case and spacing do not make another word."""
    return _text(value).casefold()


def _commonest(spellings: Counter[Any]) -> list[str]:
    """The commonest words, each in its commonest spelling."""
    counts: Counter[str] = Counter()
    shown: dict[str, str] = {}
    for value, count in sorted(spellings.items(), key=lambda item: (-item[1], _text(item[0]))):
        if key := _key(value):
            counts[key] += count
            shown.setdefault(key, _text(value))
    return [shown[key] for key, _ in counts.most_common(MOST_WORDS)]
