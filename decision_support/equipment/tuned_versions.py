"""Tuning a version on reference probabilities, which makes a new version."""

from collections.abc import Callable
from dataclasses import asdict

from decision_support.equipment.definitions import model_from
from decision_support.equipment.models import ModelVersion, Origin
from decision_support.equipment.references import StoredReferences, references_from
from decision_support.equipment.versions import add_version
from reliability.fuzzy.tuning import tune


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
