"""The priced treatments that a section could still get, beside replacing it."""

from dataclasses import dataclass

from decision_support.assessment.appraisal import Appraisal
from decision_support.card.verdict import year_of
from network.pipes.models import Laying, TreatmentKind
from reliability.pooled import TreatmentEffect

_OF_BURIED_PIPE = (TreatmentKind.CATHODIC, TreatmentKind.DRAINAGE)
_NOT_BURIED = (Laying.ABOVE_GROUND, Laying.INDOOR)


@dataclass(frozen=True)
class TreatmentRow:
    kind: TreatmentKind
    price: float
    saving: float  # net of the price, against replacing in the advised year
    year: int | None  # the advised year once it is treated
    effect: TreatmentEffect


def treatment_rows(appraisal: Appraisal) -> list[TreatmentRow]:
    """The one that saves most comes first."""
    unsuited = _OF_BURIED_PIPE if appraisal.history.sections.laying.item() in _NOT_BURIED else ()
    rows = [
        TreatmentRow(
            TreatmentKind(option.kind),
            option.price.item(),
            option.saving.item(),
            year_of(option.advice.year),
            appraisal.fits.pooled.treatment_effect(option.kind),
        )
        for option in appraisal.treatments
        if option.kind not in unsuited and not appraisal.pooled.treated(option.kind).item()
    ]
    return sorted(rows, key=lambda row: -row.saving)
