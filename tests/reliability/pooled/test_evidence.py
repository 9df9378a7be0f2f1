from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

from benchmarks.evidence import measure
from benchmarks.evidence_networks import with_attributes, with_factor, with_ground, with_lining, with_surveys
from benchmarks.known_networks import simulate, simulate_replacing
from reliability.backtest import split
from reliability.backtest_sources import additions
from reliability.history import Damages, Inserts, Surveys, Treatments
from reliability.pooled import PooledFit, SurveyOutlook, fit_pooled
from reliability.pooled.evidence.columns import Column
from reliability.pooled.kinds import kind_terms
from tests.reliability.pooled.networks import history_of

pytestmark = pytest.mark.filterwarnings("error")


@pytest.fixture(scope="module")
def network():
    return simulate(3000, seed=8, per_km=6)


@pytest.fixture(scope="module")
def fit(network):
    return fit_pooled(network.history)


@pytest.fixture(scope="module")
def rich(network):
    """With every source at once."""
    network = with_lining(with_surveys(with_attributes(with_ground(network, 1), 1), 1), 1, 0.4)
    old = np.flatnonzero(network.history.age > 20)[::3]
    inserts = Inserts(old, np.full(len(old), 2018), np.full(len(old), 6.0), np.where(old % 2, 3.0, np.nan))
    return replace(network.history, inserts=inserts, earlier_damages=np.arange(3000) % 3)


def pipes(count, damages=(), **evidence):
    return replace(history_of([1990] * count, damages, 2024.0, 2010, 200.0, 200.0), **evidence)


def surveys(section, found, year=2023, **more):
    size = len(section)
    return Surveys(
        np.array(section), np.full(size, year), np.full(size, "in_line"), np.array(found, float), **more
    )


@pytest.mark.parametrize("wall_loss", [False, True])
def test_telling_surveys_earn_their_weight_and_useless_ones_lose_it(network, wall_loss):
    telling, useless = (with_surveys(network, 1, each, wall_loss=wall_loss) for each in (True, False))
    (error, covered), (harm, _) = measure(telling), measure(useless)
    assert error < 0.9
    assert 75 <= covered <= 85
    assert harm < 1.02


def test_findings_that_only_echo_the_damage_log_lose_their_weight(network):
    history = network.history
    damages, old = history.damages, np.flatnonzero(history.age > 15)
    echo = 2 * np.bincount(damages.section[damages.year <= 2018], minlength=3000)[old]
    assert (
        fit_pooled(replace(history, surveys=surveys(old, echo, 2018))).survey_weight("in_line").weight < 0.1
    )


@pytest.mark.parametrize("year", [2023, 2030])
def test_a_networks_first_survey_moves_its_section_up_or_down_at_every_age(network, fit, year):
    history, section = network.history, int(np.argmax(network.history.age))
    ages = history.age + np.array([[0.0], [60.0]])

    def rates(history):
        return fit_pooled(history).estimate(history).curves.between(ages, ages + 1)[:, section]

    clean, bad = (rates(replace(history, surveys=surveys([section], [found], year))) for found in (0, 20))
    assert (clean < 0.99 * rates(history)).all()
    assert (bad > 1.2 * rates(history)).all()


def test_unconfirmed_anomalies_count_only_where_none_was_checked(fit):
    found = surveys([0, 1, 2], [np.nan, 0, np.nan], reported=np.array([9.0, 9.0, np.nan]))
    raised, lowered, same = fit.estimate(pipes(3, surveys=found)).drivers.surveys
    assert raised > same == pytest.approx(1)
    assert lowered < same


def test_a_surveys_outlook_is_the_mean_of_each_share_of_its_outcomes():
    factors = SurveyOutlook(0.5, np.array([1.5, 1.5]), np.array([6.0, 0.01])).factors(5)
    found = stats.nbinom.ppf((np.arange(20_000) + 0.5) / 20_000, 1.5, 1.5 / 7.5).reshape(5, -1)
    assert factors[:, 0] == pytest.approx((1.5 + 0.5 * found.mean(axis=1)) / 4.5, rel=1e-3)
    assert factors.mean(axis=0) == pytest.approx(1)
    assert factors[3, 1] < 1 < factors[4, 1]


