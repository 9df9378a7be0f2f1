"""How often a diagnostic misses a damage or reports one that is not there, from a network's records.

With n damages present, n_d anomalies reported and n_dr of them confirmed,
``miss = (n − n_dr)/n`` and ``false_alarm = (n_d − n_dr)/n``. A damage that is found is mended in
summer; one that is missed breaks in the heating season.
"""

from dataclasses import dataclass, replace

import numpy as np

from reliability.arrays import Flags, Floats, Ints
from reliability.costs.prices import DiagnosticOption
from reliability.history import DamageKind

# A miss rate near 10% rests on about three misses at this count; with fewer, the price list's is safer.
ENOUGH_DAMAGES = 30
ENOUGH_MISSES = 3  # of one kind, or a lucky few years would make a method look infallible for it

# Shares of all damages above which one day of the year is taken to stand in for "some day that year".
ON_NEW_YEAR, ON_ANY_DAY = 1 / 3, 0.95
STAND_IN_YEARS = 3  # in fewer, it may be the real day of a pressure test


@dataclass(frozen=True)
class DatedDamages:
    section: Ints
    time: Floats  # years with a fraction, on the same scale as the surveys'
    kind: Ints  # DamageKind
    in_heating_season: Flags

    @property
    def tell_the_season(self) -> bool:
        """False for a log that knows only the years, and writes each as, say, 1 January."""
        day = (self.time % 1.0 * 365).astype(np.int64)
        commonest = int(np.bincount(day, minlength=1).argmax())
        for stand_in, share in (0, ON_NEW_YEAR), (commonest, ON_ANY_DAY):
            on_it = (day - stand_in + 2) % 365 <= 4  # leap years move a date by a day or so
            years = np.unique(np.rint(self.time[on_it] - stand_in / 365))
            if len(years) >= STAND_IN_YEARS and on_it.mean() > share:
                return False
        return True


@dataclass(frozen=True)
class Surveys:
    """The recorded surveys of one method."""

    section: Ints
    time: Floats
    reported: Ints
    confirmed: Ints


@dataclass(frozen=True)
class ErrorRates:
    miss_rupture: float
    miss_pinhole: float
    false_alarm: float
    damages: int  # how many damages the rates rest on

    def applied_to(self, option: DiagnosticOption) -> DiagnosticOption:
        return replace(
            option,
            miss_rupture=self.miss_rupture,
            miss_pinhole=self.miss_pinhole,
            false_alarm_rupture=self.false_alarm,
            false_alarm_pinhole=self.false_alarm,
        )


def pressure_test_rates(damages: DatedDamages) -> ErrorRates | None:
    """The share of damages that broke in the heating season, or None where there are too few."""
    if len(damages.kind) < ENOUGH_DAMAGES or not damages.tell_the_season:
        return None

    def miss(kind: DamageKind) -> float:
        winter = damages.in_heating_season[damages.kind == kind]
        return float((winter if _enough(winter.sum(), len(winter)) else damages.in_heating_season).mean())

    return ErrorRates(miss(DamageKind.RUPTURE), miss(DamageKind.PINHOLE), 0.0, len(damages.kind))


def survey_rates(surveys: Surveys, damages: DatedDamages, period: float, now: float) -> ErrorRates | None:
    """A survey method's rates, or None where there are too few damages to tell.

    A survey missed the heating-season damages of its section in the ``period`` after it. Surveys
    whose period still runs are left out: their misses are yet to show. Anomalies are recorded without
    a kind, so the confirmed ones are split as the network's damages are.
    """
    over = surveys.time + period <= now
    missed = damages.in_heating_season & _follows(damages, surveys.section[over], surveys.time[over], period)
    confirmed = int(surveys.confirmed[over].sum())
    present = confirmed + int(missed.sum())
    if present < ENOUGH_DAMAGES or not damages.tell_the_season:
        return None
    known = damages.kind != DamageKind.UNKNOWN

    def miss(kind: DamageKind) -> float:
        share = (damages.kind == kind).sum() / max(known.sum(), 1)
        of_kind = (missed & (damages.kind == kind)).sum() + share * (missed & ~known).sum()
        if not _enough(of_kind, of_kind + share * confirmed):
            return 1.0 - confirmed / present
        return float(of_kind / (of_kind + share * confirmed))

    false_alarms = max(int(surveys.reported[over].sum()) - confirmed, 0)
    return ErrorRates(miss(DamageKind.RUPTURE), miss(DamageKind.PINHOLE), false_alarms / present, present)


def _enough(missed: float, present: float) -> bool:
    return missed >= ENOUGH_MISSES and present >= ENOUGH_DAMAGES


def _follows(damages: DatedDamages, section: Ints, time: Floats, period: float) -> Flags:
    """Whether each damage came within ``period`` after the latest survey of its section."""
    if not len(section):
        return np.zeros(len(damages.time), dtype=bool)
    # Complex numbers sort by their real part and then their imaginary one: by section, then time.
    keys = np.sort(section + 1j * time)
    before = np.searchsorted(keys, damages.section + 1j * damages.time) - 1
    latest = keys[before]
    return (before >= 0) & (latest.real == damages.section) & (damages.time - latest.imag <= period)
