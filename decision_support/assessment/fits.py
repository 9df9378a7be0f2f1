"""What a run learns from a whole network. Any of its sections can then be appraised alone."""

from datetime import datetime
from functools import lru_cache
from typing import Any

from decision_support.assessment.assumptions import Assumptions
from decision_support.assessment.methods import forecast_class
from decision_support.assessment.models import Method, Run, StoredFit
from decision_support.assessment.records import Lives
from reliability.errors import NotEnoughData
from reliability.pooled import PooledFit
from reliability.published import PublishedFit


class Fits(dict[str, Any]):
    """By method. Every method is always fitted, because the card shows them side by side."""

    @property
    def pooled(self) -> PooledFit:
        return self[Method.POOLED]

    @property
    def published(self) -> PublishedFit:
        return self[Method.PUBLISHED]


def fit_all(lives: Lives, assumptions: Assumptions) -> Fits | None:
    """None where no damage counts."""
    try:
        return Fits({name: forecast_class(name).fit(lives, assumptions) for name in Method.values})
    except NotEnoughData:
        return None


def store_fits(run: Run, fits: Fits) -> None:
    StoredFit.objects.bulk_create(
        StoredFit(run=run, method=name, content=forecast_class(name).dump(fit)) for name, fit in fits.items()
    )


def stored_fits(run: Run) -> Fits | None:
    return _read(run.pk, run.computed_at) or None


@lru_cache(maxsize=4)
def _read(run_id: int, computed_at: datetime) -> Fits:
    """A run's fits never change. Its time is part of the key because a restored database may reuse its id."""
    stored = StoredFit.objects.filter(run=run_id, method__in=Method.values).values_list("method", "content")
    return Fits({name: forecast_class(name).load(bytes(content)) for name, content in stored})
