"""Storing a solved scenario, in one commit."""

import csv
import io
from datetime import date
from typing import Any

import numpy as np
from django.db import connection, transaction

from decision_support.planning.choosing import Earlier
from decision_support.planning.models import Line, Plan, Project, Scenario
from decision_support.planning.solving import Solved
from decision_support.planning.terms import Terms
from network.jobs.models import Job
from reliability.arrays import Ints


def earlier_plan(scenario: Scenario) -> Earlier | None:
    plan = Plan.objects.filter(scenario=scenario).first()
    if plan is None or plan.terms == Terms.of(scenario).fingerprint:
        return None
    work = plan.lines.filter(year__isnull=False).values_list("section", "year")
    return Earlier(plan.figures, {section: year or 0 for section, year in work})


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
    projects = Project.objects.bulk_create(
        (Project(plan=plan, **each.fields) for each in solved.projects), batch_size=2000
    )
    project_ids = np.zeros(len(solved.year), dtype=np.int64)
    for project, each in zip(projects, solved.projects, strict=True):
        project_ids[each.sections] = project.pk
    columns, text = _columns(solved, project_ids), io.StringIO()
    csv.writer(text).writerows((plan.pk, *row) for row in zip(*columns.values(), strict=True))
    text.seek(0)
    texts = "code, place, street, district, material, laying, why, method, best_method"
    table, options = Line._meta.db_table, f"FORMAT csv, FORCE_NOT_NULL ({texts})"
    # COPY, because a row for each of 100,000 sections would take longer to insert than to solve.
    with connection.cursor() as cursor, connection.wrap_database_errors:
        cursor.copy_expert(f"COPY {table} (plan_id, {', '.join(columns)}) FROM STDIN ({options})", text)
        if len(solved.year) > 5000:
            cursor.execute(f"ANALYZE (SKIP_LOCKED) {table} (plan_id, year, method)")
    return plan


def _columns(solved: Solved, project_ids: Ints) -> dict[str, list[Any]]:
    inputs, appraisal = solved.inputs, solved.inputs.appraisal
    sections, advised = appraisal.history.sections, appraisal.advice.year
    arrays = {
        "section_id": inputs.section_ids,
        "code": inputs.codes,
        "length": inputs.pipes.length,
        "age": solved.age,
        "rank": appraisal.rank,
        "omega": appraisal.omega,
        "priority": appraisal.advice.priority,
        "material": sections.material,
        "laying": sections.laying,
        "why": solved.why,
        "firm": solved.firm,
        "expected_damages": solved.expected_damages,
        "cost": solved.cost,
        "pinned": solved.pinned,
        "saving": solved.saving,
        "method": solved.surveys.method,
        "best_method": solved.surveys.best_method,
        "survey_cost": solved.surveys.plan.outlay,
        "survey_saving": solved.surveys.plan.saving,
    }
    columns = {name: array.tolist() for name, array in arrays.items()}
    optional = {
        "year": solved.year,
        "extended_until": solved.surveys.extended_until,
        "advised_year": np.where(np.isfinite(advised), advised, 0).astype(np.int64),
        "project_id": project_ids,
    }
    columns |= {name: [value or None for value in array.tolist()] for name, array in optional.items()}
    lives = zip(columns["section_id"], sections.commissioned.tolist(), strict=True)
    return columns | {
        "place": inputs.places,
        "street": inputs.streets,
        "district": inputs.districts,
        "diameter": [value or None for value in np.nan_to_num(sections.diameter).tolist()],
        "laid_on": [inputs.standing.replaced_on.get(pk) or date(year - 1, 12, 31) for pk, year in lives],
    }
