from datetime import date

import pytest

from decision_support.backtest.reading import Reading
from decision_support.backtest.running import run_backtest
from network.pipes.models import InsertRepair, Replacement
from tests.support.records import make_damage, make_section


def forecasts(result):
    return {name: figures["forecast"] for name, figures in result["rankings"].items()}


def test_the_rankings_are_scored_on_the_later_damages(town):
    result = run_backtest(town, 2002, 2007)
    assert (result["earlier_damages"], result["actual"]) == (8, [0, 1, 4, 3, 2])
    shares = {name: figures["top_10_share"] for name, figures in result["rankings"].items()}
    assert [shares["pooled"], shares["past_damages"], shares["oldest_first"]] == pytest.approx(
        [0.9, 0.9, 0.0]
    )
    assert result["rankings"]["past_damages"]["forecast_total"] == pytest.approx(5 * 8 / 19)


def test_no_record_after_the_cut_changes_a_forecast(town):
    before = run_backtest(town, 2002, 2006)
    old, worst = town.sections.get(code="old-0"), town.sections.get(code="101")
    for month in range(1, 13):
        make_damage(old, date(2003, month, 1))
    make_damage(make_section(town, "new", commissioned=2003), date(2004, 1, 1))
    InsertRepair.objects.create(section=worst, date=date(2003, 1, 1), length=900)
    Replacement.objects.create(section=worst, date=date(2007, 1, 1))
    old.retired = 2007
    old.save()

    after = run_backtest(town, 2002, 2006)
    assert forecasts(after) == forecasts(before)
    assert after["actual_total"] == before["actual_total"] + 12


def test_a_damage_on_the_last_day_before_the_cut_does_change_it(town):
    before = run_backtest(town, 2002, 2006)
    make_damage(town.sections.get(code="101"), date(2002, 12, 31))
    assert forecasts(run_backtest(town, 2002, 2006))["pooled"][0] > forecasts(before)["pooled"][0]


def test_a_pipe_replaced_during_the_test_counts_only_until_that_day(town):
    before = run_backtest(town, 2002, 2007)
    Replacement.objects.create(section=town.sections.get(code="101"), date=date(2005, 2, 15))
    after = run_backtest(town, 2002, 2007)
    assert after["actual"] == [0, 1, 3, 0, 0]
    assert forecasts(after)["pooled"][:2] == forecasts(before)["pooled"][:2]
    assert forecasts(after)["past_damages"] == pytest.approx([8 / 19, 8 / 19, 8 / 19 * 2 / 12, 0, 0])


def test_a_pipe_replaced_before_the_cut_starts_anew_and_its_old_life_is_still_learnt_from(town):
    Replacement.objects.create(section=town.sections.get(code="101"), date=date(2000, 7, 1))
    result = run_backtest(town, 2002, 2007)
    assert result["earlier_damages"] == 8
    assert result["rankings"]["past_damages"]["forecast_total"] == pytest.approx(5 * 5 / 2)


@pytest.mark.parametrize(
    ("share", "words"), [(0.9, "clearly ahead"), (0.53, "could be chance"), (0.2, "did clearly better")]
)
def test_the_verdict_allows_for_chance_and_admits_a_defeat(share, words):
    shares = {"pooled": share, "published": 0.3, "past_damages": 0.5, "oldest_first": 0.2}
    rankings = {
        name: {"top_10_share": top, "area": 0.7, "forecast_total": None} for name, top in shares.items()
    }
    verdict = Reading({"rankings": rankings, "noise": 0.025}).verdict
    assert words in verdict
    assert "Past damages per metre" in verdict
