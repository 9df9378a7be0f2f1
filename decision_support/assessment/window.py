"""The years for which a network's records are complete."""

import calendar
import math

from django.db.models import Min
from django.utils import timezone

from network.pipes.models import Network


def window_end(network: Network) -> float:
    """As ``History.as_of``: the last complete year, plus the part of a running one that has passed."""
    today = timezone.localdate()
    now = today.year - 1 + today.timetuple().tm_yday / (365 + calendar.isleap(today.year))
    return min(now, float(network.observed_to or math.inf))


def window_start(network: Network) -> int:
    """The stated first year, or else that of the first damage."""
    if network.observed_from:
        return network.observed_from
    first = network.damages.aggregate(first=Min("date"))["first"]
    return min(first.year if first else 9999, math.ceil(window_end(network)))


def first_year(network: Network) -> int:
    """The earliest year that pages advise or plan."""
    return first_year_after(window_end(network))


def first_year_after(as_of: float) -> int:
    """The year after the window's last, unless that has passed."""
    return max(math.ceil(as_of) + 1, timezone.localdate().year)