def test_telling_columns_are_found_among_useless_ones_and_leave_the_ageing_alone(network):
    history = with_attributes(network, 1).history
    fit = fit_pooled(history)
    found = fit.evidence.attributes
    assert {heading for heading, each in found.items() if each.explains} == {"ground", "depth"}
    assert not any(each.too_good for each in found.values())
    dry, wet = found["ground"].effects[:2]
    assert wet.low / dry.high < 3 < wet.high / dry.low
    assert np.array_equal(fit.model.group_c, fit_pooled(replace(history, attributes={})).model.group_c)
    assert fit.place_factor(history) == pytest.approx(fit.estimate(history).drivers.attributes)


def test_useless_evidence_changes_no_figure(network, fit):
    history = with_ground(with_attributes(network, 2, telling=False), 2, telling=False).history
    assert fit_pooled(history).estimate(history).curves.b == pytest.approx(fit.estimate(history).curves.b)


@pytest.mark.parametrize("noise", [0.0, 0.7])
def test_a_score_that_was_filled_in_after_the_damages_looks_too_good(network, noise):
    history = network.history
    count = np.bincount(history.damages.section, minlength=3000)
    score = np.clip(np.rint(count + np.random.default_rng(0).normal(0, noise, 3000)), 0, 4)
    assert fit_pooled(replace(history, attributes={"score": score})).evidence.attributes["score"].too_good


def test_new_insulation_is_not_blamed_for_the_pipe_that_it_replaced():
    history = simulate_replacing(1500, 1, 0.02).history
    insulation = np.where(history.sections.commissioned >= 2000, "foam", "wool")
    of_place = dict(zip(history.place.tolist(), insulation, strict=True))
    ended = replace(
        history.ended, attributes={"insulation": np.array([of_place[p] for p in history.ended.place])}
    )
    found = fit_pooled(
        replace(history, attributes={"insulation": insulation}, ended=ended)
    ).evidence.attributes
    assert not found["insulation"].explains


def test_a_column_reads_any_spelling_and_takes_a_stray_word_among_numbers_for_a_gap():
    words = Column.of(np.array(["Wet", "wet ", "Wet", "dry", None, 3], dtype=object))
    assert words.words == ["Wet", "3", "dry"]
    assert words.read(np.array(["WET", 3.0, "sand", np.nan], dtype=object))[0].tolist() == [0, 1, 3, 4]
    numbers = Column.of(np.array([*np.linspace(0.5, 50, 200), 1e9, "n/a"], dtype=object))
    classes, score = numbers.read(np.array([-5, 1e12, "n/a"], dtype=object))
    assert classes.tolist() == [0, 4, 6]
    assert np.abs(score).max() < 2


@pytest.mark.parametrize(
    "values",
    [
        [None] * 4,
        [1] * 4,
        ["a"] * 4,
        ["a", "b", "c", "d"],
        [0, 0, 0, 1e15],
        [1e-300, 2e-300, 3e-300, None],
        [1, "a", None, 2.5],
    ],
)
def test_any_column_of_a_tiny_network_gives_finite_figures(values):
    history = pipes(4, [(0, 2020), (1, 2011)], attributes={"x": np.array(values, dtype=object)})
    fit = PooledFit.from_json(fit_pooled(history).to_json())
    assert np.isfinite(fit.estimate(history).expected_damages).all()


@pytest.mark.parametrize("true", [0.3, 1.0])
def test_a_treatment_given_to_the_worst_pipes_gets_its_true_factor(network, fit, true):
    treated = fit_pooled(with_lining(network, 1, true).history)
    assert treated.treatment_effect("lining").factor == pytest.approx(true, rel=0.15)
    assert treated.model.group_c == pytest.approx(fit.model.group_c, rel=0.1)


def test_a_treatment_with_no_record_has_the_stated_prior_and_a_second_one_adds_nothing(fit):
    given = Treatments(np.array([1, 2, 2]), np.array([2024, 2024, 2026]), np.full(3, "drainage"))
    estimate = fit.estimate(pipes(3, treatments=given))
    assert estimate.expected_damages / estimate.expected_damages[0] == pytest.approx([1, 0.7, 0.7])
    assert estimate.treated("drainage").tolist() == [False, True, True]
    assert estimate.chance_within(1)[1] < estimate.chance_within(1)[0]


