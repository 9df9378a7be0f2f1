"""From a network's records to the result that the page, the API and the command all show."""

from typing import Any

import numpy as np
from django.utils.translation import gettext as _

from decision_support.assessment.assumptions import Assumptions
from decision_support.assessment.defaults import settings_of
from decision_support.assessment.fits import Fits, fit_all
from decision_support.assessment.methods import forecast_class
from decision_support.assessment.records import Lives, Records, load_records
from decision_support.assessment.window import window_end
from network.jobs.registry import JobFailed
from network.pipes.models import Network
from reliability.backtest import Backtest, ImpossibleBacktest, Obstacle, Split, backtest, split
from reliability.backtest_sources import additions
from reliability.curves import Curves
from reliability.history import History

RESULT_VERSION = 1
LENGTH_SHARES = np.arange(101) / 100


def run_backtest(network: Network, train_to: int, test_to: int) -> dict[str, Any]:
    """Raises JobFailed, in the user's words, where the records cannot support one."""
    settings_of(network)
    records = load_records(network)
    try:
        parts = split(records.lives(window_end(network)).history, train_to, test_to)
        result = backtest(parts, _forecasts(parts.known, records, Assumptions.of(network, records)))
    except ImpossibleBacktest as error:
        raise JobFailed(_refusal(error.reason) % {"cut": train_to, "end": test_to}) from error
    asked = {"version": RESULT_VERSION, "network": network.name, "train_to": train_to, "test_to": test_to}
    return asked | {"simulated": network.simulated} | _figures(result) | {"sources": _sources(parts)}


def _forecasts(known: History, records: Records, assumptions: Assumptions) -> dict[str, Curves]:
    """Of every registered method; none where no damage counts."""
    assert known.place is not None
    by_id = np.argsort(records.section_ids)
    positions = by_id[np.searchsorted(records.section_ids, known.place, sorter=by_id)]
    fits = fit_all(Lives(known.place, known, positions), assumptions) or Fits()
    return {name: forecast_class(name)(fits, known).curves().damages for name in fits}


def _figures(result: Backtest) -> dict[str, Any]:
    return {
        "sections": result.sections,
        "length": result.length,
        "earlier_damages": result.earlier_damages,
        "prior_based": result.prior_based,
        "years": result.years.tolist(),
        "actual": result.actual.tolist(),
        "actual_total": int(result.actual.sum()),
        "noise": result.noise,
        "length_shares": LENGTH_SHARES.tolist(),
        "rankings": {
            str(name): {
                "top_10_share": outcome.gain.top,
                "area": outcome.gain.area,
                "forecast_total": None if outcome.forecast is None else float(outcome.forecast.sum()),
                "forecast": None if outcome.forecast is None else outcome.forecast.tolist(),
                "gain": outcome.gain.at(LENGTH_SHARES).round(5).tolist(),
            }
            for name, outcome in result.outcomes.items()
        },
    }


def _sources(parts: Split) -> list[dict[str, Any]]:
    return [
        {
            "source": each.source,
            "heading": each.heading,
            "top_10_share": each.outcome.gain.top,
            "area": each.outcome.gain.area,
            "error": each.error,
            "noise": each.noise,
            "too_good": each.too_good,
        }
        for each in additions(parts)
    ]


def _refusal(reason: Obstacle) -> str:
    return {
        Obstacle.NO_TEST_YEARS: _("The test must end after the cut, %(cut)d."),
        Obstacle.BEYOND_WINDOW: _("The records are not complete to %(end)d."),
        Obstacle.NO_SECTIONS: _("No section was in service at the end of %(cut)d. Choose a later cut."),
        Obstacle.NO_EARLIER_DAMAGES: _(
            "No damage counts up to %(cut)d, so there is nothing to learn from. Choose a later cut."
        ),
        Obstacle.NO_LATER_DAMAGES: _(
            "The pipes in service in %(cut)d had no damage from then to %(end)d, so there is nothing to "
            "score. Choose an earlier cut or a longer test."
        ),
    }[reason]
