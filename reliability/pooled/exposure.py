"""What was watched and what was seen, in the form that the likelihood needs."""

from dataclasses import dataclass, field, replace

import numpy as np
from scipy import sparse

from reliability.arrays import Flags, Floats, Ints, rows_of
from reliability.history import LAYING_YEARS, History

# Ages are divided by this, so that a level means "damages by this age" whatever c is.
AGE_SCALE = 25.0


@dataclass(frozen=True)
class Changes:
    """Steps in the share of its damages that a section still has, each from the end of an age on."""

    section: Ints = field(default_factory=lambda: np.zeros(0, dtype=np.int64))
    age: Ints = field(default_factory=lambda: np.zeros(0, dtype=np.int64))
    step: Floats = field(default_factory=lambda: np.zeros(0))

    def left_at(self, section: Ints, age: Ints) -> Floats:
        """That share during the year before each age."""
        rows, which = rows_of(self.section, section)
        return 1.0 + np.bincount(which, self.step[rows] * (self.age[rows] < age[which]), len(section)).astype(
            float
        )


@dataclass(frozen=True)
class Findings:
    """Each is as if the section had been watched for ``years`` more at that age, with ``count`` damages."""

    section: Ints
    age: Ints
    count: Floats
    years: Floats


@dataclass(frozen=True)
class Record:
    """Each section's window of ages ``(start, end]`` and the damages that count in it."""

    start: Floats
    end: Floats
    count: Ints
    damage_section: Ints
    damage_age: Ints  # the damage fell in (age - 1, age]
    lag: Ints  # years from the last one of each life's window to the last one of the network's
    changes: Changes = field(default_factory=Changes)
    findings: Findings | None = None

    @classmethod
    def of(cls, history: History, without: Flags | None = None) -> "Record":
        sections, damages = history.sections, history.damages
        first_year = np.maximum(sections.observed_from, sections.commissioned)
        last_year = np.ceil(history.watched_to).astype(np.int64)
        counted = (damages.year >= first_year[damages.section]) & (damages.year <= last_year[damages.section])
        counted &= True if without is None else ~without
        section = damages.section[counted]
        age = damages.year[counted] - sections.commissioned[section]
        count = np.bincount(section, minlength=len(sections))
        # A pipe damaged in the year it was laid has no age yet, and its damage counts at age 1.
        end = np.where((history.age == 0) & (count > 0), 1.0, history.age)
        lag = int(np.ceil(history.as_of)) - last_year
        return cls(history.start_age, end, count, section, np.maximum(age, 1), lag)

    def take(self, positions: Ints) -> "Record":
        """Of these sections, which may repeat, without their findings."""
        damage, section = rows_of(self.damage_section, positions)
        change, changed = rows_of(self.changes.section, positions)
        return Record(
            self.start[positions],
            self.end[positions],
            self.count[positions],
            section,
            self.damage_age[damage],
            self.lag[positions],
            Changes(changed, self.changes.age[change], self.changes.step[change]),
        )

    def until(self, age: Floats) -> "Record":
        """With each window closed at a whole age."""
        end = np.clip(age, self.start, self.end)
        lag = self.last_age - np.ceil(end).astype(np.int64)
        return replace(self.keeping(self.damage_age <= age[self.damage_section]), end=end, lag=lag)

    def keeping(self, damages: Flags) -> "Record":
        section = self.damage_section[damages]
        count = np.bincount(section, minlength=len(self.count))
        return replace(self, count=count, damage_section=section, damage_age=self.damage_age[damages])

    def after_laying(self) -> "Record":
        """The record without each pipe's first years.

        A damage of those years is mostly a fault of the laying, or the very damage that had the old
        pipe replaced. A handful of them would pass for strong evidence against ageing.
        """
        start = np.clip(float(LAYING_YEARS), self.start, self.end)
        return replace(self.keeping(self.damage_age > LAYING_YEARS), start=start)

    def without(self, sections: Flags) -> "Record":
        """The record as if these sections had never been watched."""
        start = np.where(sections, self.end, self.start)
        return replace(self.keeping(~sections[self.damage_section]), start=start)

    @property
    def last_age(self) -> Ints:
        """The age that each pipe had, or would have had, in the last year of the network's window."""
        return np.ceil(self.end).astype(np.int64) + self.lag

    @property
    def years_ago(self) -> Ints:
        """Of each damage; 0 in the last year of the network's window."""
        return self.last_age[self.damage_section] - self.damage_age

    def faded_count(self, fading: float) -> Floats:
        weights = np.exp(-fading * self.years_ago)
        return np.bincount(self.damage_section, weights, len(self.count)).astype(np.float64)


