"""The speed of the pooled method beside SurPyval and ReLife, on simulated networks, in one run."""

import time
import warnings
from collections.abc import Callable

import numpy as np
from relife.lifetime_models import Weibull
from relife.policies import NonHomogeneousPoissonAgeReplacementPolicy
from relife.stochastic_processes import NonHomogeneousPoissonProcess
from surpyval.recurrent import CrowAMSAA

from benchmarks.known_networks import simulate
from benchmarks.report import print_targets
from reliability.arrays import Floats
from reliability.costs import CostTerm, LifeCosts, condition_index, optimal_age
from reliability.history import History
from reliability.pooled import fit_pooled

REPLACEMENT, PER_DAMAGE = 60_000.0, 800_000.0
LOOPED_SECTIONS = 200


def seconds(work: Callable[[], object], repeats: int = 3) -> float:
    """The best of a few runs, in processor time."""
    times = []
    for _ in range(repeats):
        start = time.process_time()
        work()
        times.append(time.process_time() - start)
    return min(times)


def damage_ages(history: History) -> Floats:
    """SurPyval wants exact times, so each damage is put somewhere in its year."""
    damages = history.damages
    age = damages.year - history.sections.commissioned[damages.section]
    return age - np.random.default_rng(0).uniform(0.01, 0.99, len(age))


def compare_fits(per_km: float, target: float) -> tuple[str, str, str, bool]:
    history = simulate(16_000, seed=1, per_km=per_km).history
    item = np.concatenate([history.damages.section, np.arange(len(history.sections))])
    times = np.concatenate([damage_ages(history), history.age])
    ends = (np.arange(len(item)) >= len(history.damages.section)).astype(int)
    entry = history.start_age[item]
    theirs = seconds(lambda: CrowAMSAA.fit(times, i=item, c=ends, tl=entry, frailty="gamma"))
    ours = seconds(lambda: fit_pooled(history))
    name = f"fit, 16,000 sections, {len(history.damages.year):,} damages: {ours:.2f} s against {theirs:.2f} s"
    return name, f"{theirs / ours:.1f} times", f"at least {target}", theirs / ours >= target


def whole_network(history: History) -> Floats:
    curves = fit_pooled(history).estimate(history).curves
    costs = LifeCosts(REPLACEMENT * history.sections.length, 0.0, (CostTerm(PER_DAMAGE, curves),))
    return condition_index(costs, optimal_age(costs), history.age)


def one_section(ages: Floats, start: float, end: float, length: float) -> float:
    """ω from SurPyval's curve and ReLife's optimal age."""
    b, c = CrowAMSAA.fit(np.append(ages, end), c=np.append(np.zeros(len(ages), int), 1), tl=start).params
    policy = NonHomogeneousPoissonAgeReplacementPolicy(NonHomogeneousPoissonProcess(Weibull(c, 1.0 / b)))
    best = float(np.squeeze(policy.compute_optimal_ar(cr=PER_DAMAGE, cp=REPLACEMENT * length)))
    at_best, now = ((REPLACEMENT * length + PER_DAMAGE * (age / b) ** c) / age for age in (best, end))
    return at_best / now if end > best else 1.0


def compare_decisions() -> tuple[str, str, str, bool]:
    history = simulate(100_000, seed=2, per_km=18.0).history
    ours = seconds(lambda: whole_network(history), repeats=2) / len(history.sections)

    ages, start, end = damage_ages(history), history.start_age, history.age
    times = []
    # The loop gets only sections that it can answer for, and its failures are not timed.
    for section in np.flatnonzero(np.bincount(history.damages.section) >= 4)[:LOOPED_SECTIONS]:
        own = np.sort(ages[history.damages.section == section])
        began = time.process_time()
        try:
            one_section(own, start[section], end[section], history.sections.length[section])
        except (ValueError, RuntimeError):
            continue
        times.append(time.process_time() - began)
    theirs = float(np.mean(times))
    name = (
        f"fit, curves, T0 and ω, 100,000 sections: {ours * 1e6:.0f} µs a section "
        f"against {theirs * 1e6:,.0f} µs (a loop over {len(times)})"
    )
    return name, f"{theirs / ours:.0f} times", "at least 100", theirs / ours >= 100


def main() -> None:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # both libraries warn about every thin sample
        # SurPyval's time goes with the number of damages and ours with the number of sections, so the
        # ratio is shown both for a heat network's record and for one as thin as a water network's.
        print_targets(compare_fits(18.0, target=20), compare_fits(0.4, target=5), compare_decisions())


if __name__ == "__main__":
    main()
