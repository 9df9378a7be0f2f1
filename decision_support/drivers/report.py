"""What a run's pooled fit found about the network's drivers, in words and rows."""

import math
from collections.abc import Collection
from dataclasses import dataclass, field, replace

from django.db.models import F
from django.db.models.functions import Mod
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from decision_support.assessment.appraisal import lives_in
from decision_support.assessment.fits import stored_fits
from decision_support.assessment.models import Run
from network.common.figures import number, rounded, trimmed
from network.pipes.models import DiagnosticMethod, Laying, TreatmentKind
from reliability.history import History
from reliability.pooled import PooledFit, SurveyWeight, TreatmentEffect
from reliability.pooled.evidence.attributes import Attribute
from reliability.pooled.evidence.effects import Effect
from reliability.pooled.evidence.learning import MOST_EARLIER
from reliability.pooled.evidence.surveys import REPORTED, WALL_LOSS
from reliability.pooled.kinds import kind_terms

SAMPLE = 300  # sections over which the model's own terms are averaged
MOST_CLASSES = 8
SLIGHT = 1.03
SCALE = 8.0  # the bars run from a factor of 1/SCALE to SCALE
TERMS = {
    "age": gettext_lazy("Age"),
    "diameter": gettext_lazy("Diameter"),
    "laying": gettext_lazy("Laying"),
    "material": gettext_lazy("Material"),
}


@dataclass(frozen=True)
class Row:
    label: str
    effect: Effect
    lives: int | None = None
    damages: int | None = None

    @property
    def certain(self) -> bool:
        """That it differs from the average by enough to matter."""
        return max(self.effect.low, 1 / self.effect.high) > SLIGHT

    @property
    def bar(self) -> list[str]:
        """Where the interval's ends and the factor lie, in per cent of the bar."""
        places = (math.log(each, SCALE) for each in (self.effect.low, self.effect.factor, self.effect.high))
        return [f"{50 + 47 * max(-1, min(1, place)):.1f}%" for place in places]


@dataclass(frozen=True)
class Driver:
    name: str
    strength: float
    rows: list[Row] = field(default_factory=list)
    hidden: int = 0  # classes that are not shown
    heading: str = ""  # of an attribute, which can be switched off
    too_good: bool = False
    note: str = ""

    @property
    def spread(self) -> float:
        """The factor by which it typically moves a pipe from the average."""
        return math.exp(self.strength)


@dataclass(frozen=True)
class Report:
    drivers: list[Driver]  # the strongest first
    idle: list[Driver]  # the sources that explain nothing
    surveys: list[tuple[str, SurveyWeight, bool]]  # and whether it counts anomalies
    treatments: list[tuple[str, TreatmentEffect]]
    has_attributes: bool
    prior_based: bool
    survey_prior: SurveyWeight = field(default_factory=lambda: SurveyWeight.prior(""))
    treatment_prior: TreatmentEffect = field(default_factory=TreatmentEffect)

    @property
    def decision(self) -> str:
        names = ", ".join(
            f"“{each.name}”" if each.heading else each.name.lower() for each in self.drivers[:3]
        )
        if not names:
            return _("Nothing that is recorded sets this network's pipes apart, but their own damages.")
        return _("Damages in this network depend most on: %(names)s.") % {"names": names}

    @property
    def idle_columns(self) -> str:
        return ", ".join(f"“{each.name}”" for each in self.idle if each.heading)

    @property
    def suspects(self) -> list[Driver]:
        return [each for each in self.drivers if each.too_good]


def report_of(run: Run, off: Collection[str]) -> Report | None:
    """None where the run had no damage to learn from. An attribute in ``off`` is gone before the refit is."""
    fits = stored_fits(run)
    if fits is None:
        return None
    evidence = fits.pooled.evidence
    found = [_attribute(heading, each) for heading, each in evidence.attributes.items() if heading not in off]
    if earlier := evidence.earlier_pipe:
        rows = [
            replace(row, label=f"{row.label}+") if row.label == str(MOST_EARLIER) else row
            for row in _classes(earlier)[0]
        ]
        found.append(Driver(_("Damages of the earlier pipe"), earlier.strength, rows))
    if near := evidence.neighbours:
        note = _("Pipes within about %(metres)s m of each other share their luck.") % {
            "metres": number(near.square)
        }
        idle = _("They did not help to forecast later years.")
        found.append(Driver(_("Neighbours' damages"), near.strength, note=note if near.strength else idle))
    explaining = [*_own_terms(fits.pooled, _sample(run)), *(each for each in found if each.strength)]
    return Report(
        sorted(explaining, key=lambda each: -each.strength),
        [each for each in found if not each.strength],
        [(_measure(name), weight, name != WALL_LOSS) for name, weight in evidence.surveys.items()],
        [(str(TreatmentKind(kind).label), effect) for kind, effect in evidence.treatments.items()],
        bool(evidence.attributes or off),
        fits.pooled.prior_based,
    )


def _sample(run: Run) -> History:
    """Evenly down the run's ranking."""
    results = run.results.alias(turn=Mod(F("rank"), max(1, run.sections // SAMPLE)))
    return lives_in(run, list(results.filter(turn=0).values_list("section_id", flat=True))).history


def _own_terms(fit: PooledFit, sample: History) -> list[Driver]:
    def label(name: str, value: str | float) -> str:
        if isinstance(value, str):
            return (str(Laying(value).label) if value and name == "laying" else value) or _("not given")
        return (_("age %(value)s") if name == "age" else _("%(value)s mm")) % {"value": number(value)}

    drivers = []
    for name, term in kind_terms(fit, sample).items():
        rows = [Row(label(name, value), effect) for value, effect in term.effects.items()]
        drivers.append(
            Driver(str(TERMS[name]), term.strength, *_shown(rows, by_factor=name in ("laying", "material")))
        )
    return drivers


def _attribute(heading: str, attribute: Attribute) -> Driver:
    return Driver(
        heading, attribute.strength, *_classes(attribute), heading=heading, too_good=attribute.too_good
    )


def _classes(attribute: Attribute) -> tuple[list[Row], int]:
    column = attribute.column
    ranges = [" – ".join(dict.fromkeys(_value(end) for end in ends)) for ends in column.ranges]
    labels = [*column.words, *ranges, _("all others"), _("not given")]
    classes = zip(labels, attribute.effects, attribute.lives, attribute.damages, strict=True)
    return _shown([Row(*each) for each in classes if each[2]], by_factor=bool(column.words))


def _value(value: float) -> str:
    return rounded(value, 2) if 0 < abs(value) < 0.1 else trimmed(value)


def _shown(rows: list[Row], *, by_factor: bool) -> tuple[list[Row], int]:
    """Those that most surely differ from the average, and how many others there are."""
    surest = sorted(rows, key=lambda row: -max(row.effect.low, 1 / row.effect.high))[:MOST_CLASSES]
    kept = [row for row in rows if row in surest]
    return sorted(kept, key=lambda row: -row.effect.factor) if by_factor else kept, len(rows) - len(kept)


def _measure(name: str) -> str:
    if name == WALL_LOSS:
        return _("Wall loss")
    method = DiagnosticMethod(name.removesuffix(REPORTED)).label
    text = (
        _("%(method)s: unconfirmed anomalies")
        if name.endswith(REPORTED)
        else _("%(method)s: confirmed anomalies")
    )
    return text % {"method": method}
