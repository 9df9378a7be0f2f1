"""The years that a damage log seems to cover."""

from dataclasses import dataclass

from django.db.models import Count
from django.utils import timezone

from network.pipes.models import Network

# A year with less than this share of the usual count is taken for stray entries, not for a kept log.
_THIN = 0.2


@dataclass(frozen=True)
class LogYears:
    first: int
    last: int | None  # None: the log is still being kept
    counts: dict[int, int]


def log_years(network: Network) -> LogYears | None:
    by_year = network.damages.values_list("date__year").annotate(count=Count("pk")).order_by("date__year")
    if not (counts := dict(by_year)):
        return None
    # Weighted by the damages, so that many thin years cannot drag it down.
    usual = sum(count**2 for count in counts.values()) / sum(counts.values())
    kept = [year for year, count in counts.items() if count >= _THIN * usual]
    return LogYears(kept[0], None if max(counts) == timezone.localdate().year else kept[-1], counts)
