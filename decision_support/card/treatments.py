"""The priced treatments that a section could still get, beside replacing it."""

from dataclasses import dataclass

from decision_support.assessment.appraisal import Appraisal
from decision_support.card.verdict import year_of
from network.pipes.models import TreatmentKind
from reliability.pooled import TreatmentEffect


@dataclass(frozen=True)
class TreatmentRow:
    kind: TreatmentKind
    price: float
    saving: float  # net of the price, against replacing in the advised year
    year: int | None  # the advised year once it is treated
    effect: TreatmentEffect


def treatment_rows(appraisal: Appraisal) -> list[TreatmentRow]:
    """The one that saves most comes first."""
    rows = [
        TreatmentRow(
            TreatmentKind(option.kind),
            option.price.item(),
            option.saving.item(),
            year_of(option.advice.year),
            appraisal.fits.pooled.treatment_effect(option.kind),
        )
        for option in appraisal.treatments
        if not appraisal.pooled.treated(option.kind).item()
    ]
    return sorted(rows, key=lambda row: -row.saving)
