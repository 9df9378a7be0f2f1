"""From an appraisal to rows of ``Result``."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from decision_support.assessment.appraisal import Appraisal, ranks
from decision_support.assessment.assumptions import Assumptions
from decision_support.assessment.binary_copy import write_rows
from decision_support.assessment.models import Basis, Result, Run
from decision_support.assessment.models.result import ADVISED_YEARS
from decision_support.assessment.records import Lives
from network.history.sql import execute
from reliability.arrays import Ints
from reliability.costs.advice import priority_of
from reliability.points import damage_points

Columns = dict[str, NDArray[Any]]

_YEARS = ("replace_year", "earliest_year", "latest_year", *ADVISED_YEARS)
_CHUNK = 20_000  # rows held as Python values at a time


def result_columns(lives: Lives, assumptions: Assumptions, appraisal: Appraisal | None) -> Columns:
    """An array for each field of ``Result`` that is known. A figure that is not finite means "empty"."""
    history, size = lives.history, len(lives.section_ids)
    points = damage_points(history)
    facts = {
        "section_id": lives.section_ids,
        "commissioned": history.sections.commissioned,
        "age": history.age,
        "length": history.sections.length,
        "points": points.number(size),
        "damages": points.total(size).astype(np.int64),
    }
    if appraisal:
        return facts | _estimates(appraisal)
    return facts | {
        "cost": np.asarray(assumptions.prices(history.sections).of_replacing(history.sections.length)),
        "basis": np.full(size, Basis.NONE.value),
        "step": np.full(size, ""),
        "diagnostic": np.full(size, ""),
    }


def counted_damages(lives: Lives) -> int:
    """All that the fits rest on, those of replaced and retired pipes too."""
    every_life = lives.history.all_lives()
    return int(damage_points(every_life).amount.sum())


def _estimates(appraisal: Appraisal) -> Columns:
    parts = [_own_estimates(part) for part in appraisal.in_parts()]
    found = {name: np.concatenate([part.pop(name) for part in parts]) for name in list(parts[0])}
    found["priority"] = priority_of(found["advised_year"], found["gain"], found["cost"])
    found["rank"] = ranks(found["omega"], found["saving"], found["cost"])
    if losses := appraisal.losses:
        found |= {"load_cut": losses.load_cut, "lost_supply": losses.cost}
    return found


def _own_estimates(appraisal: Appraisal) -> Columns:
    """Those that do not depend on the other sections."""
    columns = {
        "advised_year": appraisal.advice.year,
        "firm_year": appraisal.firm_year,
        "gain": appraisal.advice.gain,
        "cost": appraisal.cost,
        "basis": appraisal.basis,
        "step": appraisal.step,
        "b": appraisal.curves.damages.b,
        "c": appraisal.curves.damages.c,
        "optimal_age": appraisal.optimum.age,
        "replace_year": appraisal.year_at(appraisal.optimum.age),
        "omega": appraisal.omega,
        "saving": appraisal.saving,
        "expected_damages": appraisal.expected_damages(),
        "chance_1_year": appraisal.chance_within(1),
        "chance_5_years": appraisal.chance_within(5),
        "diagnostic": appraisal.diagnostic,
    }
    if years := appraisal.advised_interval:
        columns |= {"advised_earliest": years.low, "advised_latest": years.high}
    if ages := appraisal.interval:
        columns |= {"earliest_year": appraisal.year_at(ages.low), "latest_year": appraisal.year_at(ages.high)}
    return columns


def result_rows(columns: Columns, sort: str = "priority") -> Iterator[tuple[Any, ...]]:
    """Plain Python values in the order of the columns, sorted by one of them."""
    order = _order(columns, sort)
    for first in range(0, len(order), _CHUNK):
        chosen = order[first : first + _CHUNK]
        yield from zip(*(_plain(name, column[chosen]) for name, column in columns.items()), strict=True)


def _order(columns: Columns, sort: str) -> Ints:
    return np.argsort(columns[sort]) if sort in columns else np.arange(len(columns["section_id"]))


def _plain(name: str, column: NDArray[Any]) -> list[Any]:
    if column.dtype.kind != "f":
        return column.tolist()
    finite = np.isfinite(column)
    values = (np.where(finite, column, 0).astype(np.int64) if name in _YEARS else column).astype(object)
    values[~finite] = None
    return values.tolist()


def copy_results(run: Run, columns: Columns) -> None:
    size = len(columns["section_id"])
    write_rows(Result, {"run_id": np.broadcast_to(run.pk, size)} | columns, _order(columns, "priority"))
    if size > 5000:
        # Or PostgreSQL takes the new run for a handful of rows, and plans the list's queries for that.
        filtered = "run_id, section_id, priority, advised_year, rank, omega, replace_year"
        execute("SET LOCAL default_statistics_target = 20")  # a sample of 6,000 rows is enough for that
        execute(f"ANALYZE (SKIP_LOCKED) {Result._meta.db_table} ({filtered})")
