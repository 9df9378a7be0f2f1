"""What drives a section's estimate, in words."""

import math
from dataclasses import dataclass

from django.utils.translation import gettext as _

from decision_support.assessment.appraisal import Appraisal
from decision_support.assessment.models import Basis, Step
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


def pooled_drivers(appraisal: Appraisal) -> list[Driver]:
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
    drivers = [
        Driver(_("Its own record"), found.record.item(), record),
        Driver(_("Its age"), found.age.item(), age),
        Driver(_("Its kind of pipe"), found.kind.item(), _("Its laying, material, diameter and length.")),
        Driver(
            _("Pipes laid with it"), found.peers.item(), _("How like pipes of the same years have fared.")
        ),
    ]
    return sorted(drivers, key=lambda driver: -driver.strength)


def published_reasons(appraisal: Appraisal) -> list[str]:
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
    return [reason % values for reason in reasons]
