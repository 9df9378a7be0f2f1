"""What a simulated heat network costs a year when the same survey money is spent in different ways.

The chosen sections are surveyed once, the model is fitted again with the findings, and each section is
replaced in its advised year. Ten years are then costed by the true curves.
"""

from dataclasses import replace

import numpy as np

from benchmarks.evidence_networks import with_surveys
from benchmarks.known_networks import LAST_YEAR, Family, KnownNetwork, simulate, true_curves
from benchmarks.report import print_targets
from reliability.arrays import Floats, Ints
from reliability.costs import Advice, DiagnosticOption, Prices, advise, life_costs, optimal_age
from reliability.costs.worth import information_value
from reliability.curves import Curves, SeriesCurves
from reliability.history import History, Surveys
from reliability.planning.choices import NONE, first_fit
from reliability.planning.inspection import plan_inspections
from reliability.planning.outlook import Pipes
from reliability.planning.solver import Effort
from reliability.pooled import Estimate, fit_pooled

SECTIONS, SEEDS, YEARS = 3000, range(3), 10
SHARE = 0.1  # of the length that the money covers
FINDS = 5.0  # anomalies that a survey confirms for each damage a year
METHOD = "in_line"  # as the simulated earlier surveys call it
PRICES = Prices(60_000, 30, 150_000, 6_000_000, 1_000_000, 60_000, 0, 0, job=700_000)
PRESSURE_TEST = DiagnosticOption(0, 1, 0.10, 0.12, 0, 0)
SURVEY = DiagnosticOption(150, 3, 0.05, 0.06, 0.6, 0.6)
SIPPR, RIVALS = "SIPPR's choice", ("oldest first", "most damaged first")


def series_of(damages: Curves) -> SeriesCurves:
    return SeriesCurves(damages, *map(damages.scaled, (0.3, 0.7, 0.0, 0.0)))


def fitted(history: History) -> tuple[Estimate, Advice]:
    fit, sections = fit_pooled(history), history.sections
    estimate = fit.estimate(history)
    old, new = (
        life_costs(series_of(curves), sections.length, PRICES, PRESSURE_TEST)
        for curves in (estimate.curves, fit.typical_new(sections).scaled(fit.place_factor(history)))
    )
    return estimate, advise(old, new, history.age, LAST_YEAR + 1, job=PRICES.job)


def choices(history: History) -> dict[str, Ints]:
    """The sections that each rule surveys. None takes a pipe that goes at once, or was just surveyed."""
    (estimate, advice), length = fitted(history), history.sections.length
    covered = np.zeros(len(length), dtype=bool)
    covered[history.surveys.section[history.surveys.year > LAST_YEAR - SURVEY.period]] = True
    years_left, budget = advice.year - advice.first_year, SHARE * length.sum() * SURVEY.survey
    pipes = Pipes(series_of(estimate.curves), length, PRICES, PRESSURE_TEST)

    def planned(information: Floats | None) -> Ints:
        plan = plan_inspections(
            pipes, [SURVEY], history.age, years_left, covered, budget, Effort(5.0), information=information
        )
        return np.flatnonzero(plan.survey != NONE)

    ours = planned(information_value(advice, estimate.survey_outlook(METHOD).factors(16))[None])

    def by(score: Floats) -> Ints:
        order = np.argsort(-score, kind="stable")
        order = order[(~covered & (years_left > 0))[order]]
        return order[first_fit(length[order], length[ours].sum())]

    damages = np.bincount(history.damages.section, minlength=len(length))
    return {
        SIPPR: ours,
        "the same, blind to what findings could change": planned(None),
        "oldest first": by(history.age),
        "most damaged first": by(damages / length),
        "no surveys": ours[:0],
    }


def yearly_cost(network: KnownNetwork, chosen: Ints, found: Floats) -> float:
    history, length, age = network.history, network.history.sections.length, network.history.age
    old = history.surveys
    new = chosen, np.full(len(chosen), LAST_YEAR), np.full(len(chosen), METHOD), found[chosen]
    surveys = Surveys(*map(np.append, (old.section, old.year, old.method, old.found), new))
    _, advice = fitted(replace(history, surveys=surveys))
    kept = np.minimum(advice.year - advice.first_year, YEARS)
    watched = np.zeros(len(length))
    watched[chosen] = np.minimum(kept[chosen], SURVEY.period)

    plain, surveyed = (
        life_costs(series_of(network.curves), length, PRICES, option)
        for option in (PRESSURE_TEST, replace(SURVEY, survey=0))
    )
    typical = series_of(true_curves(network.usual, length, np.full(len(length), 3.0)))
    successor = optimal_age(life_costs(typical, length, PRICES, PRESSURE_TEST)).yearly_cost
    running = surveyed.running(age, age + watched) + plain.running(age + watched, age + kept)
    return float((running + successor * (YEARS - kept)).sum() + SURVEY.survey * length[chosen].sum()) / YEARS


def costs_in(family: Family, seed: int) -> dict[str, float]:
    network = with_surveys(simulate(SECTIONS, seed, family), seed, years=12, finds=FINDS)
    age = network.history.age
    found = (
        np.random.default_rng([seed, 9]).poisson(FINDS * network.curves.between(age - 1, age)).astype(float)
    )
    return {rule: yearly_cost(network, chosen, found) for rule, chosen in choices(network.history).items()}


def main() -> None:
    targets = []
    for family in Family:
        runs = [costs_in(family, seed) for seed in SEEDS]
        mean = {rule: np.mean([run[rule] / run["no surveys"] for run in runs]) for rule in runs[0]}
        print(f"{family}: " + "; ".join(f"{rule} {share:.2%}" for rule, share in mean.items()))
        wins = sum(run[SIPPR] < min(run[rule] for rule in RIVALS) for run in runs)
        best_rival = min(mean[rule] for rule in RIVALS)
        figure = f"{mean[SIPPR]:.2%} against {best_rival:.2%}; lowest in {wins} of {len(runs)}"
        targets.append(
            (f"{family}: yearly cost, of that with no surveys", figure, "lowest", mean[SIPPR] < best_rival)
        )
    print_targets(*targets)


if __name__ == "__main__":
    main()
