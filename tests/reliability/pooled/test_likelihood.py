import numpy as np
import pytest
from scipy import optimize, special, stats

from benchmarks.known_networks import simulate
from reliability.pooled.design import LOG_K, PACE, SPREAD, STEEPEST, Design
from reliability.pooled.exposure import Record, Spans, faded_growth, growth
from reliability.pooled.likelihood import Likelihood
from reliability.pooled.model import Model
from tests.reliability.pooled.networks import history_of


def likelihood_of(history):
    design = Design.of(history)
    return design, Likelihood(design, history.sections, Record.of(history))


def test_the_gradient_is_the_slope_of_the_loss():
    design, likelihood = likelihood_of(simulate(60, seed=1).history)
    point = design.prior()[0] + np.random.default_rng(0).normal(0, 0.2, design.size)
    numeric = optimize.approx_fprime(point, lambda at: likelihood.loss(at)[0], 1e-7)
    assert likelihood.loss(point)[1] == pytest.approx(numeric, abs=1e-3)


def test_the_covariance_is_the_inverse_curvature_at_the_maximum():
    design, likelihood = likelihood_of(simulate(200, seed=1).history)
    best, covariance = likelihood.maximise(design.prior()[0])
    curvature = optimize.approx_fprime(best, lambda at: likelihood.loss(at)[1], 1e-6)
    assert curvature @ covariance == pytest.approx(np.eye(design.size), abs=0.01)
    gradient = likelihood.loss(best)[1]
    assert gradient @ covariance @ gradient < 0.01


def test_with_one_c_a_section_is_a_negative_binomial_count_spread_over_its_years():
    history = history_of([1983], [(0, 2000), (0, 2005), (0, 2006)], observed_from=1995)
    design, likelihood = likelihood_of(history)
    parameters = design.prior()[0]
    parameters[[SPREAD, PACE, LOG_K]] = -40.0, special.logit(3.0 / STEEPEST), np.log(2.0)
    level = Model(design, parameters, np.zeros(0)).level(history.sections)[0]
    expected = level * (24**3 - 11**3) / 25**3
    shares = [(age**3 - (age - 1) ** 3) / (24**3 - 11**3) for age in (17, 22, 23)]
    probability = stats.nbinom.pmf(3, 2.0, 2.0 / (2.0 + expected)) * 6 * np.prod(shares)
    assert likelihood.scores(parameters)[0] == pytest.approx(np.log(probability))


@pytest.mark.parametrize("as_of", [2007.0, 2006.25])
def test_faded_growth_weighs_each_year_of_the_window(as_of):
    record = Record.of(history_of([1983], as_of=as_of, observed_from=1995))
    spans, c = Spans(record, np.array([0])), np.array([[2.5]])
    by_year = [
        np.exp(-0.1 * (24 - age)) * growth(age - 1, min(age, as_of - 1983), c) for age in range(12, 25)
    ]
    assert faded_growth(spans, c, 0.1)[spans.window] == pytest.approx(sum(by_year))
