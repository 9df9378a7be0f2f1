"""From an appraisal to rows of ``Result``."""

import io
from collections.abc import Iterator
from typing import Any

import numpy as np
from django.db import connection
from numpy.typing import NDArray

from decision_support.assessment.appraisal import Appraisal
from decision_support.assessment.assumptions import Assumptions
from decision_support.assessment.fits import Fits
from decision_support.assessment.models import Basis, Method, Result, Run
from decision_support.assessment.records import Lives
from reliability.points import series_points

Columns = dict[str, NDArray[Any]]

_YEARS = ("replace_year", "earliest_year", "latest_year")
_CHUNK = 20_000  # rows held as text at a time


def result_columns(lives: Lives, assumptions: Assumptions, fits: Fits | None, method: str) -> Columns:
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
        "cost": assumptions.prices(history.sections).of_replacing(history.sections.length),
        "basis": np.full(size, Basis.NONE.value),
        "step": np.full(size, ""),
        "diagnostic": np.full(size, ""),
    }
    if fits is None or not size:
        return facts
    return facts | _estimates(Appraisal(lives.section_ids, history, assumptions, fits, method))


def _estimates(appraisal: Appraisal) -> Columns:
    columns = {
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
        "diagnostic": np.array(list(appraisal.assumptions.options))[appraisal.diagnostics.recommended],
    }
    if interval := appraisal.interval:
        columns["earliest_year"], columns["latest_year"] = map(
            appraisal.year_at, (interval.low, interval.high)
        )
    if appraisal.method == Method.PUBLISHED:
        return columns | {"basis": appraisal.published.basis, "step": appraisal.published.step}
    basis = Basis.PRIOR if appraisal.fits.pooled.prior_based else Basis.POOLED
    return columns | {"basis": np.full(len(appraisal.section_ids), basis.value)}


def result_rows(columns: Columns) -> Iterator[tuple[Any, ...]]:
    """Plain Python values in the order of the columns, the most urgent section first."""
    order = np.argsort(columns["rank"]) if "rank" in columns else np.arange(len(columns["section_id"]))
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
            cursor.execute(f"ANALYZE (SKIP_LOCKED) {table} (run_id, section_id, rank, omega, replace_year)")
