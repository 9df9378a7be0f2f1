"""Checking the foreign keys of a large write all at once.

PostgreSQL checks them row by row, which takes longer than the writing.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

from django.db import IntegrityError, connection, transaction

from network.history.sql import MANY, ask, execute, expect_many_rows

# Reading this many rows costs as much as checking one by itself.
_ROWS_READ_A_CHECK = 50

# The role "replica" silences the checks, and with them every trigger that is not set to fire always.
_MAY_SWITCH = """
SELECT has_parameter_privilege('session_replication_role', 'SET')
    AND current_setting('session_replication_role') = 'origin' AND current_setting('track_counts')::bool
    AND NOT EXISTS (SELECT FROM pg_trigger WHERE NOT tgisinternal AND tgenabled IN ('O', 'R'))
    AND NOT EXISTS (
        SELECT FROM pg_constraint
        WHERE contype = 'f' AND (confdeltype NOT IN ('a', 'r') OR confupdtype NOT IN ('a', 'r'))
    )
    AND %s >= (SELECT max(reltuples) FROM pg_class WHERE relkind = 'r')
"""
_WRITES = """
SELECT relid::regclass::text, n_tup_ins + n_tup_upd, n_tup_del + n_tup_upd FROM pg_stat_xact_user_tables
"""
_LINKS = """
SELECT conname, conrelid::regclass::text, confrelid::regclass::text,
    string_agg(quote_ident(own.attname), ', ' ORDER BY place),
    string_agg(quote_ident(target.attname), ', ' ORDER BY place)
FROM pg_constraint, unnest(conkey, confkey) WITH ORDINALITY AS pair (own_number, target_number, place),
    pg_attribute own, pg_attribute target
WHERE contype = 'f' AND (own.attrelid, own.attnum) = (conrelid, own_number)
    AND (target.attrelid, target.attnum) = (confrelid, target_number)
GROUP BY 1, 2, 3 ORDER BY 2, 1
"""


@dataclass(frozen=True)
class _Link:
    name: str
    table: str
    parent: str
    columns: str
    targets: str

    def lock_parents(self) -> bool:
        """Those of the rows that this transaction wrote, as a check does. Returns whether all were found."""
        [(found,)] = ask(
            f"WITH wanted AS (SELECT DISTINCT {self.columns} FROM {self.table}"
            f" WHERE age(xmin) <= 0 AND ({self.columns}) IS NOT NULL),"
            f" held AS (SELECT FROM {self.parent} WHERE ({self.targets}) IN (TABLE wanted) FOR KEY SHARE)"
            " SELECT (SELECT count(*) FROM wanted) = (SELECT count(*) FROM held)"
        )
        return found

    def check(self) -> None:
        own, targets = (
            ", ".join(f"{alias}.{name}" for name in names.split(", "))
            for alias, names in (("child", self.columns), ("parent", self.targets))
        )
        if ask(
            f"SELECT 1 FROM {self.table} child WHERE ({own}) IS NOT NULL"
            f" AND NOT EXISTS (SELECT FROM {self.parent} parent WHERE ({targets}) = ({own})) LIMIT 1"
        ):
            raise IntegrityError(f'a row of "{self.table}" violates foreign key constraint "{self.name}"')


@contextmanager
def links_checked_at_once(rows: int) -> Iterator[None]:
    """Around writing about so many rows. Raises ``IntegrityError`` at its end if one points at nothing.

    It does nothing for few rows, or where the database's user may not skip the usual checks.
    """
    if rows <= MANY or not ask(_MAY_SWITCH, [rows * _ROWS_READ_A_CHECK])[0][0]:
        yield
        return
    with transaction.atomic():  # after an error, its rollback switches the checks on again
        before = _writes()
        execute("SET LOCAL session_replication_role = replica")
        yield
        execute("SET LOCAL session_replication_role = origin")
        after = _writes()
        wrote, removed = (
            {table for table, counts in after.items() if counts[at] > before.get(table, (0, 0))[at]}
            for at in (0, 1)
        )
        expect_many_rows()
        for link in (_Link(*row) for row in ask(_LINKS)):
            # Deleting waited for whoever had checked a key against those rows, so their rows show by now.
            if (link.table in wrote and not link.lock_parents()) or link.parent in removed:
                link.check()


def _writes() -> dict[str, tuple[int, int]]:
    return {table: (wrote, removed) for table, wrote, removed in ask(_WRITES)}


def make_notes_fire_always(**kwargs: Any) -> None:
    """After migrating or restoring: the triggers that mark results stale must also see unchecked writes."""
    with connection.cursor() as cursor:
        cursor.execute(
            "SELECT format('ALTER TABLE %s ENABLE ALWAYS TRIGGER %I', tgrelid::regclass, tgname)"
            " FROM pg_trigger WHERE tgenabled = 'O' AND tgfoid::regproc::text ~ '_note_change$'"
        )
        for (statement,) in cursor.fetchall():
            cursor.execute(statement)
