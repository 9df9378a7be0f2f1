from datetime import date

import numpy as np
import pytest
from django.utils import timezone

from decision_support.assessment.appraisal import appraise
from decision_support.assessment.defaults import settings_of
from decision_support.assessment.recomputing import up_to_date_run
from decision_support.assessment.records import load_records
from decision_support.assessment.status import result_of, status_of
from decision_support.assessment.window import window_end
from network.pipes.models import Diagnostic, Replacement
from tests.support.records import make_damage, make_example_section, make_network, make_section

pytestmark = pytest.mark.django_db


def run_with(network, **changes):
    settings = settings_of(network)
    for name, value in changes.items():
        setattr(settings, name, value)
    settings.save()
    return up_to_date_run(network)


def test_the_published_example_comes_out_of_the_database():
    section = make_example_section(make_network())
    result = result_of(run_with(section.network, method="published"), section)
    assert (round(result.b, 2), round(result.c, 2)) == (11.82, 4.05)
    assert (result.basis, result.points, result.damages, result.age) == ("own", 9, 17, 24)
    assert result.cost == 60e6 + section.network.prices.get(diameter=500, laying="").job
    assert result.replace_year == 1983 + round(result.optimal_age)


def test_a_new_network_is_pooled_and_a_tiny_one_is_labelled_as_resting_on_assumptions():
    section = make_example_section(make_network())
    result = result_of(up_to_date_run(section.network), section)
    assert (result.run.method, result.basis, result.run.prior_based) == ("pooled", "prior", True)
    assert result.earliest_year <= result.replace_year <= result.latest_year


def test_a_network_without_damages_or_sections_gets_no_figures():
    network = make_network()
    assert up_to_date_run(network).sections == 0
    section = make_section(network)
    result = result_of(up_to_date_run(network), section)
    assert (result.basis, result.rank, result.omega, result.b) == ("not_enough_data", None, None, None)


def test_a_replacement_starts_a_new_life_the_day_after():
    section = make_example_section(make_network())
    Replacement.objects.create(section=section, date=date(2006, 2, 15))
    result = result_of(up_to_date_run(section.network), section)
    assert (result.commissioned, result.age, result.damages) == (2006, 1, 3)


def test_a_pipe_replaced_after_the_window_is_new_in_the_list_but_old_without_hindsight():
    network = make_network()
    make_example_section(network, "1")
    section = make_example_section(network, "2")
    Replacement.objects.create(section=section, date=date(2012, 6, 1))
    result = result_of(up_to_date_run(network), section)
    assert (result.age, result.damages, result.omega) == (0, 0, 1)
    assert load_records(network).lives(2007.0, hindsight=False).history.age.tolist() == [24, 24]


def test_only_sections_in_service_are_listed():
    network = make_network()
    make_example_section(network)
    make_section(network, "laid in the last year", commissioned=2007)
    make_section(network, "laid later", commissioned=2008)
    make_section(network, "retired", retired=2005)
    listed = up_to_date_run(network).results.values_list("section__code", flat=True)
    assert set(listed) == {"101", "laid in the last year"}


def test_an_unstated_window_runs_from_the_first_damage_to_today():
    section = make_example_section(make_network(observed_from=None, observed_to=None))
    run = up_to_date_run(section.network)
    assert (run.observed_from, run.year) == (1995, timezone.localdate().year)


def test_a_running_year_counts_as_the_part_that_has_passed(monkeypatch):
    monkeypatch.setattr(timezone, "localdate", lambda: date(2024, 7, 1))
    assert window_end(make_network(observed_to=2030)) == 2023.5


@pytest.mark.parametrize("method", ["pooled", "published"])
@pytest.mark.parametrize("years", [[0], [-5], [-3, -3, -3], [0, 0], [-1, 0]])
def test_awkward_records_give_finite_figures(method, years):
    today = timezone.localdate()
    network = make_network(observed_to=None)
    sections = [
        make_section(network, "old"),
        make_section(network, "a millimetre", length=0.001, diameter=None, laying=""),
        make_section(network, "laid this year", commissioned=today.year),
    ]
    for section in sections:
        for year in years:
            make_damage(section, date(today.year + year, 1, 1))
    figures = run_with(network, method=method).results.values_list(
        "b", "c", "omega", "saving", "expected_damages"
    )
    assert np.isfinite(np.array(figures, dtype=float)).all()


def test_prices_go_by_the_nearest_diameter_of_the_laying():
    network = make_network()
    make_example_section(network, "0")
    for code, (diameter, laying) in enumerate(
        [(530, "indoor"), (530, "above_ground"), (None, ""), (20, "")], 1
    ):
        make_section(network, str(code), diameter=diameter, laying=laying)
    assert appraise(up_to_date_run(network)).prices.replacement.tolist() == [60e3, 60e3, 36e3, 60e3, 19e3]


def test_error_rates_come_from_the_records_once_there_are_enough():
    network = make_network()
    section = make_section(network)
    for index in range(40):
        make_damage(section, date(1990 + index % 10, 1 if index < 10 else 7, 1))
    Diagnostic.objects.create(
        section=section,
        date=date(2001, 6, 1),
        method="in_line",
        anomalies_reported=50,
        anomalies_confirmed=40,
    )
    options = up_to_date_run(network).assumptions["options"]
    assert options["pressure_test"]["miss_rupture"] == 0.25
    assert options["in_line"]["false_alarm_rupture"] == 0.25
    assert options["tomography"]["false_alarm_rupture"] == 0.6
    assert (
        run_with(network, rates_from_records=False).assumptions["options"]["pressure_test"]["miss_rupture"]
        == 0.1
    )


def test_example_prices_that_refill_an_emptied_list_are_marked_again():
    network = make_network()
    run_with(network, prices_confirmed=True)
    assert not status_of(network).example_prices
    network.prices.all().delete()
    up_to_date_run(network)
    assert status_of(network).example_prices
