import os
import stat
from contextlib import closing, contextmanager

import psycopg2
import pytest

from decision_support.launcher.folder import DataFolder
from decision_support.launcher.messages import LaunchError
from decision_support.launcher.postgres import Postgres
from decision_support.launcher.sharing import Lease


@contextmanager
def cursor_in(path):
    folder = DataFolder(path)
    folder.prepare()
    with Lease(Postgres(folder)) as lease:
        lease.wait_until_ready()
        with closing(psycopg2.connect(lease.server.url)) as connection:
            yield connection.cursor()


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def test_it_runs_below_a_closed_folder_with_a_long_odd_name_which_stays_closed(tmp_path):
    closed = tmp_path / ("Тепловые сети 'a' & b " * 4)
    closed.mkdir(mode=0o700)
    with cursor_in(closed / "data") as cursor:
        cursor.execute("SELECT 'Улица' ILIKE 'уЛИЦА', current_setting('listen_addresses')")
        assert cursor.fetchone() == (True, "")
    assert stat.S_IMODE(closed.stat().st_mode) == 0o700
    assert (closed / "data/postgres/PG_VERSION").stat().st_uid != 0


def test_a_pid_file_that_names_a_stranger_neither_stops_it_nor_blocks_the_start(installation):
    (installation.folder / "postgres/postmaster.pid").write_text(f"{os.getpid()}\n")
    with cursor_in(installation.folder) as cursor:
        cursor.execute("SELECT username FROM accounts_user")
        assert cursor.fetchall() == [("first",)]


@pytest.mark.parametrize(
    ("file", "message"),
    [("PG_VERSION", "is from PostgreSQL 16"), ("other", "not a whole PostgreSQL database")],
)
def test_a_database_that_it_cannot_run_is_left_untouched(tmp_path, file, message):
    (tmp_path / "postgres").mkdir()
    (tmp_path / "postgres" / file).write_text("16\n")
    before = contents(tmp_path / "postgres")
    with pytest.raises(LaunchError, match=message), cursor_in(tmp_path):
        pass
    assert contents(tmp_path / "postgres") == before


def test_a_server_that_cannot_start_points_to_its_log(installation):
    with (installation.folder / "postgres/postgresql.conf").open("a") as settings:
        settings.write("no_such_setting = 1\n")
    with (
        pytest.raises(LaunchError, match=r"did not start; .*postgres\.log says why"),
        cursor_in(installation.folder),
    ):
        pass
    assert "no_such_setting" in (installation.folder / "logs/postgres.log").read_text()