def test_an_insert_renews_its_share_and_overlapping_ones_count_once(fit):
    section, length = np.array([1, 2, 2, 3, 3, 4]), np.array([50, 50, 50, 100, 100, 500.0])
    inserts = Inserts(section, np.full(6, 2024), length, np.array([0, 0, 30, np.nan, np.nan, np.nan]))
    estimate = fit.estimate(pipes(5, inserts=inserts))
    assert estimate.renewed_share == pytest.approx([0, 0.25, 0.4, 0.75, 0.95])
    assert estimate.drivers.inserts[:4] == pytest.approx([1, 0.75, 0.6, 0.25], abs=0.02)
    assert estimate.drivers.inserts[4] < 0.1


def test_an_insert_takes_a_bunch_of_damages_with_it_but_not_scattered_ones(fit):
    position = np.array([121, 130, 133, 140, 150, 158, 5, 40, 75, 110, 145, 190.0])
    damages = Damages(np.repeat([0, 1], 6), np.full(12, 2020), np.zeros(12, int), position)
    before = replace(pipes(2), damages=damages)
    after = replace(
        before, inserts=Inserts(np.arange(2), np.full(2, 2024), np.full(2, 40.0), np.full(2, 120.0))
    )
    bunched, scattered = fit.estimate(after).expected_damages / fit.estimate(before).expected_damages
    assert bunched < 0.3
    assert scattered == pytest.approx(0.8, abs=0.02)


def test_the_earlier_pipes_damages_count_where_the_place_remembers(network):
    earlier = np.random.default_rng(0).poisson(0.3, 3000)
    history = replace(with_factor(network, 1.8**earlier, 1).history, earlier_damages=earlier)
    factor = fit_pooled(history).estimate(history).drivers.earlier_pipe
    assert factor[earlier == 0] == pytest.approx(1)
    assert factor[earlier == 1] == pytest.approx(1.8, rel=0.15)


def test_neighbours_count_where_the_ground_has_bad_patches(network):
    assert measure(with_ground(network, 1))[0] < 0.99


def test_with_every_source_a_stored_fit_gives_a_section_alone_its_figures_and_the_drivers_multiply_up(rich):
    fit = fit_pooled(rich)
    whole, stored = fit.estimate(rich), PooledFit.from_json(fit.to_json())
    factors = {name: each for name, each in vars(whole.drivers).items() if not name.startswith("damages")}
    assert np.prod(list(factors.values()), axis=0) == pytest.approx(whole.expected_damages)
    for events in rich.surveys, rich.treatments, rich.inserts:
        alone = stored.estimate(rich.take(events.section[-1:]))
        for figure in lambda e: e.curves.b, lambda e: e.curves.c, lambda e: e.chance_within(5):
            assert figure(alone) == pytest.approx(figure(whole)[events.section[-1:]], rel=1e-7)


def test_the_backtest_shows_what_each_source_adds_and_uses_none_from_after_the_cut(network):
    history = with_surveys(with_attributes(network, 1), 1, years=10).history
    history = replace(history, attributes={name: history.attributes[name] for name in ("ground", "owner")})
    errors = {each.heading or each.source: each.error for each in additions(split(history, 2020, 2024))}
    assert errors["all"] < min(errors["ground"], errors["surveys"])
    assert max(errors["ground"], errors["surveys"]) < errors["owner"] == pytest.approx(errors["none"])
    assert additions(split(replace(history, attributes={}), 2014, 2024)) == []


def test_the_models_own_terms_come_with_intervals_about_the_truth(network, fit):
    terms = kind_terms(fit, network.history.take(np.arange(300)))
    assert sorted(terms, key=lambda name: -terms[name].strength) == ["age", "laying", "diameter"]
    duct, above = (terms["laying"].effects[name] for name in ("non_walkable_duct", "above_ground"))
    assert 2 < duct.low / above.high < 3 < duct.high / above.low < 4.5
