"""What drives a section's estimate, in words."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field

from django.utils.translation import gettext as _

from decision_support.assessment.appraisal import Appraisal
from decision_support.assessment.models import Basis, Method, Step
from network.common.figures import number, percent, rounded, trimmed
from network.pipes.models import Section, TreatmentKind

NEGLIGIBLE = 1.1  # a factor between this and its inverse is worded as no effect
UNSEEN = 0.02  # in logarithms; a weaker factor is not listed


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


def explanation(appraisal: Appraisal, section: Section) -> Explanation | None:
    """In the terms of the appraisal's own method, where it has any."""
    explain = _EXPLAINED.get(appraisal.method)
    return explain(appraisal, section) if explain else None


def _by_factors(appraisal: Appraisal, section: Section) -> Explanation:
    text = _(
        "Damages expected in a year: %(expected)s, against %(average)s for this length of the network's "
        "average pipe. The difference comes from:"
    ) % {
        "expected": rounded(appraisal.expected_damages().item(), 2),
        "average": rounded(appraisal.pooled.drivers.average.item(), 2),
    }
    drivers = _drivers(appraisal) + _other_evidence(appraisal, section)
    return Explanation(text, sorted(drivers, key=lambda driver: -driver.strength))


def _drivers(appraisal: Appraisal) -> list[Driver]:
    """The factors that lead from the network's average pipe to this one."""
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
    return [
        Driver(_("Its own record"), found.record.item(), record),
        Driver(_("Its age"), found.age.item(), age),
        Driver(_("Its kind of pipe"), found.kind.item(), _("Its laying, material, diameter and length.")),
        Driver(
            _("Pipes laid with it"), found.peers.item(), _("How like pipes of the same years have fared.")
        ),
    ]


def _other_evidence(appraisal: Appraisal, section: Section) -> list[Driver]:
    """Only the sources that have something to say of this section."""
    estimate, values = appraisal.pooled, attributes_shown(section)
    found = estimate.drivers
    kinds = sorted({str(TreatmentKind(kind).label) for kind in appraisal.history.treatments.kind.tolist()})
    renewed = _("They renewed %(share)s of its length.") % {"share": percent(estimate.renewed_share.item())}
    drivers = [
        *(
            Driver(heading, factor.item(), values.get(heading, _("Not on record for this section.")))
            for heading, factor in estimate.attribute_factors.items()
        ),
        Driver(_("Its surveys"), found.surveys.item(), _("What they found, against what was expected.")),
        Driver(_("Its treatments"), found.treatments.item(), ", ".join(kinds) + "."),
        Driver(_("Its inserts"), found.inserts.item(), renewed),
        Driver(_("The earlier pipe"), found.earlier_pipe.item(), _("How the pipe before it fared here.")),
        Driver(_("Its neighbours"), found.neighbours.item(), _("How the pipes around it have fared.")),
    ]
    return [driver for driver in drivers if driver.strength > UNSEEN]


def attributes_shown(section: Section) -> dict[str, str]:
    """A whole number is not grouped, because it may be a year or a code."""
    return {
        heading: trimmed(value, 4) if isinstance(value, float) else str(value)
        for heading, value in section.attributes.items()
    }


def _by_steps(appraisal: Appraisal, section: Section) -> Explanation:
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


_EXPLAINED: dict[str, Callable[[Appraisal, Section], Explanation]] = {
    Method.POOLED: _by_factors,
    Method.PUBLISHED: _by_steps,
}
