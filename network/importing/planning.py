"""From a table to a plan. Nothing here writes."""

from collections.abc import Sequence
from dataclasses import replace

from django.utils.translation import gettext as _

from network.importing import validation
from network.importing.fields import Field
from network.importing.kinds import ImportPlan, RecordKind
from network.importing.matching import match
from network.importing.options import ReadOptions
from network.importing.plans import Entry
from network.importing.references import resolve_references
from network.importing.rows import find_columns, guess_columns, read_rows
from network.importing.tables import Table
from network.jobs.progress import no_progress
from network.jobs.registry import Progress
from network.pipes.models import Network


def plan_import(
    kind: RecordKind,
    table: Table,
    network: Network | None,
    options: ReadOptions,
    progress: Progress = no_progress,
) -> ImportPlan:
    """Raises `FileRefused` if the file as a whole cannot be read."""
    progress(0.1, _("Reading the rows"))
    plan, entries = _read(kind, table, network, options)
    progress(0.3, _("Comparing with the stored records"))
    match(plan, entries)
    progress(0.4, _("Checking the records"))
    lacking = [field for field in kind.fields if field.required and field.name not in plan.headings]
    for entry in plan.added:
        kind.complete(entry.values)
    if lacking and not (plan.changed or plan.unchanged or any(_has(entry, lacking) for entry in plan.added)):
        find_columns(table, kind.fields, options)  # not an update after all, so ask for the columns
    validation.check_records(plan, lacking)
    plan.problems.sort(key=lambda problem: problem.row)
    plan.warnings += kind.remarks(plan)
    return plan


def _has(entry: Entry, fields: Sequence[Field]) -> bool:
    return all(entry.values.get(field.name) is not None for field in fields)


def _read(
    kind: RecordKind, table: Table, network: Network | None, options: ReadOptions
) -> tuple[ImportPlan, list[Entry]]:
    rows = read_rows(table, _fields_needed(kind, table, options), options)
    plan = ImportPlan(network, rows.headings, rows.problems, rows.warnings, rows.filtered_out, kind=kind)
    kind.derive(rows.values)
    resolve_references(plan, rows)
    validation.check_values(plan, rows)
    refused = {problem.row for problem in plan.problems}
    return plan, [Entry(number, values) for number, values in rows if number not in refused]


def _fields_needed(kind: RecordKind, table: Table, options: ReadOptions) -> Sequence[Field]:
    """A file that only updates records by their key needs no other column."""
    found = guess_columns(table, kind.fields, options)
    naming = {*kind.identity} if kind.updates_in_part else {kind.key}
    if (kind.identity and not kind.updates_in_part) or not naming < found.keys():
        return kind.fields
    return [field if field.name in found else replace(field, required=False) for field in kind.fields]
