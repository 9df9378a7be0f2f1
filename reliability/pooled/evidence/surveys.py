"""Surveys as more evidence of a section's z.

The anomalies found are taken as Poisson with mean ``ρ·z·e``, where e is the damages expected that year at
``z = 1``. The posterior of z gains ``w·found`` in its shape and ``w·ρ·e`` in its rate. Each measure has its
own ρ and w: a method's confirmed anomalies, its reported ones where none was dug up, and wall loss.
"""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np
from scipy import optimize

from reliability.arrays import Floats, Ints, Labels, so_far
from reliability.history import LAYING_YEARS, History
from reliability.pooled.design import pace_nodes
from reliability.pooled.evidence.tally import Tally, middle_and_bounds
from reliability.pooled.exposure import Findings, Record, growth
from reliability.pooled.model import FEW_NODES, Model

WALL_LOSS, REPORTED = "wall_loss", "_reported"
WEIGHTS = np.array([0.0, 0.05, 0.1, 0.2, 0.35, 0.5, 0.75, 1.0])
_LOG_PRIOR = np.log([0.45, 0.1, 0.1, 0.1, 0.08, 0.07, 0.05, 0.05])
PRIOR_FINDS, USUAL_FINDS, FINDS_DEVIATION = {"pressure_test": 0.5, "in_line": 4.0}, 2.0, 0.8

# Findings may only echo the earlier damages. So their agreement counts as odds of at most this, and
# later damages, once there are some, decide. Findings that do not even agree are no echo.
ECHO_ODDS, UNRELATED_ODDS = 20.0, 1000.0
MOST_TESTED = 10_000  # findings of a measure that its weight is tried on

# At full weight a wall loss counts as so many damages, and one deviation above the usual as so much in ln z.
WALL_DAMAGES, WALL_DEVIATION = 4.0, 0.8


@dataclass(frozen=True)
class SurveyWeight:
    """How far one measure is believed, from 0 to 1, with an 80% interval."""

    weight: float
    low: float
    high: float
    finds: float  # ρ: anomalies found for each damage a year
    surveys: int = 0

    @classmethod
    def prior(cls, measure: str) -> "SurveyWeight":
        return cls(*middle_and_bounds(WEIGHTS, _LOG_PRIOR), PRIOR_FINDS.get(measure, USUAL_FINDS))


@dataclass(frozen=True)
class UsualWallLoss:
    """``ln(loss + 5)``, in per cent, as a line in the log of a pipe's expected damages a kilometre-year."""

    level: float = float(np.log(30.0))
    slope: float = 0.2
    deviation: float = 0.5

    def fitted(self, loss: Floats, log_rate: Floats) -> "UsualWallLoss":
        """To these surveys, with the present line counting as three more."""
        rows = np.column_stack([np.ones(len(loss)), log_rate])
        misfit = self._misfit(loss, log_rate)
        level, slope = np.linalg.solve(rows.T @ rows + np.diag([3.0, 12.0]), misfit @ rows).tolist()
        variance = (((misfit - rows @ [level, slope]) ** 2).sum() + 3 * self.deviation**2) / (len(loss) + 3)
        return UsualWallLoss(self.level + level, self.slope + slope, float(np.sqrt(variance)))

    def relative(self, loss: Floats, log_rate: Floats) -> Floats:
        """The z that each loss stands for; 1 on average."""
        score = np.clip(self._misfit(loss, log_rate) / self.deviation, -3.0, 3.0)
        return np.exp(WALL_DEVIATION * score - WALL_DEVIATION**2 / 2)

    def _misfit(self, loss: Floats, log_rate: Floats) -> Floats:
        return np.log(loss + 5.0) - self.level - self.slope * log_rate


@dataclass(frozen=True)
class Readings:
    """One entry for each measure that a survey took, by section and the earliest first."""

    section: Ints
    age: Ints
    measure: Labels
    value: Floats
    expected: Floats  # e; the values of c by readings
    old_share: Floats  # what inserts and treatments had left of the damages by then
    length: Floats

    @classmethod
    def of(cls, model: Model, history: History, record: Record, factor: Floats) -> "Readings":
        surveys, sections = history.surveys, history.sections
        nothing = np.full(len(surveys.year), np.nan)
        reported = np.where(
            np.isnan(surveys.found), nothing if surveys.reported is None else surveys.reported, np.nan
        )
        value = np.concatenate(
            [surveys.found, reported, nothing if surveys.wall_loss is None else surveys.wall_loss]
        )
        measure = np.concatenate(
            [surveys.method, np.char.add(surveys.method, REPORTED), np.full(len(nothing), WALL_LOSS)]
        )
        section, year = np.tile(surveys.section, 3), np.tile(surveys.year, 3)
        rows = np.flatnonzero(np.isfinite(value))
        rows = rows[np.lexsort((year[rows], section[rows]))]
        section = section[rows]
        age = np.maximum(year[rows] - sections.commissioned[section], 1)

        group, (c, tilt) = model.design.group(sections)[section], model.paces(FEW_NODES)
        left = record.changes.left_at(section, age)
        level = (factor * model.level(sections))[section] * left
        expected = level * tilt[group].T * growth(age - 1.0, age.astype(np.float64), c[group].T)
        return cls(section, age, measure[rows], value[rows], expected, left, sections.length[section])

    @property
    def mean(self) -> Floats:
        return pace_nodes(FEW_NODES)[1] @ self.expected

    @property
    def log_rate(self) -> Floats:
        """A wall that has thinned stays thin, whatever has been done for it since."""
        return np.log(np.clip(1000.0 * self.mean / self.old_share / self.length, 1e-3, 1e3))

    def counted(self, wall: UsualWallLoss) -> tuple[Floats, Floats]:
        """What each reading counts as found, and how many times its e it should find at ρ = 1."""
        is_wall = self.measure == WALL_LOSS
        relative = wall.relative(np.where(is_wall, self.value, 0.0), self.log_rate)
        return np.where(is_wall, WALL_DAMAGES * relative, self.value), np.where(
            is_wall, WALL_DAMAGES / self.mean, 1.0
        )

    def findings(self, weights: Mapping[str, SurveyWeight], wall: UsualWallLoss) -> Findings:
        measures, which = np.unique(self.measure, return_inverse=True)
        learnt = [weights.get(name) or SurveyWeight.prior(name) for name in measures.tolist()]
        weight = np.array([each.weight for each in learnt])[which]
        finds = np.where(self.measure == WALL_LOSS, 1.0, np.array([each.finds for each in learnt])[which])
        found, reach = self.counted(wall)
        return Findings(self.section, self.age, weight * found, weight * finds * reach * self.old_share)


