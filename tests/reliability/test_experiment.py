from dataclasses import replace

import numpy as np
import pytest

from reliability.costs import CostTerm, LifeCosts, optimal_age
from reliability.estimators.comparison import acceptable
from reliability.experiment import trial as trials
from reliability.experiment.cuts import CUTS, cut_curves
from reliability.experiment.suggestion import suggest_settings
from reliability.experiment.trial import Errors, Trial, try_on_donors
from reliability.history import Damages, History, Sections
from reliability.published import PublishedSettings, fit_published

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")

EXAMPLE = np.repeat([1995, 1996, 2000, 2001, 2002, 2004, 2005, 2006, 2007], [1, 1, 1, 3, 2, 1, 3, 3, 2])


def network(years_by_section, as_of=2007.0):
    size, years = len(years_by_section), np.concatenate(years_by_section)
    laid = np.full(size, 1983)
    sections = Sections(
        laid, laid, np.full(size, 1000.0), np.full(size, 500.0), np.full(size, "ductless"), np.full(size, "")
    )
    section = np.repeat(np.arange(size), [len(one) for one in years_by_section])
    return History(as_of, sections, Damages(section, years, np.zeros(len(years), dtype=np.int64)))


def simulated(levels):
    random, ages = np.random.default_rng(3), np.arange(1, 31)
    growth = np.diff((np.arange(31) / 30) ** 3)
    return network([1983 + np.repeat(ages, random.poisson(level * growth)) for level in levels], 2013.0)


def optimal_ages(group, length, curves):
    return optimal_age(LifeCosts(60.0 * length, 0.0, (CostTerm(1000.0, curves),))).age


def cuts_of_first(fit):
    ((key, donors),) = fit.donors.items()
    return cut_curves(donors, np.array([0]), np.array([0.4]), fit.averages.pools[key], 0.25)


def test_an_estimate_is_accepted_within_two_years():
    found = acceptable(np.array([33, 37, 37.1, np.inf, np.inf]), np.array([35, 35, 35, 35, np.inf]))
    assert found.tolist() == [True, True, False, False, True]


def test_the_cut_example_gives_the_published_curves():
    cut = cuts_of_first(fit_published(network([EXAMPLE])))
    assert cut.own.c[2:, 0] == pytest.approx([8.65, 2.73, 3.52, 3.88, 3.77, 3.81, 3.87], abs=0.011)
    assert cut.shortened.all()
    assert not cut.matched.any()


def test_a_cut_donor_gets_what_the_method_gives_such_a_section_among_the_others():
    others = [EXAMPLE[1:], np.append(EXAMPLE, [2003, 2003]), np.repeat(EXAMPLE, 3)]
    cut = cuts_of_first(fit_published(network([EXAMPLE, *others])))
    fit = fit_published(network(others))
    short = fit.estimate(network([EXAMPLE[EXAMPLE <= 2002]], 2002.0))
    assert short.similar_donors.item() == 2
    assert cut.similar.b[0, 5, 0] == pytest.approx(short.curves.damages.b.item())
    assert cut.similar.c[0, 5, 0] == pytest.approx(short.curves.damages.c.item())
    assert cut.group.c.item() == pytest.approx(fit.averages.donors["500/ductless"].c)


def test_where_donors_are_alike_the_group_is_best_and_where_they_differ_similar_sections_are():
    alike = try_on_donors(fit_published(simulated(np.full(60, 25))), optimal_ages)
    assert alike.own.mean[8] < alike.own.mean[3]
    assert alike.group.mean[4] < alike.own.mean[4]
    unlike = try_on_donors(fit_published(simulated(np.tile([15, 200], 30))), optimal_ages)
    usual = unlike.similarities.tolist().index(0.4)
    assert unlike.similar[usual].mean[6] < 0.6 * unlike.group.mean[6]
    settings = PublishedSettings()
    assert (
        suggest_settings(unlike, settings).similar_points < suggest_settings(alike, settings).similar_points
    )


def test_many_donors_are_sampled_and_few_suggest_nothing(monkeypatch):
    monkeypatch.setattr(trials, "MOST_TRIED", 5)
    trial = try_on_donors(fit_published(simulated(np.full(20, 40))), optimal_ages)
    assert trial.tried.shape == (9, 5)
    assert suggest_settings(trial, PublishedSettings()) is None
    assert try_on_donors(fit_published(network([EXAMPLE[:3]])), optimal_ages) is None


def test_the_boundaries_lie_where_the_errors_cross_and_chance_does_not_move_delta():
    noise = np.random.default_rng(4).normal(0, 0.01, (4, 9, 40))

    def errors(by_cut, index):
        relative = np.asarray(by_cut)[:, None] + noise[index]
        return Errors(relative, (relative < 0.1).astype(float))

    similar = 0.3 - 0.04 * CUTS
    trial = Trial(
        similarities=np.array([0.2, 0.4]),
        tried=np.ones((9, 40), dtype=bool),
        own=errors([1, 1, 0.5, 0.4, 0.3, 0.2, 0.02, 0.0, -0.05], 0),
        group=errors(np.full(9, 0.2), 1),
        similar=[errors(similar, 2), errors(similar, 3)],
        matched=np.ones((2, 9)),
    )
    assert suggest_settings(trial, PublishedSettings()) == PublishedSettings(6, 3, 0.4)
    better = replace(trial, similar=[errors(similar - 0.01, 2), errors(similar, 3)])
    assert suggest_settings(better, PublishedSettings()).similarity == 0.2
