"""Fuzzy inference against scikit-fuzzy, and tuning on simulated surfaces."""

import time
import warnings
from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np
import skfuzzy
from skfuzzy import control

from benchmarks.report import print_targets
from reliability.arrays import Floats
from reliability.fuzzy.clustering import c_means, clustered_terms
from reliability.fuzzy.inference import infer
from reliability.fuzzy.model import FuzzyModel, starting_model
from reliability.fuzzy.simulation import simulated_probability
from reliability.fuzzy.terms import Terms, Trapezoids
from reliability.fuzzy.tuning import References, tune

FLEET = 10_000
SEEDS = range(101, 105)
PUBLISHED_WEIGHTS = {
    "expert": [[0.206, 0.033, 0.773], [0.446, 0.024, 0.052], [0.001, 0.039, 0.005]],
    "clustered": [[0.962, 0.046, 0.871], [0.335, 0.017, 0.340], [0.001, 0.752, 0.946]],
}

Row = tuple[str, str, str, bool]


def rival_input(name: str, terms: Terms) -> control.Antecedent:
    variable = control.Antecedent(np.linspace(0, 1, 1001), name)
    for index, numbers in enumerate(terms.parameters):
        if isinstance(terms, Trapezoids):
            grades = skfuzzy.trapmf(variable.universe, numbers)
        else:
            centre, width = numbers
            top = (0 if index == 0 else centre, 1 if index == 2 else centre)
            grades = skfuzzy.gauss2mf(variable.universe, top[0], width, top[1], width)
        variable[str(index)] = grades
    return variable


def rival(model: FuzzyModel, points: int) -> Callable[[Floats, Floats], Floats]:
    """The same model in scikit-fuzzy, given whole arrays, which is its faster way."""
    across, down = rival_input("mechanical", model.mechanical), rival_input("switching", model.switching)
    output = control.Consequent(np.linspace(0, 1, points), "probability")
    for index, (centre, width) in enumerate(model.output.parameters):
        output[str(index)] = skfuzzy.gaussmf(output.universe, centre, width)
    system = control.ControlSystem(
        [
            control.Rule(down[str(i)] & across[str(j)], output[str(term)] % float(model.weights[i, j]))
            for (i, j), term in np.ndenumerate(model.conclusions)
        ]
    )

    def answers(mechanical: Floats, switching: Floats) -> Floats:
        simulation = control.ControlSystemSimulation(system, cache=False)
        simulation.inputs({"mechanical": mechanical, "switching": switching})
        simulation.compute()
        return simulation.output["probability"]

    return answers


def clustered(mechanical: Floats, switching: Floats) -> FuzzyModel:
    terms = {"mechanical": clustered_terms(mechanical), "switching": clustered_terms(switching)}
    return replace(starting_model(), **terms)


def agreement() -> Iterator[Row]:
    wears = np.random.default_rng(0).beta(1.3, 1.8, (2, 200))
    models = {"starting model": starting_model()}
    for (kind, weights), model in zip(
        PUBLISHED_WEIGHTS.items(), (starting_model(), clustered(*wears)), strict=True
    ):
        models[f"{kind} terms, published weights"] = replace(model, weights=np.array(weights))
    grid = [axis.ravel() for axis in np.meshgrid(*[np.linspace(0, 1, 31)] * 2)]
    for name, model in models.items():
        largest = np.abs(infer(model, *grid).probability - rival(model, 501)(*grid)).max()
        yield f"largest difference on a 31 x 31 grid: {name}", f"{largest:.6f}", "<= 0.001", largest <= 0.001
    theirs = np.sort(skfuzzy.cmeans(wears[:1], 3, 2, 1e-9, 2000, seed=0)[0].ravel())
    largest = np.abs(c_means(wears[0], 3).centres - theirs).max()
    yield "largest difference of c-means centres", f"{largest:.6f}", "<= 0.001", largest <= 0.001


def speed() -> Iterator[Row]:
    model, wears = starting_model(), np.random.default_rng(0).random((2, FLEET))

    def seconds(work: Callable[[Floats, Floats], object]) -> float:
        start = time.process_time()
        work(*wears)
        return time.process_time() - start

    ours = np.median([seconds(lambda *both: infer(model, *both)) for _ in range(5)])
    theirs = seconds(rival(model, 201))
    figure = f"{theirs / ours:.0f}x ({ours * 1000:.0f} ms, {theirs:.1f} s)"
    yield f"speed against scikit-fuzzy, {FLEET:,} breakers", figure, ">= 100x", theirs / ours >= 100


def logistic(mechanical: Floats, switching: Floats) -> Floats:
    return 1 / (1 + np.exp(3 - 2 * mechanical - 3.5 * switching))


def recovery() -> Iterator[Row]:
    """400 references with noise of 0.005, a quarter of them held out; the worst of several samples."""
    for name, truth in {"Weibull": simulated_probability, "logistic": logistic}.items():
        for kind in ("expert", "clustered"):
            results = []
            for seed in SEEDS:
                random = np.random.default_rng(seed)
                wears = random.random((2, 400))
                noisy = (truth(*wears) + random.normal(0, 0.005, 400)).clip(0, 1)
                start = starting_model() if kind == "expert" else clustered(*wears)
                tuning = tune(start, References(*wears, noisy))
                results.append((tuning.after.held_out.rmse, tuning.before.held_out.rmse))
            after, before = max(results)
            yield (
                f"held-out RMSE, worst of {len(SEEDS)}: simulated {name} surface, {kind} terms",
                f"{after:.4f} (untuned {before:.4f})",
                "<= 0.015",
                all(tuned <= 0.015 and tuned < untuned for tuned, untuned in results),
            )


def main() -> None:
    warnings.filterwarnings("ignore", module="skfuzzy")
    print_targets(*agreement(), *speed(), *recovery())


if __name__ == "__main__":
    main()
