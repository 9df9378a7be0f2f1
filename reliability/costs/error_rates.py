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
    false_alarm_by_kind: tuple[float, float] | None = None  # ruptures, pinholes; where the records tell

    def applied_to(self, option: DiagnosticOption) -> DiagnosticOption:
        rupture, pinhole = self.false_alarm_by_kind or (self.false_alarm, self.false_alarm)
        return replace(
            option,
            miss_rupture=self.miss_rupture,
            miss_pinhole=self.miss_pinhole,
            false_alarm_rupture=rupture,
            false_alarm_pinhole=pinhole,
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
    survey = _survey_before(damages, surveys.section[over], surveys.time[over], period)
    missed = damages.in_heating_season & (survey >= 0)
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
    rate = false_alarms / present
    by_kind = _false_alarms_by_kind(surveys.reported[over], surveys.confirmed[over], survey, damages, rate)
    return ErrorRates(miss(DamageKind.RUPTURE), miss(DamageKind.PINHOLE), rate, present, by_kind)


def _false_alarms_by_kind(
    reported: Ints, confirmed: Ints, survey: Ints, damages: DatedDamages, overall: float
) -> tuple[float, float] | None:
    """None unless the log gives the kind of enough ruptures and enough pinholes after the surveys.

    A false alarm has no kind, but the damages present at its survey have: they are split as those logged
    after it. A survey's false alarms are taken as Poisson, with a rate for each kind of damage present.
    """

    def per_survey(chosen: Flags) -> Floats:
        return np.bincount(survey[chosen & (survey >= 0)], minlength=len(reported)).astype(np.float64)

    logged = np.stack([per_survey(damages.kind == kind) for kind in (DamageKind.RUPTURE, DamageKind.PINHOLE)])
    size = confirmed + per_survey(damages.in_heating_season)
    telling = (logged.sum(axis=0) > 0) & (size > 0)
    logged, false = logged[:, telling], np.maximum(reported - confirmed, 0)[telling]
    if logged.sum(axis=1).min() < ENOUGH_DAMAGES or not false.any():
        return None
    present = logged / logged.sum(axis=0) * size[telling]
    rates = np.ones(2)
    for _ in range(200):  # share out each survey's false alarms by the rates, and take the rates from that
        rates *= present @ (false / np.maximum(rates @ present, 1e-300)) / present.sum(axis=1)
    # The surveys that tell no kind count too, through the overall rate.
    rupture, pinhole = (rates * overall * present.sum() / false.sum()).tolist()
    return rupture, pinhole


def _enough(missed: float, present: float) -> bool:
    return missed >= ENOUGH_MISSES and present >= ENOUGH_DAMAGES


def _survey_before(damages: DatedDamages, section: Ints, time: Floats, period: float) -> Ints:
    """The position of the latest survey of each damage's section, or -1 if none was within ``period``."""
    if not len(section):
        return np.full(len(damages.time), -1)
    # Complex numbers sort by their real part and then their imaginary one: by section, then time.
    keys = section + 1j * time
    order = np.argsort(keys)
    # A damage that was mended on the day of a survey is one of its findings; one in winter is not its miss.
    moment = np.where(damages.in_heating_season, damages.time, np.nextafter(damages.time, np.inf))
    before = np.searchsorted(keys[order], damages.section + 1j * moment) - 1
    latest = order[before]
    within = (before >= 0) & (section[latest] == damages.section) & (damages.time - time[latest] <= period)
    return np.where(within, latest, -1)
