"""Bringing the database up to this release, with a backup first.

Every command asks whether that is due, so what only an upgrade needs is imported late.
"""

from collections.abc import Callable

from django.db import DatabaseError, connection, transaction
from django.utils.translation import gettext as _

from decision_support.operations import schema

OLDEST_POSTGRESQL = 15


class UpgradeError(Exception):
    pass


def is_due() -> bool:
    if schema.applied_migrations() == schema.migration_files():
        return False
    from django.db.migrations.executor import MigrationExecutor

    executor = MigrationExecutor(connection)
    if unknown := schema.unknown_migrations(executor, set(executor.loader.applied_migrations)):
        raise UpgradeError(
            _(
                "The database was made by a later release of SIPPR (it has the migration %(name)s); "
                "use that release, or restore an earlier backup into a new data folder."
            )
            % {"name": unknown[0]}
        )
    return bool(executor.migration_plan(executor.loader.graph.leaf_nodes()))


def upgrade(report: Callable[[str], None]) -> None:
    from decision_support.operations.backups.archive import BackupError
    from decision_support.operations.backups.saving import save_before

    check_server(report)
    with schema.held():
        if not is_due():
            return  # another command did it while this one waited
        if schema.applied_migrations():
            try:
                report(_("Backed up to %(file)s; upgrading the database.") % {"file": save_before("upgrade")})
            except BackupError as error:
                raise UpgradeError(
                    _("The database was not upgraded, for want of a backup. %(cause)s") % {"cause": error}
                ) from None
        else:
            report(_("Setting up the database."))
        try:
            # As one transaction, so that an interruption leaves the database as the last release had it.
            with transaction.atomic():
                schema.migrate()
        except DatabaseError as error:
            cause = str(error).strip().partition("\n")[0]
            raise UpgradeError(
                _("The database could not be upgraded and is unchanged: %(cause)s.") % {"cause": cause}
            ) from None


def check_server(report: Callable[[str], None]) -> None:
    with connection.cursor() as cursor:
        cursor.execute(
            "SELECT current_setting('server_version_num')::int / 10000, current_setting('server_encoding')"
        )
        version, encoding = cursor.fetchone()
        if version < OLDEST_POSTGRESQL:
            raise UpgradeError(
                _("SIPPR needs PostgreSQL %(oldest)d or later, and this is %(found)d.")
                % {"oldest": OLDEST_POSTGRESQL, "found": version}
            )
        if encoding != "UTF8":
            raise UpgradeError(
                _("The database's encoding is %(found)s; create it with ENCODING 'UTF8'.")
                % {"found": encoding}
            )
        cursor.execute("SELECT upper('я') = 'Я'")
        if not cursor.fetchone()[0]:
            report(
                _(
                    "Warning: this database's locale does not know Cyrillic capitals, so searches will miss "
                    "Russian names; create it with a UTF-8 locale such as C.UTF-8."
                )
            )
