import pytest
from django.core.management import call_command
from django.db import connection
from django.db.migrations.recorder import MigrationRecorder

from decision_support.operations import upgrading


def test_a_database_of_a_later_release_is_refused(db):
    assert not upgrading.is_due()
    MigrationRecorder(connection).record_applied("pipes", "9999_future")
    with pytest.raises(upgrading.UpgradeError, match=r"later release .*pipes\.9999_future"):
        upgrading.is_due()


@pytest.fixture
def older_database(transactional_db, settings, tmp_path):
    settings.MEDIA_ROOT = tmp_path / "media"
    call_command("migrate", "authtoken", "zero", verbosity=0)
    call_command("migrate", "sessions", "zero", verbosity=0)
    yield
    call_command("migrate", verbosity=0)


def test_nothing_is_migrated_without_a_backup(older_database, tmp_path):
    (tmp_path / "backups").touch()
    with pytest.raises(upgrading.UpgradeError, match="for want of a backup"):
        upgrading.upgrade(print)
    assert "django_session" not in connection.introspection.table_names()


def test_an_upgrade_that_fails_halfway_changes_nothing(older_database):
    with connection.cursor() as cursor:
        cursor.execute("CREATE TABLE django_session (in_the_way int)")
        try:
            with pytest.raises(upgrading.UpgradeError, match="is unchanged"):
                upgrading.upgrade(print)
            assert "authtoken_token" not in connection.introspection.table_names()
        finally:
            cursor.execute("DROP TABLE django_session")
