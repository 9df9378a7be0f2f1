"""How the whole appraisal, with each section's own mix of ruptures and pinholes, answers to a new damage."""

from dataclasses import replace

import numpy as np
import pytest

from benchmarks.known_networks import simulate
from decision_support.assessment.appraisal import Appraisal
from decision_support.assessment.assumptions import Assumptions
from decision_support.assessment.fits import fit_all
from decision_support.assessment.models import Method
from decision_support.assessment.models.price import PRICE_FIELDS
from decision_support.assessment.records import Lives
from reliability.costs import DiagnosticOption
from reliability.history import DamageKind, Damages
from reliability.published import PublishedSettings

PRICES = dict.fromkeys(PRICE_FIELDS, 0.0) | {
    "replacement": 6e4,
    "job": 7e5,
    "repair": 1e5,
    "winter_rupture": 3e7,
}
ASSUMPTIONS = Assumptions(
    method=Method.POOLED,
    discount_rate=0.0,
    published=PublishedSettings(),
    price_list=[PRICES | {"diameter": 500, "laying": ""}],
    usual_diameter=500.0,
    options={"pressure_test": DiagnosticOption(0, 1, 0.1, 0.1, 0, 0)},
    rates_rest_on={},
    methods=Method.values,
)


def appraised(history):
    ids = np.arange(len(history.sections))
    fits = fit_all(Lives(ids, history, ids), ASSUMPTIONS)
    return Appraisal(ids, history, ASSUMPTIONS, fits, Method.POOLED, int(history.as_of) + 1)


def with_kinds(seed):
    history = simulate(200, seed, years=25).history
    kinds = np.random.default_rng(seed).choice(list(DamageKind), len(history.damages.year))
    return replace(history, damages=replace(history.damages, kind=kinds))


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("kind", DamageKind)
def test_a_recent_damage_of_any_kind_never_postpones_the_advised_year(seed, kind):
    """Ruptures are 30 times as dear here, so a pinhole that diluted them too much would show."""
    before = appraised(history := with_kinds(seed))
    laid = np.flatnonzero(history.sections.commissioned <= history.as_of - 4)
    year = np.random.default_rng(seed).integers(history.as_of - 4, history.as_of + 1, len(laid))
    old, new = history.damages, (laid, year, np.full(len(laid), kind))
    damages = Damages(*map(np.append, (old.section, old.year, old.kind), new))
    after = replace(before, history=replace(history, damages=damages))
    assert (after.advice.year <= before.advice.year).all()
    assert (after.advice.year < before.advice.year).any()


def test_a_section_s_own_ruptures_make_it_dearer_than_as_many_pinholes():
    history = with_kinds(0)
    worst = np.bincount(history.damages.section).argmax()

    def running_cost(kind):
        kinds = np.where(history.damages.section == worst, kind, history.damages.kind)
        return appraised(replace(history, damages=replace(history.damages, kind=kinds))).advice.running(1)[
            0, worst
        ]

    pinholes, unknown, ruptures = map(
        running_cost, (DamageKind.PINHOLE, DamageKind.UNKNOWN, DamageKind.RUPTURE)
    )
    assert 1.2 * pinholes < unknown < ruptures / 1.2


def test_the_interval_holds_the_year_and_every_case_is_due_by_the_firm_one():
    appraisal = appraised(with_kinds(1))
    year, interval = appraisal.advice.year, appraisal.advised_interval
    assert ((interval.low <= year) & (year <= interval.high)).all()
    assert (interval.low < interval.high).mean() > 0.5
    free, low, high, halved, doubled = (advice.year for advice in appraisal.firmness.values())
    assert ((doubled <= free) & (free <= halved) & (free <= low) & (low <= high)).all()
    assert appraisal.firm_year.tolist() == np.maximum(high, halved).tolist()
    assert (appraisal.firm_year > year).any()
