"""The parts of each kind of study, and the steps from a source to a report."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from django.utils.translation import gettext_lazy as _

from decision_support.studies import settings_forms
from decision_support.studies.analyses import competing_risks, life_cycle, lifetimes
from decision_support.studies.analyses.results import Result, Settings
from decision_support.studies.inputs import FORMAT, Inputs, worded
from decision_support.studies.models import Kind
from decision_support.studies.reports import competing_risks as competing_risks_report
from decision_support.studies.reports import life_cycle as life_cycle_report
from decision_support.studies.reports import lifetimes as lifetimes_report
from decision_support.studies.reports.report import Report
from decision_support.studies.sources import durations, mileage, records
from decision_support.studies.sources.files import DataFile, FileSelection
from network.common.generics import StrOrPromise
from network.pipes.models import Network


@dataclass(frozen=True)
class StudyKind:
    kind: Kind
    question: StrOrPromise
    file_help: StrOrPromise
    settings_form: type[settings_forms.ValuesForm]
    from_files: Callable[[Sequence[DataFile], FileSelection], Inputs]
    from_records: Callable[[Network, dict[str, Any]], Inputs]
    analysis: Callable[[Inputs, Settings], Result]
    wording: Callable[[Result], Report]

    def analyse(self, inputs: Inputs, settings: Settings) -> Result:
        """Raises ``ValidationError`` for a setting that these inputs rule out, or ``StudyRefused``."""
        about = {"version": FORMAT, "kind": self.kind.value, "unit": inputs.unit, "settings": settings}
        return about | self.analysis(inputs, settings) | {"notes": inputs.notes}

    def report(self, result: Result) -> Report:
        report = self.wording(result)
        report.cautions += worded(result["notes"], cautions=True)
        report.notes = worded(result["notes"], cautions=False)
        return report


KINDS: dict[str, StudyKind] = {
    parts.kind.value: parts
    for parts in (
        StudyKind(
            Kind.COMPETING_RISKS,
            _("Which cause will the next failure have?"),
            _(
                "Tables with the columns “age” and “cause”; leave the cause empty for a unit that "
                "has not failed. "
                "Or PHMSA’s gas transmission incident workbooks, as published."
            ),
            settings_forms.CompetingRisksSettings,
            durations.causes_from_files,
            records.causes_from_records,
            competing_risks.analyse,
            competing_risks_report.report,
        ),
        StudyKind(
            Kind.LIFE_CYCLE,
            _("At what age does wear-out set in, and how likely is a pipe to last?"),
            _(
                "PHMSA’s gas transmission incident workbooks, or tables of failures with the columns "
                "“year” and “installed”."
            ),
            settings_forms.LifeCycleSettings,
            mileage.hazard_from_files,
            records.hazard_from_records,
            life_cycle.analyse,
            life_cycle_report.report,
        ),
        StudyKind(
            Kind.LIFETIMES,
            _("How long do these parts last, and when should they be replaced?"),
            _(
                "Tables with the column “time”, and optionally “event” (1 failed, 0 still working), "
                "“entry” (the age at which observation began), “after” (the last age seen working, for a "
                "failure found at an inspection), “count” and “cause”."
            ),
            settings_forms.LifetimesSettings,
            durations.lifetimes_from_files,
            records.lifetimes_from_records,
            lifetimes.analyse,
            lifetimes_report.report,
        ),
    )
}
