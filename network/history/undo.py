"""Undoing a change set: every record that it touched goes back to what it was before.

The work is a few statements for each table, however many rows there are. A record is compared by its
content, so undoing the later of two changes makes the earlier one undoable again.
"""

from dataclasses import dataclass
from typing import Any

from django.db import IntegrityError, connection, models, transaction
from django.db.models.expressions import RawSQL
from django.utils.translation import gettext as _

from network.common.access import Ability, can, is_limited
from network.common.reach import InPlaces, places_of
from network.history.bulk import remember
from network.history.changes import change_set, changed_in_bulk, current_change_set
from network.history.deletion import Refused, delete_rows, steps_of
from network.history.links import links_checked_at_once
from network.history.models import ChangeSet, Source
from network.history.record import Record, content_fields, past_versions, record_models, tracked_fields
from network.history.removed_rows import dangling, restore_removed_rows
from network.history.sql import MANY, execute, expect_many_rows, mend_statistics, quoted
from network.history.validation import refusal_of
from network.history.versions import revisions, title_of

_PLAN = """
CREATE TEMPORARY TABLE {plan} AS
WITH span AS (
    SELECT id, min(history_id) AS first, max(history_id) AS last
    FROM {history} WHERE change_set_id = %s GROUP BY id
), aim AS (
    SELECT span.*, first.history_type = '+' AS added, CASE first.history_type
        WHEN '-' THEN span.first
        -- With "+ 0" the planner finds the record's versions, and does not walk the primary key for them.
        WHEN '~' THEN
            (SELECT max(history_id + 0) FROM {history} WHERE id = span.id AND history_id < span.first)
    END AS target
    FROM span JOIN {history} first ON first.history_id = span.first
)
SELECT aim.id, aim.last, aim.target, CASE
    WHEN aim.added AND live.id IS NULL THEN 'nothing'
    WHEN NOT aim.added AND aim.target IS NULL THEN 'unknown'
    WHEN NOT aim.added AND live.id IS NOT NULL AND {live} IS NOT DISTINCT FROM {was} THEN 'nothing'
    WHEN live.id IS NULL AND became.history_type = '-' THEN 'restore'
    WHEN live.id IS NULL OR became.history_type = '-' OR {live} IS DISTINCT FROM {became} THEN 'conflict'
    WHEN aim.added THEN 'delete'
    ELSE 'revert'
END AS step
FROM aim
JOIN {history} became ON became.history_id = aim.last
LEFT JOIN {history} was ON was.history_id = aim.target
LEFT JOIN {table} live ON live.id = aim.id
"""


@dataclass(frozen=True)
class _Table:
    """One model's part of an undo. A temporary table says what is to be done with each record."""

    model: type[Record]

    @property
    def names(self) -> dict[str, str]:
        table = self.model._meta.db_table
        history = self.model.history.model._meta.db_table
        return {"table": quoted(table), "history": quoted(history), "plan": quoted(f"undo_{table}")}

    def run(self, sql: str, params: tuple[Any, ...] = (), **parts: str) -> int:
        return execute(sql.format(**self.names, **parts), params)

    def keys(self, *steps: str, column: str = "id") -> RawSQL:
        return RawSQL(f"SELECT {column} FROM {self.names['plan']} WHERE step = ANY(%s)", [list(steps)])

    def rows(self, *steps: str) -> models.QuerySet[Any]:
        return self.model._base_manager.filter(pk__in=self.keys(*steps))

    def plan(self, changes: ChangeSet) -> None:
        self.run(
            "SELECT count(*) FROM (SELECT FROM {table} WHERE id IN"
            " (SELECT id FROM {history} WHERE change_set_id = %s) FOR UPDATE) locked",
            (changes.pk,),
        )
        columns = [quoted(str(field.column)) for field in content_fields(self.model)]
        rows = {
            x: f"ROW({', '.join(f'{x}.{column}' for column in columns)})" for x in ("live", "was", "became")
        }
        if self.run(_PLAN, (changes.pk,), **rows) > MANY:
            expect_many_rows()
        self.run("ALTER TABLE {plan} ADD PRIMARY KEY (id); ANALYZE {plan}")

    def revert(self) -> int:
        columns = [quoted(str(field.column)) for field in content_fields(self.model)]
        return self.run(
            "UPDATE {table} live SET version = live.version + 1, {values} FROM {plan} plan, {history} was"
            " WHERE plan.step = 'revert' AND was.history_id = plan.target AND live.id = plan.id",
            values=", ".join(f"{column} = was.{column}" for column in columns),
        )

    def restore(self) -> int:
        columns = [quoted(str(x.column)) for x in tracked_fields(self.model) if x.name != "version"]
        return self.run(
            "INSERT INTO {table} (version, {columns}) SELECT became.version + 1, {values}"
            " FROM {plan} plan JOIN {history} was ON was.history_id = plan.target"
            " JOIN {history} became ON became.history_id = plan.last WHERE plan.step = 'restore'",
            columns=", ".join(columns),
            values=", ".join(f"was.{column}" for column in columns),
        )

    def examples(self, step: str) -> str:
        versions = past_versions(self.model).filter(history_id__in=self.keys(step, column="last"))
        return _listed([revision.title for revision in revisions(self.model, versions, slice(4))])


