from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from reliability.costs import DiagnosticOption, Prices, condition_index, life_costs, optimal_age, saving
from reliability.errors import NotEnoughData
from reliability.estimators.record import DamageRecord
from reliability.estimators.regression import regress
from reliability.groups import diameter_class
from reliability.history import DamageKind, Damages, History, Inserts, Sections
from reliability.published import PublishedFit, PublishedSettings, donor_plane, fit_published
from reliability.published import fit as fit_module
from reliability.published import similar as similar_module

pytestmark = pytest.mark.filterwarnings("error")

EXAMPLE = [1995, 1996, 2000, *[2001] * 3, *[2002] * 2, 2004, *[2005] * 3, *[2006] * 3, *[2007] * 2]
FIVE_POINTS = [2001, 2003, 2004, 2005, 2006, 2006, 2006]


def pipe(years=(), **changes):
    return {
        "laid": 1983,
        "since": 1900,
        "length": 1000.0,
        "diameter": 500.0,
        "laying": "duct",
        "material": "",
        "years": list(years),
        "kinds": [0] * len(years),
        "inserts": [],
    } | changes


def network(*pipes, as_of=2007.0, by_material=False):
    columns = ("laid", "since", "length", "diameter", "laying", "material")
    damages = [(i, *pair) for i, p in enumerate(pipes) for pair in zip(p["years"], p["kinds"], strict=True)]
    inserts = np.array([(i, *insert) for i, p in enumerate(pipes) for insert in p["inserts"]]).reshape(-1, 3)
    return History(
        as_of,
        Sections(*(np.array([p[name] for p in pipes]) for name in columns)),
        Damages(*np.array(damages, dtype=np.int64).reshape(-1, 3).T),
        Inserts(inserts[:, 0].astype(int), inserts[:, 1].astype(int), inserts[:, 2].astype(float)),
        by_material,
    )


def estimate(*pipes, **options):
    history = network(*pipes, **options)
    return fit_published(history).estimate(history)


def simulated(count, b, c, seed=0, laid=(1960, 2000), frailty=None, **changes):
    """Pipes whose kilometre follows (t/b)^c, with every damage since they were laid."""
    random = np.random.default_rng(seed)
    pipes = []
    for year in random.integers(*laid, count):
        rates = np.diff((np.arange(2008 - year) / b) ** c) * changes.get("length", 1000) / 1000
        rates *= random.gamma(frailty, 1 / frailty) if frailty else 1
        pipes.append(pipe(np.repeat(np.arange(year + 1, 2008), random.poisson(rates)), laid=year, **changes))
    return pipes


def test_the_example_section_gets_the_published_curve():
    result = estimate(pipe(EXAMPLE))
    assert (result.curves.damages.b[0], result.curves.damages.c[0]) == pytest.approx((11.82, 4.05), abs=0.005)
    assert (result.points[0], result.basis[0], result.step[0]) == (9, "own", "own")
    assert not result.late_start[0]


def test_only_damages_in_the_window_and_the_present_life_make_points():
    history = network(
        pipe([1982, 1983, 1984, 2007, 2008, 2009]), pipe([1989, 1990], since=1990), as_of=2007.25
    )
    assert DamageRecord.of_section(history).ages.tolist() == [1, 24, 24.25]
    assert DamageRecord.of_section(history).counts.tolist() == [2, 1, 1]
    assert DamageRecord.of_section(history, 1).ages.tolist() == [7]


def test_an_own_curve_from_late_records_is_marked():
    assert estimate(pipe(EXAMPLE, since=1995)).late_start[0]


def test_a_diameter_goes_to_the_nearest_class():
    diameters = np.array([32, 149, 150, 530, 1090, 1120, 2000, 0, np.nan])
    assert diameter_class(diameters).tolist() == [100, 100, 200, 500, 1000, 1200, 1400, 0, 0]


def test_a_section_without_points_gets_its_donors_curve_for_its_own_length():
    result = estimate(pipe(EXAMPLE), pipe(length=250.0))
    assert (result.basis[1], result.step[1]) == ("group", "donors")
    donor, other = result.curves.damages.cumulative(30.0)
    assert other == pytest.approx(donor / 4)


def test_each_fallback_is_recorded():
    sparse = [pipe([year], diameter=300.0) for year in range(1995, 2005)]
    result = estimate(*sparse, pipe(diameter=800.0), pipe(laying="indoor"), pipe(FIVE_POINTS, diameter=300.0))
    assert result.step[-4:].tolist() == ["group", "kind", "network", "group"]
    assert result.basis[-1] == "similar"


