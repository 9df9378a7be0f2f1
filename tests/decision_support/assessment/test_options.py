"""Surveys and treatments as options, from the database to the appraisal."""

from dataclasses import replace
from datetime import date
from types import SimpleNamespace

import numpy as np
import pytest

from decision_support.assessment.appraisal import appraise
from decision_support.assessment.defaults import settings_of
from decision_support.assessment.recomputing import up_to_date_run
from network.pipes.models import Treatment
from tests.support.records import make_example_section, make_network, make_section


@pytest.fixture
def network(db):
    network = make_example_section(make_network()).network
    make_section(network, "102", diameter=80)
    settings_of(network)
    return network


def test_no_survey_is_offered_below_its_least_diameter(network):
    in_line = network.inspection_options.filter(method="in_line")

    def recommended(least):
        in_line.update(survey=0, miss_rupture=0, miss_pinhole=0, min_diameter=least)
        return list(
            up_to_date_run(network).results.order_by("section_id").values_list("diagnostic", flat=True)
        )

    assert recommended(80) == ["in_line", "in_line"]
    wide, narrow = recommended(81)
    assert wide == "in_line" != narrow
    appraisal = appraise(up_to_date_run(network), first_year=2008)
    assert appraisal.survey_values[2, 0] > 0 == appraisal.survey_values[2, 1]
    assert not appraisal.by("published").survey_values.any()


def test_a_priced_treatment_is_an_option_until_the_section_has_had_it(network):
    def options():
        return appraise(up_to_date_run(network), first_year=2008)

    assert options().treatments == []
    network.treatment_prices.create(kind="lining", per_metre=10, fixed=500)
    appraisal = options()
    [lining] = appraisal.treatments
    assert lining.price.tolist() == [10_500, 10_500]
    assert lining.saving[0] > 0
    assert lining.advice.year[0] > appraisal.advice.year[0]

    Treatment.objects.create(section=network.sections.get(code="101"), date=date(2007, 6, 1), kind="lining")
    [lining] = options().treatments
    assert (lining.factor[0], lining.saving[0]) == (1, pytest.approx(-10_500))


def test_lost_supply_changes_nothing_until_it_is_priced_and_then_brings_the_year_forward(network):
    appraisal = appraise(up_to_date_run(network), first_year=2008)

    def with_loss(cost, by_material=False):
        losses = SimpleNamespace(load_cut=np.array([5.0, 0.0]), cost=np.array([cost, 0.0]))
        return replace(appraisal, losses=losses, history=replace(appraisal.history, by_material=by_material))

    assert with_loss(0.0).advice.gain.tolist() == appraisal.advice.gain.tolist()
    priced = with_loss(1e8)
    assert priced.advice.year[0] < appraisal.advice.year[0]
    assert priced.advice.year[1] == appraisal.advice.year[1]
    assert priced.prices.lost_supply[0] == 1e8
    assert with_loss(1e8, by_material=True).prices.repair[0] == appraisal.prices.repair[0] + 1e8
