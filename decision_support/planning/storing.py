"""Storing a solved scenario, in one commit."""

import csv
import io
from datetime import date
from typing import Any

import numpy as np
from django.db import connection, transaction

from decision_support.planning.models import Line, Plan, Scenario
from decision_support.planning.solving import Solved
from decision_support.planning.terms import Terms
from network.jobs.models import Job


@transaction.atomic
def store(job: Job, terms: Terms, solved: Solved) -> Plan | None:
    """None if the scenario has since been deleted, approved or handed to a later job."""
    scenario = Scenario.objects.select_for_update().filter(pk=job.params["scenario"]).first()
    if scenario is None or scenario.approved_at or scenario.job != job:
        return None
    Plan.objects.filter(scenario=scenario).delete()
    plan = Plan.objects.create(
        scenario=scenario, terms=terms.fingerprint, stored_figures=solved.figures.to_json()
    )
    columns, text = _columns(solved), io.StringIO()
    csv.writer(text).writerows((plan.pk, *row) for row in zip(*columns.values(), strict=True))
    text.seek(0)
    table, options = Line._meta.db_table, "FORMAT csv, FORCE_NOT_NULL (code, place, method, best_method)"
    # COPY, because a row for each of 100,000 sections would take longer to insert than to solve.
    with connection.cursor() as cursor, connection.wrap_database_errors:
        cursor.copy_expert(f"COPY {table} (plan_id, {', '.join(columns)}) FROM STDIN ({options})", text)
        if len(solved.year) > 5000:
            cursor.execute(f"ANALYZE (SKIP_LOCKED) {table} (plan_id, year, method)")
    return plan


def _columns(solved: Solved) -> dict[str, list[Any]]:
    inputs = solved.inputs
    arrays = {
        "section_id": inputs.section_ids,
        "code": inputs.codes,
        "length": inputs.pipes.length,
        "age": solved.age,
        "rank": inputs.rank,
        "omega": inputs.omega,
        "expected_damages": solved.expected_damages,
        "cost": solved.cost,
        "pinned": solved.pinned,
        "saving": solved.saving,
        "method": solved.method,
        "best_method": solved.best_method,
        "survey_cost": solved.inspections.outlay,
        "survey_saving": solved.inspections.saving,
    }
    columns = {name: array.tolist() for name, array in arrays.items()}
    for name, array in ("year", solved.year), ("extended_until", solved.extended_until):
        columns[name] = [year or None for year in array.tolist()]
    lives = zip(columns["section_id"], inputs.commissioned.tolist(), strict=True)
    return columns | {
        "place": inputs.places,
        "diameter": [value or None for value in np.nan_to_num(inputs.diameter).tolist()],
        "laid_on": [inputs.standing.replaced_on.get(pk) or date(year - 1, 12, 31) for pk, year in lives],
    }