def test_water_networks_group_by_material():
    result = estimate(pipe(EXAMPLE, material="CI"), pipe(material="CI", laying="indoor"), by_material=True)
    assert result.step[1] == "donors"


def test_the_first_empty_bin_of_inserts_marks_the_anomalous_section():
    usual = [pipe(inserts=[(2000, metres)]) for metres in (50, 100, 250, 300, 450, 599)]
    history = network(pipe(EXAMPLE, inserts=[(2001, 600), (2001, 500)]), *usual)
    fit = fit_published(history)
    assert fit.insert_thresholds == {"500/duct": 0.6}
    assert fit.estimate(history).anomalous.tolist() == [True] + [False] * 6
    assert fit.estimate(history).step[:2].tolist() == ["own", "group"]


def test_a_short_record_is_completed_by_the_similar_donors_only():
    short = pipe([2002, 2003, 2004, 2006, 2007], laid=1989)  # 5 damages by age 18; the example had 6
    history = network(short, pipe(EXAMPLE), pipe(EXAMPLE, length=300.0))
    fit = fit_published(history)
    result = fit.estimate(history)
    ages = np.array([13.0, 14, 15, 17, 18, 19, 21, 22, 23, 24])
    by_hand = regress(np.zeros(10, int), ages, np.cumsum([1.0, 1, 1, 1, 1, 2, 1, 3, 3, 2]), 1).curves
    assert (result.step[0], result.similar_donors[0]) == ("similar", 1)
    assert (result.curves.damages.b[0], result.curves.damages.c[0]) == pytest.approx((*by_hand.b, *by_hand.c))

    plane = donor_plane(fit, network(short))
    assert (plane.ids.tolist(), plane.similar.tolist()) == ([1, 2], [True, False])
    assert (18 / plane.region_least_b) ** plane.region_c == pytest.approx(0.005 * 1.4)
    assert (18 / plane.region_most_b) ** plane.region_c == pytest.approx(0.005 * 0.6)
    assert donor_plane(fit, network(pipe(laying="indoor"))) is None


def test_a_donor_too_young_for_the_sections_ages_is_judged_by_its_curve():
    old = pipe([2004, 2005, 2006, 2007] * 8, laid=1975, since=2004)  # the example's curve expects 23 then
    assert estimate(old, pipe(EXAMPLE)).step[0] == "similar"
    history = network(old, pipe(EXAMPLE))
    assert fit_published(history, PublishedSettings(similarity=0.1)).estimate(history).step[0] == "donors"


def test_the_other_series_are_shares_until_they_have_their_own_points():
    kinds = [DamageKind.RUPTURE] * 2 + [DamageKind.PINHOLE] * 6 + [DamageKind.UNKNOWN] * 9
    curves = estimate(pipe(EXAMPLE, kinds=kinds, inserts=[(2001, 5), (2005, 12)])).curves
    amounts = [series.cumulative(30.0)[0] for series in vars(curves).values()]
    assert np.array(amounts) / amounts[0] == pytest.approx([1, 0.25, 0.75, 2 / 17, 1])


def test_a_series_with_enough_points_has_its_own_curve_and_takes_in_the_unknown_kinds():
    kinds = [DamageKind.PINHOLE] * 17 + [DamageKind.UNKNOWN] * 17
    inserts = [(year, 3.0) for year in range(1984, 1992)]
    curves = estimate(pipe(EXAMPLE + [1990] * 17, kinds=kinds, inserts=inserts)).curves
    assert curves.pinholes.cumulative(24.0) == pytest.approx([2 * (24 / 11.82) ** 4.05], rel=0.01)
    assert curves.ruptures.cumulative(24.0) == 0
    assert curves.insert_length.cumulative(20.0) == pytest.approx([60])


@pytest.mark.parametrize(("c", "b"), [(1.0, 5), (2.5, 18)])
def test_late_starting_records_do_not_inflate_a_groups_shape(c, b):
    result = estimate(*simulated(4000, b, c, laid=(1950, 1985), since=2003), pipe())
    assert result.curves.damages.c[-1] == pytest.approx(c, rel=0.2)
    assert result.curves.damages.between(40.0, 41.0)[-1] == pytest.approx(
        (41 / b) ** c - (40 / b) ** c, rel=0.2
    )


def test_one_damage_on_a_scrap_of_very_old_pipe_does_not_bend_the_group():
    pipes = simulated(300, 25, 2, length=200.0)
    plain = estimate(*pipes).curves.damages
    bent = estimate(*pipes, pipe([2005], laid=1920, length=0.001)).curves.damages
    assert bent.cumulative(50.0)[0] == pytest.approx(plain.cumulative(50.0)[0], rel=0.05)


