from datetime import date
from itertools import product

import numpy as np
import pytest

from decision_support.assessment.appraisal import appraise
from decision_support.assessment.defaults import settings_of
from decision_support.assessment.recomputing import up_to_date_run
from decision_support.planning import actions
from decision_support.planning.figures import Figures
from decision_support.planning.models import Decision, Plan
from network.jobs.running import run_job
from network.pipes.models import Diagnostic, Replacement
from tests.decision_support.planning.town import JOB, SECTIONS, make_scenario, solved, years_of
from tests.support.records import make_network, make_section


@pytest.mark.parametrize("method", ["pooled", "published"])
def test_the_stored_plan_equals_brute_force_on_the_assessments_costs(town, method):
    settings = settings_of(town)
    settings.method = method
    settings.save()
    scenario = solved(make_scenario(town, budgets=(8e6, 7e6)))

    appraisal = appraise(up_to_date_run(town))
    age, price = appraisal.history.age, appraisal.life_costs.replacement
    kept = np.maximum.accumulate([appraisal.life_costs.running(age + t, age + t + 1) for t in (0, 1)])
    new = appraisal.successor_optimum.yearly_cost
    least = min(
        sum(np.where(when <= year, new, kept[year]).sum() for year in (0, 1))
        for when in map(np.array, product((0, 1, 99), repeat=len(SECTIONS)))
        if price[when == 0].sum() <= 8e6 and price[when == 1].sum() <= 7e6
    )
    figures = scenario.plan.figures
    assert figures.plan.total_cost == pytest.approx(least)
    assert figures.baselines["do_nothing"].total_cost == pytest.approx(np.sum(kept))
    assert figures.plan.total_cost < figures.baselines["oldest_first"].total_cost
    work = scenario.plan.lines.replacements()
    assert sum(line.saving for line in work) == pytest.approx(np.sum(kept) - least)
    spend = [sum(line.cost for line in work if line.year == year) for year in (2008, 2009)]
    assert spend == pytest.approx(figures.plan.spend)


@pytest.mark.parametrize("rate", [0, 0.05])
def test_with_unlimited_money_and_no_shared_jobs_each_section_goes_in_its_advised_year(town, rate):
    town.prices.update(job=JOB, replacement=2_000_000)
    settings = settings_of(town)
    settings.discount_rate = rate
    settings.save()
    scenario = solved(make_scenario(town, budgets=[1e12] * 30))
    appraisal, codes = (
        appraise(up_to_date_run(town), first_year=2008),
        dict(town.sections.values_list("pk", "code")),
    )
    advised = zip(appraisal.section_ids, appraisal.advice.year, strict=True)
    assert years_of(scenario) == {codes[pk]: year for pk, year in advised if year < 2038}
    assert len(set(years_of(scenario).values())) > 1
    assert set(scenario.plan.lines.values_list("why", flat=True)) == {""}


def test_each_case_is_the_plan_that_its_setting_would_give(town):
    town.prices.update(replacement=600_000)
    figures = solved(make_scenario(town, budgets=[1e9] * 3)).plan.figures
    settings = settings_of(town)
    settings.discount_rate = 0.06
    settings.save()
    other = solved(make_scenario(town, budgets=[1e9] * 3)).plan.figures
    [case] = [case for case in figures.cases if case.discount_rate == 0.06]
    assert (case.sections, case.saving) == (sum(other.sections), pytest.approx(other.saving_of(other.plan)))
    assert figures.firm <= case.sections < sum(figures.sections)
    assert case.saving_if_kept < case.saving


def test_the_networks_discount_rate_is_applied(town):
    settings = settings_of(town)
    settings.discount_rate = 0.1
    settings.save()
    plan = solved(make_scenario(town)).plan.figures.plan
    assert plan.total_cost == pytest.approx(plan.cost @ np.exp([-0.05, -0.15]), rel=1e-3)


def test_a_later_start_plans_for_older_pipes(town):
    lines = solved(make_scenario(town, first_year=2012)).plan.lines
    assert lines.get(code="A").age == 31


def test_pins_and_exclusions_are_kept(town, draft):
    assert "A" in years_of(draft)
    assert "new" not in years_of(draft)
    years = years_of(solved(make_scenario(town, budgets=(8e6, 10e6), pins={"A": None, "new": 2009})))
    assert "A" not in years
    assert years["new"] == 2009


