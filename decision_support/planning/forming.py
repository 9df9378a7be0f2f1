"""A plan's projects, each with its name and the figures behind its reason."""

from collections import Counter
from dataclasses import dataclass
from typing import Any

import numpy as np

from decision_support.planning.inputs import Inputs
from reliability.arrays import Flags, Floats, Ints
from reliability.planning.choices import NONE
from reliability.planning.lots import Lots
from reliability.planning.problem import summed
from reliability.planning.replacement import Plan

_MOST_STREETS = 2  # in a name


@dataclass(frozen=True)
class Formed:
    sections: Ints  # positions
    fields: dict[str, Any]  # those of a Project


def projects_of(inputs: Inputs, lots: Lots, plan: Plan, first_year: int, firm: Flags) -> list[Formed]:
    """By year, and within it by saving for the money. ``firm`` is by project of ``plan.jobs``."""
    outlook, rows = lots.outlook, np.flatnonzero(plan.schedule != NONE)
    projects, year = lots.problem.projects(lots.by_lot(plan.schedule)), plan.schedule[rows]
    own, count, history = plan.jobs.project[rows], len(projects.year), inputs.appraisal.history

    def total(values: np.ndarray) -> Floats:
        return summed(own, values, count)

    recorded = np.bincount(history.damages.section, minlength=len(plan.schedule))
    columns = {
        "year": first_year + projects.year,
        "sections": np.bincount(own, minlength=count),
        "length": total(outlook.length[rows]),
        "cost": projects.cost,
        "job": projects.job,
        "saving": projects.gain,
        "savings": total(outlook.gains()[rows]) - np.outer(projects.job_share, outlook.remaining),
        "damages_avoided": total(outlook.avoided()[rows, year]),
        "damages_recorded": total(recorded[rows]).astype(np.int64),
        "old_cost": total(outlook.running[year, rows]),
        "new_cost": total((outlook.successor_cost - outlook.job_share)[rows]) + projects.job_share,
        "taken_along": total(inputs.appraisal.advice.year[rows] > first_year + year).astype(np.int64),
        "pinned": projects.pinned,
        "firm": firm,
    }
    values = {name: column.tolist() for name, column in columns.items()}
    members = np.split(rows[np.argsort(own, kind="stable")], np.cumsum(columns["sections"])[:-1])
    order = np.lexsort((-projects.gain / np.maximum(projects.cost, 1e-9), projects.year))
    return [
        Formed(
            members[at],
            {"number": number, **_names(inputs, members[at])} | {name: values[name][at] for name in values},
        )
        for number, at in enumerate(order.tolist(), 1)
    ]


def _names(inputs: Inputs, sections: Ints) -> dict[str, Any]:
    """After its streets, or else the places or codes of its longest sections."""
    lengths = dict(zip(sections.tolist(), inputs.pipes.length[sections].tolist(), strict=True))

    def longest(labels: Any) -> list[str]:
        metres: Counter[str] = Counter()
        for section, length in lengths.items():
            metres[str(labels[section])] += length
        return [label for label, _ in metres.most_common() if label]

    streets = longest(inputs.streets)
    names = streets or longest(inputs.places) or longest(inputs.codes)
    return {
        "name": "; ".join(names[:_MOST_STREETS]) + ("; …" if len(names) > _MOST_STREETS else ""),
        "numbered": bool(streets) and all(street.isdecimal() for street in streets),
        "district": next(iter(longest(inputs.districts)), ""),
    }