def touched_models(changes: ChangeSet) -> list[type[Record]]:
    return [model for model in record_models() if past_versions(model).filter(change_set=changes).exists()]


def may_undo(user: Any, changes: ChangeSet) -> bool:
    """A planner may undo anything; a crew, what it did to its own entries."""
    if is_limited(user):
        return _may_undo_in_own_networks(user, changes)
    if can(user, Ability.PLAN):
        return True
    return changes.user_id == user.pk and all(
        can(user, model.ability)
        and not past_versions(model).filter(change_set=changes).exclude(created_by=user).exists()
        for model in touched_models(changes)
    )


def _may_undo_in_own_networks(user: Any, changes: ChangeSet) -> bool:
    own, touched = changes.user_id == user.pk, touched_models(changes)
    for model in touched:
        versions = past_versions(model).filter(change_set=changes)
        allowed = models.Q(InPlaces(versions.model, places_of(user, Ability.PLAN)))
        if own:
            allowed |= models.Q(InPlaces(versions.model, places_of(user, model.ability)), created_by=user)
        if versions.filter(allowed).count() < versions.count():
            return False
    return bool(touched) or (own and can(user, Ability.PLAN))


@transaction.atomic
def undo(changes: ChangeSet, user: Any) -> ChangeSet:
    """Undo all of it or, raising ``Refused``, none. Returns the undo's own change set."""
    ChangeSet.objects.select_for_update(no_key=True).get(pk=changes.pk)
    tables = [_Table(model) for model in touched_models(changes)]
    size = sum(past_versions(table.model).filter(change_set=changes).count() for table in tables)
    if size > MANY:
        mend_statistics()
    for table in tables:
        table.plan(changes)
        _refuse_later_edits(table)
        _refuse_frozen(table.model, table.rows("revert", "delete"))
    with change_set(Source.PAGE, user, changes.summary) as undoing:
        undoing.undoes = changes
        try:
            with links_checked_at_once(size):
                _carry_out(tables, changes)
            connection.check_constraints()
        except IntegrityError as error:
            raise Refused(_("It cannot be undone: the records no longer fit those entered since.")) from error
        current_change_set()  # stored even where no record has a new version
    for table in tables:
        table.run("DROP TABLE {plan}")
    return undoing


