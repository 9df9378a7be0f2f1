"""From a table to a plan. Nothing here writes."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from django.utils.translation import gettext as _

from network.importing import leftovers, validation
from network.importing.fields import Field
from network.importing.headings import find_heading
from network.importing.kinds import ImportPlan, RecordKind, record_kinds
from network.importing.matching import match
from network.importing.options import ALL_SHEETS, ReadOptions
from network.importing.plans import Entry, SheetRead
from network.importing.problems import FileRefused, NoRows, listed
from network.importing.references import resolve_references
from network.importing.rows import Rows, find_columns, guess_columns, options_for, read_sheet, read_sheets
from network.importing.tables import Table, table_on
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
    plan = ImportPlan(network, {}, [], [], kind=kind, options=options)
    entries, lacking = _read(plan, table)
    progress(0.3, _("Comparing with the stored records"))
    match(plan, entries)
    progress(0.4, _("Checking the records"))
    for entry in plan.added:
        kind.complete(entry.values)
    if lacking and not (plan.changed or plan.unchanged or any(_has(entry, lacking) for entry in plan.added)):
        for part in table.parts:  # not an update after all, so ask for the columns
            find_columns(part, kind.fields_for(options), options_for(part, table, options))
    validation.check_records(plan, lacking)
    plan.problems.sort(key=lambda problem: problem.row)
    plan.warnings += kind.remarks(plan)
    brought = _plan_companions(plan, table)
    warnings, names = leftovers.unread_sheets(table, options.sheet == ALL_SHEETS)
    plan.warnings += warnings
    plan.unread_sheets = [name for name in names if name not in brought]
    return plan


def _has(entry: Entry, fields: Sequence[Field]) -> bool:
    return all(entry.values.get(field.name) is not None for field in fields)


def _read(plan: ImportPlan, table: Table) -> tuple[list[Entry], list[Field]]:
    """The rows that can be records, and the required fields that the file, or a sheet of it, lacks."""
    kind = plan.kind
    rows = read_sheets(table, plan.options, partial(_read_sheet, plan))
    plan.headings, plan.problems, plan.warnings = rows.headings, rows.problems, rows.warnings
    plan.filtered_out = rows.filtered_out
    kind.fill_in(plan, rows)
    kind.derive(rows.values)
    resolve_references(plan, rows)
    validation.check_values(plan, rows)
    entries = list(map(Entry, rows.numbers, rows.by_name()))
    if refused := {problem.row for problem in plan.problems}:
        entries = [entry for entry in entries if entry.row not in refused]
    for name, numbers in rows.fallbacks.items():
        for entry in entries if numbers and name in rows.values else ():
            if entry.row in numbers:
                entry.fallbacks += (name,)
    gaps = [
        f for f in kind.fields if f.required and (f.name not in rows.values or None in rows.values[f.name])
    ]
    return entries, [field for field in gaps if any(field.name not in one.columns for one in plan.sheets)]


def _read_sheet(plan: ImportPlan, table: Table, options: ReadOptions) -> Rows:
    kind = plan.kind
    found = guess_columns(table, kind.fields, options)
    extra = [_attribute_column(heading, table) for heading in options.attributes]
    taken = {columns[0] for columns in found.values()}
    watched = leftovers.possible_statuses(table, taken) if kind.ruling_out else []
    rows = read_sheet(table, _fields_needed(kind, set(found), options), options, extra, watched)
    kind.refine(rows, table, plan.network, options)
    rows.warnings.extend(filter(None, rows.passed_over.values()))
    if kind.ruling_out:
        spared = kind.known_to_be_out(rows)
        rows.warnings.extend(leftovers.status_warnings(rows, kind.ruling_out, str(kind.ruled_out), spared))
    rows.drop({problem.row for problem in rows.problems})
    plan.sheets.append(
        SheetRead(table.sheet.name, dict(rows.headings), leftovers.unused_columns(table, rows))
    )
    return rows


def _attribute_column(heading: str, table: Table) -> int:
    if (index := find_heading(heading, table.headings)) is None:
        message = _("There is no column “%(column)s” to keep as an attribute. The columns are: %(columns)s.")
        raise FileRefused(message % {"column": heading, "columns": listed(table.headings, 30)})
    return index


def _fields_needed(kind: RecordKind, found: set[str], options: ReadOptions) -> Sequence[Field]:
    """A file that only updates records by their key needs no other column."""
    fields = kind.fields_for(options, found)
    naming = (
        {f.name for f in fields if f.required and f.name in kind.identity}
        if kind.updates_in_part
        else {kind.key}
    )
    if (kind.identity and not kind.updates_in_part) or not naming < {
        *found,
        *options.assume,
        *options.attributes,
    }:
        return fields
    return [field if field.name in found else replace(field, required=False) for field in fields]


def _plan_companions(plan: ImportPlan, table: Table) -> list[str]:
    """A model of a network brings its other records along. Gives the names of the tables that hold them."""
    names = []
    for sheet, _found in table.passed_over:
        if sheet.holds in plan.kind.brings and (kind := record_kinds().get(sheet.holds)):
            names.append(sheet.name)
            planner = partial(plan_import, kind, table_on(sheet, kind.fields), plan.network, ReadOptions())
            try:
                ahead = planner()
            except NoRows:
                continue
            # Those that name a record which is yet to be added cannot be checked until it is.
            count = len(ahead.added) + len(ahead.changed) + (ahead.counts["refused"] if plan.added else 0)
            if count:
                plan.companions.append((str(kind.label), count, planner))
            if not plan.added:
                plan.warnings += [f"{kind.label}: {problem}" for problem in ahead.problems]
    return names
