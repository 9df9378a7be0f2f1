"""Carrying out a plan: all of it or none, as one change set."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager
from operator import itemgetter
from typing import Any
from uuid import UUID

from django.db import IntegrityError, connection, transaction
from django.utils.translation import gettext as _

from network.history.bulk import add_columns, change_records
from network.history.changes import change_set
from network.history.links import links_checked_at_once
from network.history.models import Source
from network.history.record import EditConflict
from network.importing.kinds import ImportPlan
from network.importing.plans import Entry, batches
from network.importing.problems import FileRefused, changed_meanwhile
from network.jobs.locks import exclusive
from network.jobs.progress import no_progress
from network.jobs.registry import Progress
from network.pipes.models import Network

_ENOUGH_TO_ANALYZE = 1000
_ADDED_AT_ONCE = 20_000


@contextmanager
def one_import_at_a_time(network: Network | None) -> Iterator[None]:
    """Hold this from planning to storing, or two runs of one file would each add its rows."""
    with exclusive("import", network.pk if network else 0, wait=True):
        # Rows hold no cycles, and the collector would walk through millions of them again and again.
        was_collecting = gc.isenabled()
        gc.disable()
        try:
            yield
        finally:
            if was_collecting:
                gc.enable()


def store(
    plan: ImportPlan, file_name: str, user: Any = None, progress: Progress = no_progress
) -> UUID | None:
    """Store the accepted rows, and return the change set's id if anything changed."""
    total = len(plan.added) + len(plan.changed)
    if not plan.writes:
        return None
    try:
        with transaction.atomic(), change_set(Source.IMPORT, user, file_name) as changes:
            with links_checked_at_once(total):
                plan.kind.before_storing(plan)
                for done in _write(plan):
                    progress(0.5 + 0.4 * done / total, _("Storing the records"))
                plan.kind.store_related(plan)
                _store_companions(plan)
            connection.check_constraints()
    except EditConflict:
        raise FileRefused(changed_meanwhile()) from None
    except IntegrityError as error:
        message = _("The file conflicts with the stored records, and nothing was stored: %s")
        raise FileRefused(message % " ".join(str(error).split())) from None
    if total >= _ENOUGH_TO_ANALYZE:
        # The recompute follows at once, and would be planned for an empty table.
        with connection.cursor() as cursor:
            cursor.execute(
                f"ANALYZE (SKIP_LOCKED) {connection.ops.quote_name(plan.kind.model._meta.db_table)}"
            )
    return changes.pk


def _store_companions(plan: ImportPlan) -> None:
    for label, _count, planner in plan.companions:
        own = planner()
        own.kind.before_storing(own)
        for _done in _write(own):
            pass
        own.kind.store_related(own)
        plan.warnings += [f"{label}: {remark}" for remark in (*own.warnings, *own.problems)]


def _write(plan: ImportPlan) -> Iterator[int]:
    kind = plan.kind
    scope = kind.scope(plan.network)

    names = {field.name: kind.attribute(field.name) for field in kind.model._meta.concrete_fields}

    def attributes(entry: Entry) -> dict[str, Any]:
        return {names[name]: value for name, value in entry.values.items() if name in names}

    done = 0
    for batch in batches(plan.changed):
        change_records(
            kind.model, [{**attributes(entry), "id": entry.pk, "version": entry.version} for entry in batch]
        )
        done += len(batch)
        yield done
    for batch in batches(plan.added, _ADDED_AT_ONCE):
        rows = [entry.values for entry in batch]
        columns = {names[name]: list(map(itemgetter(name), rows)) for name in rows[0] if name in names}
        ids = add_columns(kind.model, columns, **scope)
        for entry, pk in zip(batch, ids, strict=True):
            entry.pk = pk
        done += len(batch)
        yield done