def fit_surveys(
    model: Model, lives: History, record: Record, factor: Floats
) -> tuple[dict[str, SurveyWeight], UsualWallLoss]:
    """A measure's weight is the mean of its posterior, so it moves smoothly as records are added."""
    readings = Readings.of(model, lives, record, factor)
    settled, is_wall = readings.age > LAYING_YEARS, readings.measure == WALL_LOSS
    wall = UsualWallLoss().fitted(readings.value[settled & is_wall], readings.log_rate[settled & is_wall])
    found, reach = readings.counted(wall)
    found, expected = found * settled, readings.expected * reach * settled

    # Each reading is tested on the damages from the next year to its section's next survey.
    section, age = readings.section, readings.age.astype(np.float64)
    next_age = np.where(section == np.roll(section, -1), np.roll(age, -1), np.inf)
    next_age[-1:] = np.inf
    sections, own = lives.sections.take(section), record.take(section)
    at, by_next = (Tally.of(model, sections, own.until(end), factor[section]) for end in (age, next_age))

    measures = np.unique(readings.measure[settled]).tolist()
    masks = {name: settled & (readings.measure == name) for name in measures}
    finds, echoes = {}, {}
    for name, mask in masks.items():
        rows = _some(np.flatnonzero(mask))
        finds[name], echoes[name] = _against_earlier(name, found[rows], expected[:, rows], at.take(rows))

    log_e = np.log(np.maximum(readings.expected, 1e-300))
    sums = {
        name: so_far((np.vstack([found, finds[name] * expected, found * log_e]) * mask).T, section).T
        for name, mask in masks.items()
    }
    watched = (by_next.expected > at.expected).any(axis=0)
    weights = {name: SurveyWeight.prior(name) for name in measures}
    for name in measures * (2 if len(measures) > 1 else 1):
        rows = _some(np.flatnonzero(watched & (so_far(masks[name].astype(float), section) > 0)))
        others = sum(weights[other].weight * sums[other][:, rows] for other in measures if other != name)
        earlier, later, part = at.take(rows), by_next.take(rows), sums[name][:, rows]
        fits = [_fit_with(later, others + w * part) - _fit_with(earlier, others + w * part) for w in WEIGHTS]
        weight = middle_and_bounds(WEIGHTS, _LOG_PRIOR + echoes[name] + fits)
        weights[name] = SurveyWeight(*weight, finds[name], int(masks[name].sum()))
    return weights, wall


def _some(rows: Ints) -> Ints:
    return rows[np.linspace(0, len(rows) - 1, min(len(rows), MOST_TESTED)).round().astype(np.int64)]


def _fit_with(tally: Tally, sums: Floats) -> float:
    """The log likelihood with surveys: their findings, then what was expected and their pull, by c."""
    expected, pull = np.split(sums[1:], 2)
    return replace(
        tally, count=tally.count + sums[0], expected=tally.expected + expected, timing=tally.timing + pull
    ).log_likelihood()


def _against_earlier(measure: str, found: Floats, expected: Floats, earlier: Tally) -> tuple[float, Floats]:
    """ρ, and the log odds of each weight, from how the findings go with the damages before them."""
    shape, z = earlier.k + earlier.count, (earlier.k + earlier.count) / (earlier.k + earlier.expected)
    own = (earlier.weights() * z * expected).sum(axis=0)
    usual = pace_nodes(FEW_NODES)[1] @ expected

    def fit(mean: Floats) -> float:
        return float((found * np.log(mean) - (shape + found) * np.log(shape + mean)).sum())

    prior = np.log(SurveyWeight.prior(measure).finds)
    finds = 1.0
    if measure != WALL_LOSS:
        best = optimize.minimize_scalar(
            lambda x: 0.5 * ((x - prior) / FINDS_DEVIATION) ** 2 - fit(np.exp(x) * own),
            bounds=(prior - 9, prior + 9),
        )
        finds = float(np.exp(best.x))
    fits = np.array([fit(finds * (w * own + (1.0 - w) * usual * own.sum() / usual.sum())) for w in WEIGHTS])
    fits -= fits[0]
    agreement = fits * min(1.0, np.log(ECHO_ODDS) / max(fits.max(), 1e-9))
    return finds, np.where(fits > 0, agreement, np.maximum(fits, -np.log(UNRELATED_ODDS)))
