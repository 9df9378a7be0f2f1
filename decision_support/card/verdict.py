"""One method's answer for one section, as plain numbers and as a sentence."""

import math
from dataclasses import dataclass

from django.utils.translation import gettext as _

from decision_support.assessment.appraisal import Appraisal
from decision_support.assessment.models import Basis, Method
from network.common.figures import money
from network.pipes.models import DiagnosticMethod
from reliability.arrays import Floats


@dataclass(frozen=True)
class Verdict:
    """An age or a year is None where there is no wear-out within the horizon."""

    method: Method
    basis: Basis
    b: float
    c: float
    optimal_age: float | None
    replace_year: int | None
    earliest_year: int | None  # the 80% interval, which only the pooled method gives
    latest_year: int | None
    omega: float
    saving: float
    delay_cost: float  # of the first year past the optimal age
    cost: float
    expected_damages: float
    chance_1_year: float
    chance_5_years: float
    diagnostic: DiagnosticMethod

    @classmethod
    def of(cls, appraisal: Appraisal) -> "Verdict":
        def year(age: Floats) -> int | None:
            return int(appraisal.year_at(age).item()) if math.isfinite(age.item()) else None

        optimum, interval = appraisal.optimum, appraisal.interval
        best = optimum.age.item() if optimum.wears_out.item() else None
        alternative = min(optimum.yearly_cost.item(), appraisal.successor_optimum.yearly_cost.item())
        return cls(
            method=Method(appraisal.method),
            basis=_basis(appraisal),
            b=appraisal.curves.damages.b.item(),
            c=appraisal.curves.damages.c.item(),
            optimal_age=best,
            replace_year=year(optimum.age),
            earliest_year=year(interval.low) if interval else None,
            latest_year=year(interval.high) if interval else None,
            omega=appraisal.omega.item(),
            saving=appraisal.saving.item(),
            delay_cost=appraisal.life_costs.running(best, best + 1).item() - alternative if best else 0.0,
            cost=(appraisal.prices.replacement * appraisal.history.sections.length).item(),
            expected_damages=appraisal.expected_damages().item(),
            chance_1_year=appraisal.chance_within(1).item(),
            chance_5_years=appraisal.chance_within(5).item(),
            diagnostic=DiagnosticMethod(
                list(appraisal.assumptions.options)[appraisal.diagnostics.recommended.item()]
            ),
        )

    @property
    def overdue(self) -> bool:
        return self.omega < 1

    @property
    def likely_years(self) -> str:
        if self.earliest_year is None:
            return ""
        if self.latest_year is None:
            return _("%(year)s or later") % {"year": self.earliest_year}
        return "–".join(str(year) for year in sorted({self.earliest_year, self.latest_year}))


def _basis(appraisal: Appraisal) -> Basis:
    if appraisal.method == Method.PUBLISHED:
        return Basis(appraisal.published.basis.item())
    return Basis.PRIOR if appraisal.fits.pooled.prior_based else Basis.POOLED


def decision(verdict: Verdict, currency: str) -> tuple[str, str]:
    """What to do, and why."""
    values = {
        "year": verdict.replace_year,
        "likely": verdict.likely_years,
        "earliest": verdict.earliest_year,
        "saving": money(abs(verdict.saving), currency),
        "delay": money(verdict.delay_cost, currency),
    }
    wording = _overdue if verdict.overdue else _due_later if verdict.replace_year else _never_due
    action, *reasons = (sentence % values for sentence in wording(verdict))
    return action, " ".join(reasons)


def _overdue(verdict: Verdict) -> list[str]:
    when = _("The cheapest year was %(year)s.")
    if verdict.likely_years:
        when = _("The cheapest year was %(year)s, likely %(likely)s.")
    if verdict.saving > 0:
        loss = _("Keeping it another year costs about %(saving)s more than a new pipe would.")
        return [_("Replace it now."), when, loss]
    dearer = _("But a typical new pipe would still cost about %(saving)s a year more.")
    return [_("It is past its optimal age."), when, dearer]


def _due_later(verdict: Verdict) -> list[str]:
    action = (
        _("Replace in %(year)s, likely %(likely)s.") if verdict.likely_years else _("Replace in %(year)s.")
    )
    return [action, _("A year's delay after that would cost about %(delay)s."), *_saving_now(verdict)]


def _never_due(verdict: Verdict) -> list[str]:
    if verdict.saving > 0:
        cause = _("The cause is how often it fails, not its age: it shows no wear-out within 150 years.")
        return [_("Consider replacing it."), *_saving_now(verdict), cause]
    sentences = [_("Keep it in service."), _("It shows no wear-out within 150 years.")]
    if verdict.earliest_year:
        sentences.append(_("There is one chance in ten that it falls due by %(earliest)s."))
    return sentences


def _saving_now(verdict: Verdict) -> list[str]:
    cheaper = _("A typical new pipe would already be cheaper, by about %(saving)s a year.")
    return [cheaper] if verdict.saving > 0 else []
