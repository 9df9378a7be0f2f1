"""Which years a network can be backtested on. The page, the API and the command all ask here."""

import math

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from decision_support.assessment.window import window_end, window_start
from network.pipes.models import Network

USUAL_TEST_YEARS = 5


def complete_years(network: Network) -> tuple[int, int]:
    """The first and last years whose records are whole."""
    return window_start(network), math.floor(window_end(network))


def suggested_years(network: Network) -> dict[str, int] | None:
    """The last five years as the test, or the last third of a short window; None for under two years."""
    first, last = complete_years(network)
    if last <= first:
        return None
    return {"train_to": last - max(1, min(USUAL_TEST_YEARS, (last - first + 1) // 3)), "test_to": last}


def check_years(network: Network, train_to: int, test_to: int) -> None:
    first, last = complete_years(network)
    errors = {}
    if last <= first:
        errors["train_to"] = _("A backtest needs at least two complete years of damage records.")
    elif not first <= train_to < last:
        message = _("The cut must be from %(first)d to %(last)d, to leave records both before and after it.")
        errors["train_to"] = message % {"first": first, "last": last - 1}
    elif test_to <= train_to:
        errors["test_to"] = _("The test must end after the cut, %(cut)d.") % {"cut": train_to}
    elif test_to > last:
        errors["test_to"] = _("The records are complete only to %(year)d.") % {"year": last}
    if errors:
        raise ValidationError(errors)
