"""Asking a worker to tune a version."""

from typing import Any

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from decision_support.equipment.definitions import model_from
from decision_support.equipment.jobs import tuning_job
from decision_support.equipment.models import ModelVersion
from decision_support.equipment.references import MOST_ROWS, StoredReferences, references_from
from network.history.models import Source
from network.jobs.models import Job
from network.jobs.running import start_job
from reliability.fuzzy.tuning import FEWEST_REFERENCES, TooFewReferences, hold_out


def start_tuning(base: ModelVersion, references: StoredReferences, user: Any, source: Source) -> Job:
    """Raises ``ValidationError`` at once for what the job would have to refuse."""
    if len(references["rows"]) > MOST_ROWS:
        message = _("Tuning takes at most %(most)s rows, and there are %(found)s.")
        raise ValidationError(message % {"most": MOST_ROWS, "found": len(references["rows"])})
    try:
        hold_out(references_from(references))
    except TooFewReferences as few:
        message = _("Tuning needs at least %(needed)s different pairs of wears, and there are %(found)s.")
        raise ValidationError(message % {"needed": FEWEST_REFERENCES, "found": few.found}) from None
    if not model_from(base.definition).weights.any():
        raise ValidationError(_("Every rule of this version is turned off, so there is nothing to tune."))
    params = {"type": base.type_id, "number": base.number, "references": references, "source": source.value}
    return start_job(tuning_job, params, user)