@pytest.mark.parametrize("others", [1, 200])
def test_a_tiny_donor_does_not_speak_for_its_group(others):
    result = estimate(pipe(EXAMPLE, length=2.0), *[pipe()] * others)
    assert result.step[1] == "group"
    assert result.curves.damages.cumulative(24.0)[1:].sum() == pytest.approx(17, rel=0.1)


def test_a_large_group_without_damages_does_not_inherit_the_networks_rate():
    result = estimate(*simulated(50, 15, 3), *[pipe(laying="indoor")] * 50)
    assert result.step[-1] == "network"
    assert result.curves.damages.cumulative(24.0)[50:].sum() == pytest.approx(1)


def test_an_obsolete_material_is_replaced_by_what_is_laid_now():
    iron = simulated(200, 10, 2, laid=(1940, 1970), material="CI")
    plastic = simulated(400, 40, 2, laid=(1980, 2005), material="PVC")
    history = network(*iron, *plastic, by_material=True)
    successors = fit_published(history).new_section(history.sections).damages.cumulative(20.0)
    assert successors[0] == successors[-1] == pytest.approx(0.25, rel=0.25)


def test_a_network_without_damages_has_not_enough_data():
    with pytest.raises(NotEnoughData):
        estimate(pipe(), pipe([1970]))


@pytest.mark.parametrize("years", [[1990], [2007], [2000] * 9, [2006, 2007]])
def test_a_handful_of_damages_gives_a_constant_rate(years):
    curves = estimate(pipe(years)).curves.damages
    assert (curves.c[0], curves.cumulative(24.0)[0]) == pytest.approx((1, len(years)))


def test_a_stored_fit_refreshes_one_section_as_the_whole_run_would(monkeypatch):
    monkeypatch.setattr(similar_module, "_BLOCK", 7)
    pipes = simulated(150, 14, 2.5, frailty=3, since=1990)
    history = network(*pipes, as_of=2006.5)
    fit = fit_published(history)
    whole, stored = fit.estimate(history), PublishedFit.from_bytes(fit.to_bytes())
    assert set(whole.step) == {"own", "similar", "donors"}
    for position in range(0, 150, 3):
        alone = stored.estimate(network(pipes[position], as_of=2006.5))
        assert alone.step[0] == whole.step[position]
        assert alone.curves.ruptures.b[0] == pytest.approx(whole.curves.ruptures.b[position])


def test_a_fit_of_another_format_is_refused(monkeypatch):
    stored = fit_published(network(pipe(EXAMPLE))).to_bytes()
    monkeypatch.setattr(fit_module, "FORMAT_VERSION", 2)
    with pytest.raises(ValueError, match="format 1"):
        PublishedFit.from_bytes(stored)


def test_thresholds_out_of_order_are_refused():
    with pytest.raises(ValueError, match="similar_points"):
        replace(PublishedSettings(), similar_points=8)


PIPES = st.builds(
    pipe,
    st.lists(st.integers(1990, 2008), max_size=14),
    laid=st.sampled_from([1870, 1960, 1990, 2000, 2007, 2008]),
    since=st.sampled_from([1900, 1997, 2007, 2010]),
    length=st.sampled_from([0.001, 1.0, 80.0, 5000.0]),
    diameter=st.sampled_from([np.nan, 100.0]),
    inserts=st.lists(st.tuples(st.integers(1990, 2008), st.sampled_from([0.01, 500.0])), max_size=9),
)


@settings(derandomize=True, deadline=None, max_examples=200)
@given(
    pipes=st.lists(PIPES, min_size=1, max_size=6),
    as_of=st.sampled_from([2007.0, 2007.003, 2007.9]),
    thresholds=st.sampled_from([PublishedSettings(), PublishedSettings(2, 1, 1.0, 0.01)]),
)
def test_any_network_gets_finite_decisions_or_a_refusal(pipes, as_of, thresholds):
    history = network(*pipes, as_of=as_of)
    try:
        fit = fit_published(history, thresholds)
    except NotEnoughData:
        assert not any(len(DamageRecord.of_section(history, i).ages) for i in range(len(pipes)))
        return
    priced = history.sections.length, Prices(6e4, 30, 1e5, 6e6, 1e6, 6e4, 8e4, 2e4)
    option = DiagnosticOption(0, 1, 0.1, 0.1, 0, 0)
    costs = life_costs(fit.estimate(history).curves, *priced, option)
    successor = optimal_age(life_costs(fit.new_section(history.sections), *priced, option))
    omega = condition_index(costs, optimal_age(costs), history.age)
    assert ((omega > 0) & (omega <= 1)).all()
    assert np.isfinite(saving(costs, history.age, successor)).all()
