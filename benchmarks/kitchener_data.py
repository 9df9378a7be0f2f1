"""The City of Kitchener's water mains and breaks, read as the import commands would store them."""

import csv
import os
from collections.abc import Collection
from pathlib import Path

import numpy as np

from reliability.history import Damages, History, Sections

OBSERVED_FROM, OBSERVED_TO = 1997, 2018


def data_folder() -> Path:
    return Path(os.environ.get("SIPPR_TEST_DATA") or Path(__file__).parents[2] / "shared" / "data")


def read_kitchener(folder: Path, attributes: Collection[str] = ()) -> History:
    mains = [row for row in _rows(folder / "kitchener" / "mains.csv") if row["INSTALLATION_DATE"]]
    mains = [row for row in mains if _year(row["INSTALLATION_DATE"]) <= OBSERVED_TO]
    place = {row["WATMAINID"]: number for number, row in enumerate(mains)}
    breaks = [
        row
        for row in _rows(folder / "kitchener" / "breaks.csv")
        if row["Type of Asset Broken"] == "MAIN"
        and row["Current status of the break"] == "REPAIR COMPLETED"
        and row["Related Asset ID"] in place
    ]
    sections = Sections(
        commissioned=np.array([_year(row["INSTALLATION_DATE"]) for row in mains]),
        observed_from=np.full(len(mains), OBSERVED_FROM),
        length=np.array([float(row["Shape__Length"]) for row in mains]),
        diameter=np.array([float(row["PIPE_SIZE"] or 0) or np.nan for row in mains]),
        laying=np.full(len(mains), ""),
        material=np.array([row["MATERIAL"] for row in mains]),
    )
    section = np.array([place[row["Related Asset ID"]] for row in breaks])
    year = np.array([_year(row["Incident date"]) for row in breaks])
    present = year >= sections.commissioned[section]
    damages = Damages(section[present], year[present], np.zeros(present.sum(), dtype=np.int64))
    return History(
        float(OBSERVED_TO),
        sections,
        damages,
        by_material=True,
        attributes={
            name: np.array([_value(row[name]) for row in mains], dtype=object) for name in attributes
        },
        earlier_damages=np.bincount(section[~present], minlength=len(mains)),
    )


def _value(text: str) -> str | float | None:
    try:
        return float(text)
    except ValueError:
        return text.strip() or None


def _rows(path: Path) -> list[dict[str, str]]:
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def _year(date: str) -> int:
    return int(date.split()[0].split("/")[2])
