"""Tuning a version on reference probabilities, which makes a new version."""

from collections.abc import Callable
from dataclasses import asdict
from typing import Any

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from decision_support.equipment.definitions import model_from
from decision_support.equipment.jobs import tuning_job
from decision_support.equipment.models import ModelVersion, Origin
from decision_support.equipment.references import MOST_ROWS, StoredReferences, references_from
from decision_support.equipment.versions import add_version
from network.history.models import Source
from network.jobs.models import Job
from network.jobs.running import start_job
from reliability.fuzzy.tuning import FEWEST_REFERENCES, TooFewReferences, hold_out, tune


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


def add_tuned_version(
    base: ModelVersion,
    references: StoredReferences,
    progress: Callable[[float], None] = lambda share: None,
    job_number: int | None = None,
) -> ModelVersion:
    tuning = tune(model_from(base.definition), references_from(references), progress)
    return add_version(
        base.type,
        tuning.model,
        Origin.TUNED,
        based_on=base.number,
        note=references["name"],
        references=references,
        scores={"before": asdict(tuning.before), "after": asdict(tuning.after)},
        simulated=references.get("simulated", False),
        job_number=job_number,
    )
