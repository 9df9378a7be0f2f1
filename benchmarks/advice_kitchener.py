"""The top of the list on Kitchener's water mains, with and without a fixed price for each job."""

from dataclasses import replace

import numpy as np

from benchmarks.kitchener_data import data_folder, read_kitchener
from benchmarks.report import print_targets
from reliability.costs import Advice, DiagnosticOption, Prices, advise, firmness_cases, life_costs
from reliability.points import series_points
from reliability.pooled import fit_pooled
from reliability.shares import fit_shares
from reliability.successors import successor_materials, with_successor_materials

FIRST_YEAR, JOB, SLIVER = 2026, 15_000.0, 15.0
NO_SURVEY = DiagnosticOption(0.0, 1.0, 0.0, 0.0, 0.0, 0.0)


def main() -> None:
    history = read_kitchener(data_folder())
    sections, fit, shares = history.sections, fit_pooled(history), fit_shares(history)
    renewed = with_successor_materials(sections, successor_materials(history))
    curves = (
        shares.series(fit.estimate(history).curves, sections),
        shares.series(fit.typical_new(renewed), renewed),
    )
    age = (FIRST_YEAR - 1 - sections.commissioned).astype(np.float64)

    def advice_at(prices: Prices, rate: float = 0.0) -> Advice:
        old, new = (life_costs(each, sections.length, prices, NO_SURVEY) for each in curves)
        return advise(old, new, age, FIRST_YEAR, job=prices.job, discount_rate=rate)

    def slivers(advice: Advice) -> int:
        return int((sections.length[advice.priority <= 30] < SLIVER).sum())

    prices = Prices(900.0, 0.0, 25_000.0, 0.0, 0.0, 0.0, 0.0, 0.0, job=JOB)
    advice = advice_at(prices)
    print(f"Under 15 m in the top 30 with no job price: {slivers(advice_at(replace(prices, job=0.0)))}")
    for case in firmness_cases(0.0):
        due = advice_at(case.prices(prices), case.discount_rate).year == FIRST_YEAR
        assumed = f"at {case.discount_rate:.0%}, damage costs ×{case.damage_factor:g}"
        print(f"Due in {FIRST_YEAR} {assumed}: {due.sum()}")
    most_broken = np.argsort(-series_points(history).damages.total(len(sections)), kind="stable")[:100]
    soon = int((advice.year[most_broken] < FIRST_YEAR + 10).sum())
    print_targets(
        ("under 15 m in the top 30", str(slivers(advice)), "at most 5", slivers(advice) <= 5),
        ("of the 100 most broken, due within ten years", str(soon), "at least 90", soon >= 90),
    )


if __name__ == "__main__":
    main()
