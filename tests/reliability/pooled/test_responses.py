"""How the advised year answers to a new record, with the whole network fitted again."""

from dataclasses import replace

import numpy as np
import pytest

from benchmarks.known_networks import Family, simulate
from reliability.costs import CostTerm, LifeCosts, advise
from reliability.history import Damages
from reliability.pooled import fit_pooled
from reliability.successors import successor_materials, with_successor_materials
from tests.reliability.pooled.networks import history_of, redrawn, with_damages, with_replaced

NETWORKS = [(seed, family, years) for seed, family in enumerate(Family) for years in (6, 30)]


def advised_years(history, damage_in_metres=40.0):
    fit, sections = fit_pooled(history), history.sections
    new = fit.typical_new(with_successor_materials(sections, successor_materials(history)))
    own, successor = (
        LifeCosts(sections.length + 15.0, 0.0, (CostTerm(damage_in_metres, curves),))
        for curves in (fit.estimate(history).curves, new)
    )
    return advise(own, successor, history.age, 2025).year


@pytest.mark.parametrize(("seed", "family", "years"), NETWORKS)
def test_a_damage_in_the_last_five_years_never_postpones_the_advised_year(seed, family, years):
    history, random = simulate(60, seed, family, years).history, np.random.default_rng(seed)
    before, moved = advised_years(history), 0
    for section in np.argsort(history.age)[[0, 3, 6, 9, 12, 20, 35, 59]]:
        year = max(random.integers(2020, 2025), history.sections.commissioned[section])
        after = advised_years(with_damages(history, [(section, year)]))[section]
        assert after <= before[section]
        moved += after < before[section]
    assert moved >= 4


@pytest.mark.parametrize("per_km", [2.0, 100.0])
@pytest.mark.parametrize("year", [2020, 2022, 2024])
def test_a_recent_damage_lowers_no_curve_at_any_age(per_km, year):
    history = simulate(500, 5, years=8, per_km=per_km).history
    fit, laid = fit_pooled(history), np.flatnonzero(history.sections.commissioned <= year)
    ages = history.age + np.array([0.0, 5.0, 30.0, 100.0])[:, None]
    before, after = (
        fit.estimate(each).curves.between(ages, ages + 1.0)
        for each in (history, with_damages(history, [(section, year) for section in laid]))
    )
    assert (after >= 0.995 * before).all()


@pytest.mark.parametrize("seed", range(3))
def test_faults_of_laying_never_postpone_it(seed):
    history, random = simulate(60, seed, years=45).history, np.random.default_rng(seed)
    before = advised_years(history)
    for section, faults in zip(random.choice(np.flatnonzero(history.age > 3), 4), (1, 2, 5, 12), strict=True):
        years = history.sections.commissioned[section] + random.integers(0, 4, faults)
        after = advised_years(with_damages(history, [(section, year) for year in years]))
        assert after[section] <= before[section]


@pytest.mark.parametrize("seed", range(3))
def test_replacing_the_ten_worst_of_sixty_sections_leaves_the_others_their_years(seed):
    history = simulate(60, seed, years=25).history
    worst = np.argsort(np.bincount(history.damages.section, minlength=60))[-10:]
    others = np.setdiff1d(np.arange(60), worst)
    before, after = advised_years(history), advised_years(with_replaced(history, worst))
    assert after[others] == pytest.approx(before[others], abs=1)
    assert (after[worst] > 2035).all()


def test_a_replacement_recorded_without_its_new_material_is_not_taken_for_new_cast_iron():
    history = simulate(300, 1, years=25).history
    iron = history.sections.commissioned < 2000
    sections = replace(history.sections, material=np.where(iron, "CI", "PVC"))
    history = replace(history, sections=sections, by_material=True, damages=Damages())
    history = redrawn(history, lambda year, age: np.where(iron, 2.0, 0.002 * age))
    worst = np.argsort(np.bincount(history.damages.section, minlength=300))[-15:]
    others = np.setdiff1d(np.arange(300), worst)

    renewed = with_replaced(history, worst)
    before, after = advised_years(history), advised_years(renewed)
    assert successor_materials(renewed) == {"CI": "PVC"}
    assert (before[worst] == 2025).all()
    assert (after[worst] > 2050).all()
    assert after[others] == pytest.approx(before[others], abs=1)


@pytest.mark.parametrize("cost", [6.0, 40.0])
def test_a_young_pipes_damage_does_not_postpone_it_by_slowing_the_ageing_of_a_thin_network(cost):
    history = history_of(
        [2016, 1985, 1990, 1995, 2000, 2005], [(1, 2015), (2, 2022), (3, 2023)], 2024.0, 2010, 150.0
    )
    for year in range(2020, 2025):
        assert advised_years(with_damages(history, [(0, year)]), cost)[0] <= advised_years(history, cost)[0]