def _carry_out(tables: list[_Table], changes: ChangeSet) -> None:
    # In this order a changed row lets go of an added one, and an added one frees its code for a restored one.
    reverted = {table: _written(table, table.revert) for table in tables}
    added = [table for table in tables if table.rows("delete").exists()]
    for table in added:
        _refuse_later_dependents(table, tables)
    for table in added:
        delete_rows(table.rows("delete"))
    restored = {table: _written(table, table.restore) for table in tables}
    returned = [table for table in tables if reverted[table] or restored[table]]
    unversioned = restore_removed_rows(changes)
    if not (added or returned or (unversioned and not tables)):
        raise Refused(_("There is nothing to undo: these records are already as they were before."))
    for table in returned:
        _refuse_orphans(table)
        _refuse_frozen(table.model, _restored_alone(table, tables))
        remember(table.rows("revert"), "~")
        remember(table.rows("restore"), "+")
        if restored[table] > MANY:
            # After a large deletion its statistics say "empty", so any index looks fit to check keys by.
            table.run("ANALYZE {table}")
    for table in returned:
        changed_in_bulk.send(sender=table.model)


def _written(table: _Table, write: Any) -> int:
    try:
        return write()
    except IntegrityError as error:
        message = _("It cannot be undone, because of a record entered since (%(kind)s). %(reason)s")
        kind = table.model._meta.verbose_name_plural
        raise Refused(message % {"kind": kind, "reason": refusal_of(table.model, error)}) from error


def _refuse_later_edits(table: _Table) -> None:
    if examples := table.examples("conflict"):
        message = _("Undoing this would lose later changes to: %(records)s. Undo those changes first.")
        raise Refused(message % {"records": examples})
    if examples := table.examples("unknown"):
        raise Refused(_("The history has no earlier version of: %(records)s.") % {"records": examples})


def _restored_alone(table: _Table, tables: list[_Table]) -> models.QuerySet[Any]:
    """Not those that come back with a parent: an approved plan does return with its network."""
    rows = table.rows("restore")
    for field in content_fields(table.model):
        for parent in tables:
            if parent.model is field.related_model:
                rows = rows.exclude(**{f"{field.attname}__in": parent.keys("restore")})
    return rows


def _refuse_frozen(model: type[Record], rows: models.QuerySet[Any]) -> None:
    if model.frozen and (record := rows.filter(model.frozen).first()):
        message = _("%(record)s is approved or belongs to something approved, and stays as it is.")
        raise Refused(message % {"record": title_of(record)})


def _refuse_later_dependents(table: _Table, tables: list[_Table]) -> None:
    for step in steps_of(table.rows("delete")):
        model = step.rows.model
        if step.link and step.rule is models.CASCADE and issubclass(model, Record):
            later = step.rows.order_by()
            if _Table(model) in tables:
                later = later.filter(
                    ~models.Exists(_Table(model).rows("delete").filter(pk=models.OuterRef("pk")))
                )
            later = later.exclude(pk__in=_as_sippr_wrote_them(later))
            if examples := _listed([title_of(record) for record in later[:4]]):
                message = _(
                    "Undoing this would also delete later entries: %(records)s. Undo or delete those first."
                )
                raise Refused(message % {"records": examples})


def _as_sippr_wrote_them(rows: models.QuerySet[Any]) -> list[int]:
    """Such as a new network's example prices. They are nobody's work, so they do not hold an undo back."""
    names = ["id", *(field.attname for field in content_fields(rows.model))]
    own = list(ChangeSet.objects.filter(source=Source.SYSTEM).values_list("pk", flat=True))
    written = list(past_versions(rows.model).filter(change_set__in=own).values_list(*names))
    present = rows.filter(pk__in=[version[0] for version in written]).values_list(*names)
    return [row[0] for row in present if row in written]


def _refuse_orphans(table: _Table) -> None:
    for field in content_fields(table.model):
        if field.is_relation and dangling(table.rows("revert", "restore"), field).exists():
            message = _(
                "These records belong to one that was deleted since (%(kind)s). Undo that deletion first."
            )
            raise Refused(message % {"kind": field.related_model._meta.verbose_name})  # type: ignore[union-attr]


def _listed(titles: list[str]) -> str:
    return "; ".join(titles[:3]) + ("; …" if len(titles) > 3 else "")