class Spans:
    """The distinct spans of age of each group: a few thousand, however large the network is.

    Powers of age are the dear part of the model, so they are taken once for each span.
    """

    def __init__(self, record: Record, group: Ints, fading: float = 0.0) -> None:
        section, size = record.damage_section, len(group)
        groups = np.concatenate([group, group[section]])
        start = np.concatenate([record.start, record.damage_age - 1.0])
        # A first-year damage counts for its section's level, but its date says nothing of ageing.
        latest = np.where(record.damage_age == 1, np.inf, record.damage_age)
        end = np.concatenate([record.end, np.minimum(latest, record.end[section])])
        # A window starts at a whole age unless it is empty.
        ends = np.unique(end)
        starts = np.ceil(start).astype(np.int64)
        keys = (groups * (starts.max(initial=0) + 1) + starts) * len(ends) + np.searchsorted(ends, end)
        keys, position = _distinct(keys)
        example = np.empty(len(keys), dtype=np.int64)
        example[position] = np.arange(len(position))

        self.group = groups[example]
        self.start, self.end = start[example], end[example]
        self.window, self.of_damage = position[:size], position[size:]
        self.damages = sparse.csr_array(
            (np.exp(-fading * record.years_ago), (section, position[size:])), shape=(size, len(keys))
        )


def _distinct(keys: Ints) -> tuple[Ints, Ints]:
    """``np.unique`` with its inverse. Where the keys lie close together it needs no sorting."""
    if keys.max(initial=0) > 8 * len(keys):
        return np.unique(keys, return_inverse=True)
    present = np.bincount(keys) > 0
    return np.flatnonzero(present), (np.cumsum(present) - 1)[keys]


def growth(start: Floats | float, end: Floats | float, c: Floats) -> Floats:
    """``end^c - start^c`` in scaled ages: the damages expected in a span at a level of 1."""
    # Each age meets many values of c, and this way is three times as quick as a power.
    with np.errstate(divide="ignore"):
        return np.exp(c * np.log(end / AGE_SCALE)) - np.exp(c * np.log(start / AGE_SCALE))


def faded_growth(spans: Spans, c: Floats, fading: float) -> Floats:
    """``growth`` with each year weighted by ``exp(-fading · years ago)``; spans by the columns of c.

    ``c`` has a row for each group.
    """
    whole, last = np.floor(spans.end).astype(np.int64), np.ceil(spans.end)
    ages = np.arange(whole.max(initial=0) + 1.0)[:, None, None]
    sums = np.cumsum(np.exp(fading * ages) * growth(np.maximum(ages - 1.0, 0.0), ages, c), axis=0)
    whole_years = sums[whole, spans.group] - sums[spans.start.astype(np.int64), spans.group]
    running_year = growth(np.maximum(whole, spans.start)[:, None], spans.end[:, None], c[spans.group])
    return np.exp(-fading * last)[:, None] * whole_years + running_year


def exposure(record: Record, group: Ints, c: Floats, fading: float) -> Floats:
    """The faded growth in each section's window, in its real calendar years; sections by the columns of c."""
    changes, size = record.changes, len(group)
    section = np.append(np.arange(size), changes.section)
    start, end = record.start[section], record.end[section]
    start[size:] = np.clip(changes.age, start[size:], end[size:])
    none = np.zeros(0, dtype=np.int64)
    spans = Spans(Record(start, end, none, none, none, record.lag[section]), group[section])
    weight = np.append(np.ones(size), changes.step) * np.exp(-fading * record.lag[section])
    watched = sparse.csr_array((weight, (section, spans.window)), shape=(size, len(spans.group)))
    return np.asarray(watched @ faded_growth(spans, c, fading))


def log_growth(start: Floats, end: Floats, c: Floats) -> tuple[Floats, Floats]:
    """The logarithm of ``growth`` and its derivative by c. An empty span gets a negligible growth."""
    empty = end <= start
    log_end = np.log(np.where(empty, 1.0, end) / AGE_SCALE)
    log_ratio = np.log(np.maximum(np.where(empty, 0.0, start) / np.where(empty, 1.0, end), 1e-300))
    share = -np.expm1(c * log_ratio)
    value = c * log_end + np.log(share)
    slope = log_end - log_ratio * (1.0 - share) / share
    return np.where(empty, -200.0, value), np.where(empty, 0.0, slope)
