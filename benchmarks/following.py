"""A simulated utility follows one rule for 30 years, with a budget that binds. What does each rule cost?

Every rule starts from the same network and meets the same luck. A new pipe's true curve is a fresh draw from
the law of the old ones. The cost is the replacements and the truly expected repairs, plus the fall in the
network's worth between the first day and the last, so that no rule gains by leaving a wreck behind.
"""

import sys
from collections.abc import Callable
from dataclasses import replace

import numpy as np
from scipy.stats import poisson

from benchmarks.known_networks import Family, _departures, simulate, true_curves
from benchmarks.planning_cases import forecast_outlook, level, outlook_of, simple_prices
from benchmarks.report import print_targets
from reliability.arrays import Floats, Ints
from reliability.costs import (
    HORIZON,
    CostTerm,
    LifeCosts,
    condition_index,
    optimal_age,
    priority_order,
    saving,
)
from reliability.curves import Curves
from reliability.history import Damages, History, Sections
from reliability.planning.choices import first_fit
from reliability.planning.lots import lots_of
from reliability.planning.outlook import Outlook
from reliability.planning.replacement import plan_replacements
from reliability.planning.solver import Effort
from reliability.published import PublishedSettings, fit_published

SIZE, YEARS, PLAN_YEARS = 1000, 30, 10
JOB, METRE, REPAIR = 400_000, 25_000, 600_000
BUDGET = 0.015  # of the network's value, a year


class Utility:
    def __init__(self, family: Family, seed: int) -> None:
        known = simulate(SIZE, seed, family)
        self.family, self.seed, self.usual = family, seed, known.usual
        self.history, self.truth = replace(known.history, place=np.arange(SIZE)), known.curves
        self.length = known.history.sections.length
        self.price = JOB + METRE * self.length
        self.budget = BUDGET * float(self.price.sum())
        self.lives = np.zeros(SIZE, dtype=np.int64)
        self.new_cost = self._least_yearly_cost()
        # Every life so far, the present ones included, and every damage by its life.
        self.life = np.arange(SIZE)
        self.place, self.laid = np.arange(SIZE), known.history.sections.commissioned.copy()
        self.until = np.full(SIZE, np.inf)
        self.damaged, self.when = known.history.damages.section, known.history.damages.year

    def _drawn(self, life: int) -> Curves:
        c, multiplier = _departures(np.random.default_rng([self.seed, life]), SIZE, self.family)
        return true_curves(self.usual * multiplier, self.length, c)

    def _least_yearly_cost(self) -> Floats:
        """Of a chain of new pipes, each replaced when its true yearly repairs reach that cost."""
        draws = [self._drawn(1000 + draw) for draw in range(200)]
        curves = Curves(np.stack([each.b for each in draws]), np.stack([each.c for each in draws]))
        cost = self.price / 30
        for _ in range(8):
            age = _crossing(curves, cost)
            cost = (self.price + REPAIR * curves.cumulative(age).mean(axis=0)) / age.mean(axis=0)
        return cost

    def worth(self) -> float:
        """What keeping each pipe as long as pays would save against replacing them all now."""
        age = self.history.age
        end = np.maximum(_crossing(self.truth, self.new_cost), age)
        return float((self.new_cost * (end - age) - REPAIR * self.truth.between(age, end)).sum())

    def pass_a_year(self, replaced: Ints) -> tuple[float, float]:
        """Replace at its start, then suffer it. Returns what was spent, and the expected damages."""
        year = int(self.history.as_of) + 1
        self.until[self.life[replaced]] = year - 1
        self.life[replaced] = len(self.place) + np.arange(len(replaced))
        self.place, self.laid = (
            np.append(self.place, replaced),
            np.append(self.laid, [year - 1] * len(replaced)).astype(np.int64),
        )
        self.until = np.append(self.until, np.full(len(replaced), np.inf))
        self.lives[replaced] += 1
        b, c = self.truth.b.copy(), self.truth.c.copy()
        for life in np.unique(self.lives[replaced]):
            rows, drawn = replaced[self.lives[replaced] == life], self._drawn(int(life))
            b[rows], c[rows] = drawn.b[rows], drawn.c[rows]
        self.truth, age = Curves(b, c), (year - self.laid[self.life]).astype(np.float64)
        expected = self.truth.between(age - 1, age)
        count = poisson.ppf(np.random.default_rng([self.seed, year]).random(SIZE), expected).astype(np.int64)
        self.damaged = np.append(self.damaged, np.repeat(self.life, count))
        self.when = np.append(self.when, np.full(count.sum(), year))
        ended = np.flatnonzero(np.isfinite(self.until))
        before = replace(self._history_of(ended, year), until=self.until[ended]) if len(ended) else None
        self.history = replace(self._history_of(self.life, year), ended=before)
        return float(self.price[replaced].sum()), float(expected.sum())

    def _history_of(self, lives: Ints, year: int) -> History:
        place = self.place[lives]
        columns = {
            name: values[place] for name, values in vars(self.history.sections).items() if values is not None
        }
        position = np.full(len(self.place), -1)
        position[lives] = np.arange(len(lives))
        own = position[self.damaged] >= 0
        damages = Damages(position[self.damaged[own]], self.when[own], np.zeros(own.sum(), dtype=np.int64))
        return History(
            float(year), Sections(**columns | {"commissioned": self.laid[lives]}), damages, place=place
        )

    def down(self, order: Ints) -> Ints:
        return order[first_fit(self.price[order], self.budget)]

    def first_year_of(self, outlook: Outlook) -> Ints:
        plan = plan_replacements(lots_of(outlook, level(self.budget, outlook)), Effort(1, 0.005))
        return np.flatnonzero(plan.schedule == 0)


