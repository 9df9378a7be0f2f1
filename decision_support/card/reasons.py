"""What drives a section's estimate, in words."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field

from django.utils.translation import gettext as _

from decision_support.assessment.appraisal import Appraisal
from decision_support.assessment.models import Basis, Method, Step
from network.common.figures import number, rounded

NEGLIGIBLE = 1.1  # a factor between this and its inverse is worded as no effect


@dataclass(frozen=True)
class Driver:
    name: str
    factor: float
    detail: str

    @property
    def strength(self) -> float:
        return abs(math.log(self.factor))

    @property
    def raises(self) -> bool:
        return self.factor >= NEGLIGIBLE

    @property
    def lowers(self) -> bool:
        return self.factor <= 1 / NEGLIGIBLE


@dataclass(frozen=True)
class Explanation:
    text: str
    drivers: list[Driver] = field(default_factory=list)
    warning: str = ""


def explanation(appraisal: Appraisal) -> Explanation | None:
    """In the terms of the appraisal's own method, where it has any."""
    explain = _EXPLAINED.get(appraisal.method)
    return explain(appraisal) if explain else None


def _by_factors(appraisal: Appraisal) -> Explanation:
    text = _(
        "Damages expected in a year: %(expected)s, against %(average)s for this length of the network's "
        "average pipe. The difference comes from:"
    ) % {
        "expected": rounded(appraisal.expected_damages().item(), 2),
        "average": rounded(appraisal.pooled.drivers.average.item(), 2),
    }
    return Explanation(text, _drivers(appraisal))


def _drivers(appraisal: Appraisal) -> list[Driver]:
    """The factors that lead from the network's average pipe to this one, the strongest first."""
    found = appraisal.pooled.drivers
    record = _("Damages on record: %(seen)s, where such a pipe would have had %(expected)s.") % {
        "seen": number(found.damages_seen.item()),
        "expected": rounded(found.damages_expected.item(), 2),
    }
    age = _("Age %(age)s, against the network's mean of %(mean)s.") % {
        "age": number(appraisal.history.age.item()),
        "mean": number(appraisal.fits.pooled.typical.age),
    }
    if appraisal.history.age.item() > appraisal.fits.pooled.typical.age and found.age.item() < 1:
        age += " " + _("In these records, pipes of its kind do not fail more often with age.")
    drivers = [
        Driver(_("Its own record"), found.record.item(), record),
        Driver(_("Its age"), found.age.item(), age),
        Driver(_("Its kind of pipe"), found.kind.item(), _("Its laying, material, diameter and length.")),
        Driver(
            _("Pipes laid with it"), found.peers.item(), _("How like pipes of the same years have fared.")
        ),
    ]
    return sorted(drivers, key=lambda driver: -driver.strength)


def _by_steps(appraisal: Appraisal) -> Explanation:
    """Where the published method found the curve, and why there."""
    estimate, fit = appraisal.published, appraisal.fits.published
    (group,) = fit.grouping(appraisal.history.sections).groups
    average, step = fit.averages.published(group), Step(estimate.step.item())
    values = {
        "points": estimate.points.item(),
        "needed": fit.settings.own_points,
        "similar": number(estimate.similar_donors.item()),
        "pool": step.label,
        "sections": number(average.sections),
        "damages": number(average.damages),
    }
    reasons = [_("Years with a damage: %(points)s; a curve of its own takes %(needed)s.")]
    if step == Step.OWN:
        reasons.append(_("So the curve is fitted to its own damages alone."))
    elif step == Step.SIMILAR:
        reasons.append(
            _(
                "Its record is completed from similar sections (%(similar)s found). "
                "The optimal age may be off by up to 30%%."
            )
        )
    else:
        if estimate.basis.item() == Basis.SIMILAR:
            reasons.append(_("No well-recorded section is similar to it."))
        reasons.append(_("The curve is an average: %(pool)s (sections: %(sections)s, damages: %(damages)s)."))
        if average.lowered:
            reasons.append(_("It was lowered, because the section's own group has had far fewer damages."))
    if estimate.anomalous.item():
        reasons.append(
            _("Inserts relaid unusually much of it in one year, so it is not a donor for other sections.")
        )
    late = _(
        "The records begin at age %(age)s. The published method counts damages from zero there, and so "
        "overstates how fast this section ages. The pooled method allows for the missing years."
    ) % {"age": number(appraisal.history.start_age.item())}
    text = " ".join(reason % values for reason in reasons)
    return Explanation(text, warning=late if estimate.late_start.item() else "")


_EXPLAINED: dict[str, Callable[[Appraisal], Explanation]] = {
    Method.POOLED: _by_factors,
    Method.PUBLISHED: _by_steps,
}