def test_pins_over_a_years_budget_fail_the_job_by_name(town):
    scenario = solved(make_scenario(town, pins={"A": 2008, "B": 2008, "=C": 2009}))
    assert scenario.job.message.startswith(
        "The sections pinned to 2008 cost 12,000,000, and its budget is 8,000,000: B, A."
    )
    assert not Plan.objects.exists()


def test_pins_outside_the_plan_or_out_of_service_are_named(town):
    town.sections.filter(code="B").update(retired=2005)
    message = solved(make_scenario(town, pins={"A": 2015, "B": 2008})).job.message
    assert "outside the plan: A." in message
    assert "not in service: B." in message


def test_a_plan_cannot_start_in_a_year_that_the_records_cover(town):
    assert "can start from 2008" in solved(make_scenario(town, first_year=2007)).job.message


def test_a_network_with_no_sections_or_no_damages_gets_a_plain_refusal(db):
    network = make_network()
    assert "no sections in service" in solved(make_scenario(network)).job.message
    make_section(network)
    assert "not enough data" in solved(make_scenario(network)).job.message


def test_a_section_dearer_than_the_budget_is_named(town):
    assert solved(make_scenario(town, budgets=[6e6])).plan.figures.too_dear.codes == ["B"]


def test_a_job_that_was_overtaken_stores_nothing(town):
    scenario = make_scenario(town)
    first = actions.start_solving(scenario, None)
    assert actions.start_solving(scenario, None) == first
    scenario.budgets = [3e6]
    actions.save_scenario(scenario)
    run_job(actions.start_solving(scenario, None).pk)
    plan = Plan.objects.get()
    run_job(first.pk)
    assert Plan.objects.get() == plan
    assert plan.figures.budgets == [3e6]


def test_figures_in_an_unknown_format_are_refused(draft):
    with pytest.raises(ValueError, match="format 3"):
        Figures.from_json(draft.plan.stored_figures | {"format": 3})


def inspections(network, **fields):
    plan = solved(make_scenario(network, budgets=[0], **fields)).plan
    return {line.code: line for line in plan.lines.inspections()}


def test_with_no_budget_the_diagnostics_are_those_of_the_replacement_list(town):
    methods = {code: line.method for code, line in inspections(town).items()}
    assert methods == dict(up_to_date_run(town).results.values_list("section__code", "diagnostic"))
    assert len(set(methods.values())) > 1


def test_a_diagnostics_budget_holds_and_shows_what_it_denies(town):
    half = sum(line.survey_cost for line in inspections(town).values()) / 2
    lines = inspections(town, diagnostics_budget=half).values()
    assert 0 < sum(line.survey_cost for line in lines) <= half
    assert any(line.method != line.best_method for line in lines)


def test_a_section_replaced_in_the_first_year_is_not_inspected(draft):
    first = {code for code, year in years_of(draft).items() if year == 2008}
    assert first
    assert set(draft.plan.lines.inspections().values_list("code", flat=True)) == set(SECTIONS) - first


def test_only_an_extension_that_still_runs_for_the_present_pipe_is_heeded(town):
    section = {each.code: each for each in town.sections.all()}
    for code, year in {"A": 2006, "B": 2005, "=C": 2006, "old": 2006}.items():
        Diagnostic.objects.create(
            section=section[code], date=date(year, 6, 1), method="tomography", extension=3
        )
    Diagnostic.objects.create(
        section=section["A"], date=date(2007, 6, 1), method="pressure_test", extension=1
    )
    Decision.objects.create(
        section=section["=C"], date=date(2007, 1, 1), verdict="replace", reason="Thin wall"
    )
    Decision.objects.create(
        section=section["ТК-4"], date=date(2007, 1, 1), verdict="extend", extension=4, reason="Dry"
    )
    Replacement.objects.create(section=section["old"], date=date(2007, 5, 1))

    lines = inspections(town)
    running = {code: line.extended_until for code, line in lines.items() if line.extended_until}
    assert running == {"A": 2009, "ТК-4": 2011}
    assert (lines["A"].method, lines["A"].survey_cost) == ("pressure_test", 0)
    assert lines["B"].survey_cost > 0
    assert lines["A"].plan.figures.passed_over.codes == ["=C"]


def test_no_survey_is_planned_below_its_least_diameter(town):
    assert any(line.survey_cost for line in inspections(town).values())
    town.inspection_options.exclude(method="pressure_test").update(min_diameter=2000)
    assert not any(line.survey_cost for line in inspections(town).values())