def _crossing(curves: Curves, yearly_cost: Floats) -> Floats:
    b, c = curves.b, curves.c
    return np.minimum(b * (yearly_cost * b / (c * REPAIR)) ** (1 / (c - 1)), HORIZON)


def truth_known(utility: Utility) -> Ints:
    prices, truth = simple_prices(JOB, METRE, REPAIR), utility.truth
    outlook = outlook_of(truth, truth, utility.length, utility.history.age, prices, PLAN_YEARS)
    return utility.first_year_of(replace(outlook, successor_cost=utility.new_cost))


def sippr(utility: Utility) -> Ints:
    return utility.first_year_of(
        forecast_outlook(utility.history, simple_prices(JOB, METRE, REPAIR), PLAN_YEARS)
    )


def published(utility: Utility) -> Ints:
    """Down its rank, among the sections that are past their optimal age."""
    history = utility.history
    fit = fit_published(history, PublishedSettings(), np.arange(SIZE))
    old, new = (
        LifeCosts(utility.price, 0.0, (CostTerm(REPAIR, curves.damages),))
        for curves in (fit.estimate(history).curves, fit.new_section(history.sections))
    )
    omega = condition_index(old, optimal_age(old), history.age)
    order = priority_order(omega, saving(old, history.age, optimal_age(new)), utility.price, np.arange(SIZE))
    return utility.down(order[omega[order] < 1])


def most_damages(utility: Utility) -> Ints:
    """For each metre, in the last five years."""
    damages = utility.history.damages
    recent = np.bincount(damages.section[damages.year > utility.history.as_of - 5], minlength=SIZE)
    order = np.argsort(-recent / utility.length, kind="stable")
    return utility.down(order[recent[order] > 0])


def oldest(utility: Utility) -> Ints:
    return utility.down(np.argsort(-utility.history.age, kind="stable"))


RULES: dict[str, Callable[[Utility], Ints]] = {
    "the plan that knows the truth": truth_known,
    "SIPPR's plan": sippr,
    "the published method": published,
    "most damages first": most_damages,
    "oldest first": oldest,
}


def follow(rule: Callable[[Utility], Ints], family: Family, seed: int) -> tuple[float, float, float, float]:
    """A year's cost, cash and damages, and the share of the budget that was spent."""
    utility = Utility(family, seed)
    worth = utility.worth()
    spent, damages = np.sum([utility.pass_a_year(rule(utility)) for _ in range(YEARS)], axis=0)
    cash = spent + REPAIR * damages
    return (
        (cash + worth - utility.worth()) / YEARS,
        cash / YEARS,
        damages / YEARS,
        spent / YEARS / utility.budget,
    )


def main() -> None:
    rows = []
    for seed, family in enumerate(Family, int(sys.argv[1]) if sys.argv[1:] else 1):
        results = {name: follow(rule, family, seed) for name, rule in RULES.items()}
        least, least_cash = results["the plan that knows the truth"][:2]
        for name, (cost, cash, damages, spent) in results.items():
            print(
                f"{family}, {name}: cost {cost / least - 1:+.1%}, cash {cash / least_cash - 1:+.1%}, "
                f"{damages:.0f} damages a year, {spent:.0%} of the budget spent",
                flush=True,
            )
        own, *rivals = (cost / least - 1 for cost, *_ in list(results.values())[1:])
        figure = f"{own:+.1%}; the best other rule {min(rivals):+.1%}"
        rows.append((f"{family}: cost above the truth-knowing plan", figure, "the lowest", own < min(rivals)))
    print_targets(*rows)


if __name__ == "__main__":
    main()
