"""From an appraisal to rows of ``Result``."""

import io
from collections.abc import Iterator
from typing import Any

import numpy as np
from django.db import connection
from numpy.typing import NDArray

from decision_support.assessment.appraisal import Appraisal
from decision_support.assessment.assumptions import Assumptions
from decision_support.assessment.models import Basis, Result, Run
from decision_support.assessment.models.result import ADVISED_YEARS
from decision_support.assessment.records import Lives
from reliability.points import series_points

Columns = dict[str, NDArray[Any]]

_YEARS = ("replace_year", "earliest_year", "latest_year", *ADVISED_YEARS)
_CHUNK = 20_000  # rows held as text at a time


def result_columns(lives: Lives, assumptions: Assumptions, appraisal: Appraisal | None) -> Columns:
    """An array for each field of ``Result`` that is known. A figure that is not finite means "empty"."""
    history, size = lives.history, len(lives.section_ids)
    points = series_points(history).damages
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
    return int(series_points(every_life).damages.total(len(every_life.sections)).sum())


def _estimates(appraisal: Appraisal) -> Columns:
    columns = {
        "priority": appraisal.advice.priority,
        "advised_year": appraisal.advice.year,
        "firm_year": appraisal.firm_year,
        "gain": appraisal.advice.gain,
        "cost": appraisal.cost,
        "basis": appraisal.basis,
        "step": appraisal.step,
        "rank": appraisal.rank,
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
    if losses := appraisal.losses:
        columns |= {"load_cut": losses.load_cut, "lost_supply": losses.cost}
    if years := appraisal.advised_interval:
        columns |= {"advised_earliest": years.low, "advised_latest": years.high}
    if ages := appraisal.interval:
        columns |= {"earliest_year": appraisal.year_at(ages.low), "latest_year": appraisal.year_at(ages.high)}
    return columns


def result_rows(columns: Columns, sort: str = "priority") -> Iterator[tuple[Any, ...]]:
    """Plain Python values in the order of the columns, sorted by one of them."""
    order = np.argsort(columns[sort]) if sort in columns else np.arange(len(columns["section_id"]))
    for first in range(0, len(order), _CHUNK):
        chosen = order[first : first + _CHUNK]
        yield from zip(*(_plain(name, column[chosen]) for name, column in columns.items()), strict=True)


def _plain(name: str, column: NDArray[Any]) -> list[Any]:
    if column.dtype.kind != "f":
        return column.tolist()
    finite = np.isfinite(column)
    values = (np.where(finite, column, 0).astype(np.int64) if name in _YEARS else column).astype(object)
    values[~finite] = None
    return values.tolist()


def copy_results(run: Run, columns: Columns) -> None:
    """Store a whole run with COPY, which is many times faster than inserts. No column holds users' text."""
    line = f"{run.pk}" + "\t%s" * len(columns) + "\n"
    text = io.BytesIO()
    text.writelines((line % row).encode() for row in result_rows(columns))
    text.seek(0)
    table = Result._meta.db_table
    with connection.cursor() as cursor, connection.wrap_database_errors:
        cursor.copy_expert(f"COPY {table} (run_id, {', '.join(columns)}) FROM STDIN (NULL 'None')", text)
        if len(columns["section_id"]) > 5000:
            # Or PostgreSQL takes the new run for a handful of rows, and plans the list's queries for that.
            filtered = "run_id, section_id, priority, advised_year, rank, omega, replace_year"
            cursor.execute(f"ANALYZE (SKIP_LOCKED) {table} ({filtered})")
