import math
from datetime import date

import numpy as np
import pytest

from decision_support.assessment.appraisal import appraise
from decision_support.assessment.models import TreatmentPrice
from network.pipes.models import Damage, Diagnostic, InsertRepair, Section, Treatment
from tests.support.cards import assess, read, set_plain_prices
from tests.support.records import make_network

pytestmark = [pytest.mark.django_db, pytest.mark.filterwarnings("error::RuntimeWarning")]


@pytest.fixture
def planner(client_as):
    return client_as("planner")


@pytest.fixture
def flooded():
    """One of 80 sections, of which the flooded half break four times as often."""
    network, random = make_network(observed_from=2006, observed_to=2025), np.random.default_rng(0)
    sections = Section.objects.bulk_create(
        Section(
            network=network,
            code=str(code),
            commissioned=1990,
            length=200,
            diameter=300,
            attributes={"Duct": "<i>flooded" if code % 2 else "dry", "Cover, m": 1.5},
        )
        for code in range(80)
    )
    growth = np.diff((np.arange(15, 36) / 35) ** 2.5)
    Damage.objects.bulk_create(
        Damage(network=network, section=section, date=date(year, 6, 1))
        for code, section in enumerate(sections)
        for year in np.repeat(np.arange(2006, 2026), random.poisson(growth * (1 + code % 2 * 3))).tolist()
    )
    set_plain_prices(network)
    return sections[1]


def survey(section, year, found):
    return Diagnostic.objects.create(
        section=section,
        date=date(year, 7, 1),
        method="in_line",
        anomalies_reported=found,
        anomalies_confirmed=found,
    )


def card(client, section):
    return client.get(section.get_absolute_url()).context


def test_each_survey_shows_the_estimate_without_and_with_it(flooded, planner):
    clean, bad = survey(flooded, 2021, 0), survey(flooded, 2025, 20)
    result = assess(flooded.network).results.get(section=flooded)
    second, first = card(planner, flooded)["surveys"]
    assert (first.survey, second.survey) == (clean, bad)
    assert first.factor < 1 < second.factor
    assert first.after == second.before
    assert second.after.expected_damages == pytest.approx(result.expected_damages)
    assert second.after.advised_year == result.advised_year
    assert "anomalies: 20, confirmed: 20" in read(planner, flooded, "summary")
    bad.delete()
    assert card(planner, flooded)["verdict"].expected_damages == pytest.approx(second.before.expected_damages)
    assess(flooded.network, method="published")
    assert "These surveys change nothing" in read(planner, flooded)


def test_the_drivers_name_every_source_and_multiply_to_the_forecast(flooded, planner):
    survey(flooded, 2024, 15)
    Treatment.objects.create(section=flooded, date=date(2025, 7, 1), kind="drainage")
    InsertRepair.objects.create(section=flooded, date=date(2025, 7, 1), length=50)
    run = assess(flooded.network)
    page, text = card(planner, flooded), read(planner, flooded)
    factors = {driver.name: driver.factor for driver in page["explanation"].drivers}
    assert (
        min(factors["Duct"], factors["Its surveys"])
        > 1
        > max(factors["Its treatments"], factors["Its inserts"])
    )
    assert "Cover, m" not in factors
    average = appraise(run, [flooded.pk]).pooled.drivers.average.item()
    assert average * math.prod(factors.values()) == pytest.approx(page["verdict"].expected_damages, rel=0.05)
    assert "Cover, m: 1.5 Duct: <i>flooded" in text
    assert "They renewed 25% of its length." in text
    assert "Drainage" in read(planner, flooded, "history")


def test_a_priced_treatment_is_an_option_until_the_section_has_had_it(flooded, planner):
    assess(flooded.network)
    assert "Treat it or replace it?" not in read(planner, flooded) + read(planner, flooded, "options")
    set_plain_prices(flooded.network, replacement=5000)
    price = TreatmentPrice.objects.create(network=flooded.network, kind="lining", per_metre=10, fixed=500)
    assess(flooded.network)
    text, page = read(planner, flooded), card(planner, flooded)
    assert "Lining costs 2,500 RUB, and after that saves about" in text
    assert "Its effect is mostly assumed." in text
    assert page["treatment"].year > page["verdict"].advised_year
    price.per_metre = 100_000
    price.save()
    assess(flooded.network)
    assert "Lining" not in read(planner, flooded)
    assert "Replace it in the advised year saves most" in read(planner, flooded, "options")
    Treatment.objects.create(section=flooded, date=date(2025, 7, 1), kind="lining")
    assert "Lining" not in read(planner, flooded, "options")
    TreatmentPrice.objects.create(network=flooded.network, kind="drainage", per_metre=100_000)
    assess(flooded.network)
    assert "Drainage" in read(planner, flooded, "options")
    Section.objects.filter(pk=flooded.pk).update(laying="above_ground")
    assert "Drainage" not in read(planner, flooded, "options")


def test_a_survey_is_put_first_only_where_it_is_offered_and_its_findings_pay_for_it(flooded, planner):
    options = flooded.network.inspection_options
    options.filter(method="in_line").update(survey=0.01, min_diameter=200)
    options.filter(method="tomography").update(survey=1000)
    flooded.observed_from = 2025
    flooded.save()
    assess(flooded.network)
    assert "Survey it first In-line inspection costs 2 RUB." in read(planner, flooded)
    options.filter(method="in_line").update(min_diameter=400)
    assess(flooded.network)
    assert "Survey it first" not in read(planner, flooded)
    assert "In-line inspection Not offered below 400 mm." in read(planner, flooded, "options")
