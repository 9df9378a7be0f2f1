"""What a run learns from a whole network. Any of its sections can then be appraised alone."""

from dataclasses import dataclass
from datetime import datetime
from functools import lru_cache

from decision_support.assessment.assumptions import Assumptions
from decision_support.assessment.models import Run
from decision_support.assessment.records import Lives
from reliability.errors import NotEnoughData
from reliability.pooled import PooledFit, fit_pooled
from reliability.published import PublishedFit, fit_published


@dataclass(frozen=True)
class Fits:
    """Both methods are always fitted, because the card shows both."""

    pooled: PooledFit
    published: PublishedFit


def fit_both(lives: Lives, assumptions: Assumptions) -> Fits | None:
    """None where no damage counts."""
    try:
        published = fit_published(lives.history, assumptions.published, lives.section_ids)
        return Fits(fit_pooled(lives.history), published)
    except NotEnoughData:
        return None


def stored_fits(run: Run) -> Fits | None:
    return _read(run.pk, run.computed_at) if run.damages else None


@lru_cache(maxsize=4)
def _read(run_id: int, computed_at: datetime) -> Fits:
    """A run's fits never change. Its time is part of the key because a restored database may reuse its id."""
    pooled, published = Run.objects.values_list("pooled_fit", "published_fit").get(pk=run_id)
    return Fits(PooledFit.from_json(pooled), PublishedFit.from_bytes(bytes(published)))
