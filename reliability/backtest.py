"""Forecast the past: fit on the years up to a cut, and see which ranking finds the later damages."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from enum import StrEnum

import numpy as np

from reliability.arrays import Flags, Floats, Ints
from reliability.curves import Curves
from reliability.history import Damages, History
from reliability.points import series_points
from reliability.pooled import fit_pooled
from reliability.pooled.fit import FEW_DAMAGES
from reliability.published import fit_published

TOP_SHARE = 0.1


class Ranking(StrEnum):
    POOLED = "pooled"
    PUBLISHED = "published"
    OLDEST_FIRST = "oldest_first"
    PAST_DAMAGES = "past_damages"


class Obstacle(StrEnum):
    NO_TEST_YEARS = "no_test_years"  # the test does not end after the cut
    BEYOND_WINDOW = "beyond_window"  # it ends after the last complete year of records
    NO_SECTIONS = "no_sections"  # none was in service at the cut
    NO_EARLIER_DAMAGES = "no_earlier_damages"
    NO_LATER_DAMAGES = "no_later_damages"


class ImpossibleBacktest(ValueError):
    def __init__(self, reason: Obstacle) -> None:
        super().__init__(reason)
        self.reason = reason


@dataclass(frozen=True)
class Gain:
    """The share of later damages that lie in each share of the length, going down a ranking."""

    length: Floats
    caught: Floats

    @classmethod
    def of(cls, scores: tuple[Floats, ...], length: Floats, damages: Ints) -> "Gain":
        """Highest first, by the first score and then the next. The curve is straight across a tie."""
        # Sections that share a curve differ by rounding noise alone, which must not break their tie.
        keys = -np.log(np.maximum(scores, 1e-300)).round(8)
        order = np.lexsort(keys[::-1])
        last_of_tie = np.append((keys[:, order[1:]] != keys[:, order[:-1]]).any(axis=0), True)
        metres, caught = (np.append(0.0, np.cumsum(each[order])[last_of_tie]) for each in (length, damages))
        return cls(metres / metres[-1], caught / caught[-1])

    def at(self, share: Floats) -> Floats:
        return np.interp(share, self.length, self.caught)

    @property
    def top(self) -> float:
        return float(np.interp(TOP_SHARE, self.length, self.caught))

    @property
    def area(self) -> float:
        return float(np.trapezoid(self.caught, self.length))


@dataclass(frozen=True)
class Outcome:
    gain: Gain
    forecast: Floats | None  # damages in each test year; None for a ranking that forecasts nothing


@dataclass(frozen=True)
class Split:
    """What was known at the cut, and what then happened to the pipes that lay there."""

    known: History
    years: Ints
    watched: Floats  # years by sections: the share of the year in service and on record
    later: Damages

    @property
    def scored(self) -> Flags:
        return self.watched.sum(axis=0) > 0

    def gain(self, *scores: Floats) -> Gain:
        scored, length = self.scored, self.known.sections.length
        damages = np.bincount(self.later.section, minlength=len(length))
        return Gain.of(tuple(score[scored] for score in scores), length[scored], damages[scored])

    def outcome(self, yearly: Floats) -> Outcome:
        """Of a forecast, years by sections. The ranking does not know which pipes will be replaced."""
        return Outcome(self.gain(yearly.sum(axis=0) / self.known.sections.length), self.totals(yearly))

    def totals(self, yearly: Floats) -> Floats:
        return (yearly * self.watched).sum(axis=1)

    def yearly(self, curves: Curves) -> Floats:
        age = (self.years[:, None] - self.known.sections.commissioned).astype(np.float64)
        return curves.between(age - 1.0, age)


@dataclass(frozen=True)
class Backtest:
    years: Ints
    actual: Ints  # damages in each test year
    outcomes: dict[str, Outcome]  # by method, and by the simple rankings' names
    sections: int
    length: float
    earlier_damages: int
    prior_based: bool
    noise: float  # the standard error of a top share near one half


def split(history: History, train_to: int, test_to: int, retired: Floats | None = None) -> Split:
    """Cut a history in two.

    A pipe replaced after the cut, often for its damages, must not be missing from the fit because of
    something that had not happened yet. So the history should have every life: as ``history.ended``, or
    as rows with ``retired``, the year in which each was replaced (infinite while in service).
    """
    if test_to <= train_to:
        raise ImpossibleBacktest(Obstacle.NO_TEST_YEARS)
    if test_to > history.as_of:
        raise ImpossibleBacktest(Obstacle.BEYOND_WINDOW)
    lives = history.all_lives()
    until = np.full(len(lives.sections), np.inf)
    if history.ended is not None:
        until[len(history.sections) :] = np.inf if history.ended.until is None else history.ended.until
    if retired is not None:
        # A pipe is taken to have served half of the year in which it was replaced.
        until[: len(retired)] = retired - 0.5
    if lives.place is not None:
        # In an order that later replacements do not change, so that they cannot even round a sum.
        order = np.lexsort((until, lives.place))
        lives, until = lives.take(order), until[order]
    laid = lives.sections.commissioned <= train_to
    if not (laid & (until > train_to)).any():
        raise ImpossibleBacktest(Obstacle.NO_SECTIONS)
    present = np.flatnonzero(laid & (until > train_to))
    ended = replace(lives, until=until).take(np.flatnonzero(laid & (until <= train_to)))
    standing, until = replace(lives, until=None).take(present), until[present]
    known = replace(standing, ended=ended).known_at(train_to)

    years = np.arange(train_to + 1, test_to + 1)
    observed_from, damages = known.sections.observed_from, standing.damages
    watched = np.clip(until - years[:, None] + 1.0, 0.0, 1.0) * (years[:, None] >= observed_from)
    first, last = np.maximum(observed_from, train_to + 1), np.minimum(np.ceil(until), test_to)
    later = (damages.year >= first[damages.section]) & (damages.year <= last[damages.section])
    return Split(
        known, years, watched, Damages(damages.section[later], damages.year[later], damages.kind[later])
    )


def backtest(parts: Split, forecasts: Mapping[str, Curves] | None = None) -> Backtest:
    """Score each method's curves, and two simple rankings. All come from ``parts.known`` alone.

    ``forecasts`` are by the method's name; the default is this package's two methods.
    """
    known, length = parts.known, parts.known.sections.length
    lives = known.all_lives()
    earlier = int(series_points(lives).damages.amount.sum())
    if not earlier:
        raise ImpossibleBacktest(Obstacle.NO_EARLIER_DAMAGES)
    if not len(parts.later.section):
        raise ImpossibleBacktest(Obstacle.NO_LATER_DAMAGES)
    if forecasts is None:
        forecasts = {
            Ranking.POOLED: fit_pooled(known).estimate(known).curves,
            Ranking.PUBLISHED: fit_published(known).estimate(known).curves.damages,
        }

    past = series_points(known).damages.total(len(length))
    past_yearly = past / np.maximum(known.age - known.start_age, 1.0)
    outcomes: dict[str, Outcome] = {
        **{name: parts.outcome(parts.yearly(curves)) for name, curves in forecasts.items()},
        Ranking.OLDEST_FIRST: Outcome(parts.gain(known.age), None),
        Ranking.PAST_DAMAGES: Outcome(parts.gain(past / length, known.age), parts.totals(past_yearly)),
    }
    # Damages of one section are caught or missed together, so they are not independent draws.
    later = np.bincount(parts.later.section)
    return Backtest(
        years=parts.years,
        actual=np.bincount(parts.later.year - parts.years[0], minlength=len(parts.years)),
        outcomes=outcomes,
        sections=int(parts.scored.sum()),
        length=float(length[parts.scored].sum()),
        earlier_damages=earlier,
        prior_based=earlier < FEW_DAMAGES,
        noise=float(0.5 * np.linalg.norm(later) / later.sum()),
    )
