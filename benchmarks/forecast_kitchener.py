"""The forecast on Kitchener's real records, against simple rankings and gradient boosting."""

import argparse
from pathlib import Path

import numpy as np
from sklearn.ensemble import HistGradientBoostingRegressor

from benchmarks.kitchener_data import OBSERVED_TO, data_folder, read_kitchener
from benchmarks.report import print_targets
from reliability.arrays import Floats
from reliability.backtest import Outcome, Split, backtest, split
from reliability.history import History

TARGET_CUTS = (2008, 2013)
OTHER_CUTS = (2003, 2005, 2007, 2009, 2010, 2011, 2012, 2015)
BOOSTING = "gradient boosting"


def boosted(parts: Split) -> Outcome:
    """Poisson boosting on one row for each section and year, with the record before that year."""
    known = parts.known
    sections, damages = known.sections, known.damages
    material = np.unique(sections.material, return_inverse=True)[1]

    def counts(first: int, last: int) -> Floats:
        within = (damages.year >= first) & (damages.year <= last)
        return np.bincount(damages.section[within], minlength=len(sections)).astype(float)

    def features(year: int) -> Floats:
        past = counts(int(sections.observed_from.min()), year - 1)
        watched = np.maximum(year - np.maximum(sections.observed_from, sections.commissioned), 1)
        own = [past, past / watched / sections.length, counts(year - 5, year - 1)]
        return np.column_stack(
            [
                material,
                year - sections.commissioned,
                sections.length,
                sections.diameter,
                sections.commissioned,
                *own,
            ]
        )

    years = range(int(sections.observed_from.min()), int(known.as_of) + 1)
    rows = np.concatenate([features(year)[sections.commissioned < year] for year in years])
    seen = np.concatenate([counts(year, year)[sections.commissioned < year] for year in years])
    # Length is a feature and the leaves are penalised: with the defaults, or with damages a metre as
    # the target, the Poisson loss diverges on counts that are nearly all zero.
    model = HistGradientBoostingRegressor(
        loss="poisson",
        categorical_features=[0],
        learning_rate=0.05,
        max_depth=4,
        min_samples_leaf=200,
        l2_regularization=10.0,
        max_iter=200,
        early_stopping=False,
    )
    model.fit(rows, seen)
    next_year = model.predict(features(int(known.as_of) + 1))
    return parts.outcome(np.tile(next_year, (len(parts.years), 1)))


def measure(history: History, cut: int) -> dict[str, tuple[float, float, float]]:
    """For each ranking: % caught in the top tenth, the area, and the forecast over the actual total."""
    parts = split(history, cut, min(cut + 5, OBSERVED_TO))
    result = backtest(parts)
    outcomes = {str(name): outcome for name, outcome in result.outcomes.items()} | {BOOSTING: boosted(parts)}
    figures = {
        name: (
            100 * outcome.gain.top,
            100 * outcome.gain.area,
            np.nan if outcome.forecast is None else outcome.forecast.sum() / result.actual.sum(),
        )
        for name, outcome in outcomes.items()
    }
    cells = "".join(f"{top:9.1f} /{area:5.1f} /{total:5.2f}" for top, area, total in figures.values())
    if cut == TARGET_CUTS[0]:
        print("cut  breaks" + "".join(f"{name:>23}" for name in figures))
    print(f"{cut}{result.actual.sum():7}{cells}".replace("nan", "  -"))
    return figures


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "data", nargs="?", type=Path, default=data_folder(), help="the folder with kitchener/"
    )
    folder = parser.parse_args().data
    if not (folder / "kitchener").is_dir():
        parser.error(f"{folder} has no kitchener folder; name the data folder or set SIPPR_TEST_DATA")
    history = read_kitchener(folder)

    print("% of later breaks in the top 10% of length / area / forecast over actual total")
    runs = [measure(history, cut) for cut in (*TARGET_CUTS, *OTHER_CUTS)]
    main_runs, other_runs = runs[: len(TARGET_CUTS)], runs[len(TARGET_CUTS) :]
    for name in runs[0]:
        top, area, _ = np.mean([run[name] for run in other_runs], axis=0)
        print(f"mean of the other cuts, {name}: {top:.1f} / {area:.1f}")

    top, area, _ = np.mean([run["pooled"] for run in main_runs], axis=0)
    rival_top, rival_area, _ = np.mean([run[BOOSTING] for run in main_runs], axis=0)
    error = 100 * max(abs(run["pooled"][2] - 1.0) for run in main_runs)
    print_targets(
        ("breaks in the top 10% of length, mean of 2008 and 2013", f"{top:.1f}%", "at least 50%", top >= 50),
        ("area", f"{area:.1f}", "at least 84.0", area >= 84),
        ("top 10% against boosting", f"{top:.1f}%", f"above {rival_top:.1f}%", top > rival_top),
        ("area against boosting", f"{area:.1f}", f"above {rival_area:.1f}", area > rival_area),
        ("error of the total, the worse split", f"{error:.0f}%", "within 15%", error <= 15),
    )


if __name__ == "__main__":
    main()
