"""What each of Kitchener's other columns adds to the forecast, over ten cuts."""

from dataclasses import replace

import numpy as np

from benchmarks.forecast_kitchener import OTHER_CUTS, TARGET_CUTS
from benchmarks.kitchener_data import OBSERVED_TO, data_folder, read_kitchener
from benchmarks.report import print_targets
from reliability.backtest import split
from reliability.backtest_sources import ALL, NONE, additions

COLUMNS = (
    "PRESSURE_ZONE",
    "CATEGORY",
    "LINED",
    "ACQUISITION",
    "OWNERSHIP",
    "BRIDGE_MAIN",
    "CRITICALITY",
    "REL_CLEANING_AREA",
    "REL_CLEANING_SUBAREA",
    "Undersized",
    "Shallow Main",
    "OVERSIZED",
    "CLEANED",
)


def main() -> None:
    history = read_kitchener(data_folder(), (*COLUMNS, "ROADSEGMENTID"))
    # The mains have no geometry, so those under one road segment stand in for neighbours.
    road = np.array(history.attributes.pop("ROADSEGMENTID"), dtype=np.float64)
    history = replace(history, location=np.column_stack([10_000.0 * road, np.zeros(len(road))]))

    figures: dict[str, list[tuple[float, ...]]] = {}
    for cut in (*TARGET_CUTS, *OTHER_CUTS):
        for each in additions(split(history, cut, min(cut + 5, OBSERVED_TO))):
            row = (
                100 * each.outcome.gain.top,
                100 * each.outcome.gain.area,
                each.error,
                each.error != 1,
                each.too_good,
            )
            figures.setdefault(each.heading or each.source, []).append(row)
    means = {name: np.mean(rows, axis=0) for name, rows in figures.items()}
    print(f"{'damages and':<22} top 10%   area   error  cuts used  too good")
    for name, (top, area, error, used, too_good) in means.items():
        print(f"{name:<22}{top:8.2f}{area:7.2f}{error:8.4f}{10 * used:11.0f}{10 * too_good:10.0f}")
    bare, full = means[NONE], means[ALL]
    print_targets(
        (
            "breaks in the top 10% of length",
            f"{full[0]:.1f}%",
            f"at least {bare[0]:.1f}%",
            full[0] >= bare[0],
        ),
        ("area", f"{full[1]:.1f}", f"at least {bare[1]:.1f}", full[1] >= bare[1]),
        ("error", f"{full[2]:.3f}", "at most 1", full[2] <= 1),
    )


if __name__ == "__main__":
    main()
