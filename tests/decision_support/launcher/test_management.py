import re
import socket
import zipfile

import pytest

from tests.support.installation import Installation
from tests.support.worker import child_environment


def refusal(done):
    """The one line with which the command failed."""
    assert done.status == 1
    assert done.stdout == ""
    (line,) = done.stderr.splitlines()
    return line


def test_help_lists_our_commands_and_touches_nothing(tmp_path):
    sippr = Installation(tmp_path / "data")
    listed = {line.split()[0] for line in sippr.output_of("--help").splitlines() if line.startswith("  ")}
    assert listed >= {"serve", "worker", "add_user", "set_network", "backup", "restore"}
    assert "runserver" not in listed
    assert sippr.output_of("restore", "--help").startswith("usage: sippr restore [-h] [--overwrite]")
    assert re.fullmatch(r"\d+\.\d+\.\d+\n", sippr.output_of("--version"))
    assert not sippr.folder.exists()


def test_a_mistyped_command_gets_a_suggestion_and_starts_no_server(tmp_path):
    assert refusal(Installation(tmp_path).run("bakup")) == "There is no command bakup; did you mean backup?"
    assert not (tmp_path / "postgres").exists()


def test_two_commands_at_once_set_up_a_new_folder_and_leave_nothing_running(tmp_path):
    with Installation(tmp_path / "new folder") as sippr:
        both = [sippr.start("add_user", name, "--role", "crew") for name in ("anna", "boris")]
        assert [each.finish() for each in both] == [0, 0], [each.stderr for each in both]
        assert [each.stdout.splitlines()[0] for each in both] == ["User: anna (crew)", "User: boris (crew)"]
        assert "".join(each.stderr for each in both) == "Setting up the database.\n"
        assert not (sippr.folder / "postgres/postmaster.pid").exists()
        assert not list((sippr.folder / "backups").iterdir())


def test_an_older_database_is_backed_up_and_then_migrated(installation):
    installation.output_of("migrate", "sessions", "zero")
    done = installation.run("add_user", "second", "--role", "crew")
    (backup,) = (installation.folder / "backups").iterdir()
    assert done.status == 0
    assert str(backup) in done.stderr
    with zipfile.ZipFile(backup) as archive:
        assert "tables/django_session" not in archive.namelist()
        assert b"first" in archive.read("tables/accounts_user")


def test_a_database_that_does_not_answer_is_reported_without_its_password(tmp_path):
    with socket.socket() as unused:
        unused.bind(("127.0.0.1", 0))
        url = f"postgres://sippr:hush@127.0.0.1:{unused.getsockname()[1]}/sippr"
        line = refusal(Installation(tmp_path, DATABASE_URL=url).run("backup", tmp_path / "backup.zip"))
    assert line.startswith("The database at DATABASE_URL cannot be reached")
    assert "hush" not in line


@pytest.mark.parametrize("variable", ["DATABASE_URL", "REDIS_URL"])
def test_a_url_of_another_kind_of_server_is_refused(tmp_path, variable):
    line = refusal(Installation(tmp_path, **{variable: "sqlite:///data.db"}).run("health"))
    assert line.startswith(f"{variable} must start with")


def test_a_busy_port_gets_one_sentence(tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        line = refusal(Installation(tmp_path).run("serve", "--port", port))
    assert line.startswith(f"Port {port} on 127.0.0.1 is already in use")


def test_a_data_folder_that_cannot_be_written_gets_one_sentence(tmp_path):
    (tmp_path / "file").touch()
    line = refusal(Installation(tmp_path / "file/data").run("serve", "--port", "0"))
    assert line.startswith(f"The data folder {tmp_path}/file/data cannot be written to")


@pytest.mark.parametrize(
    "command", [["backup", "backup.zip"], ["backup", "backup.zip", "--verify"], ["health"]]
)
def test_a_backup_or_a_health_check_never_creates_an_installation(tmp_path, command):
    arguments = [tmp_path / word if word.endswith(".zip") else word for word in command]
    assert "There is no SIPPR database in" in refusal(Installation(tmp_path / "data").run(*arguments))
    assert not list(tmp_path.iterdir())


def test_a_folder_remembers_that_its_database_is_external(transactional_db, tmp_path):
    servers = {name: child_environment()[name] for name in ("DATABASE_URL", "REDIS_URL")}
    Installation(tmp_path / "data", **servers).output_of("set_network", "town")
    from_cron = Installation(tmp_path / "data")
    for command in (["backup", tmp_path / "backup.zip"], ["set_network", "town"], ["serve", "--port", "0"]):
        assert "is in an external database" in refusal(from_cron.run(*command))
    assert not (tmp_path / "backup.zip").exists()
    assert not (tmp_path / "data/postgres").exists()


def test_the_launcher_speaks_the_language_of_the_terminal(tmp_path):
    russian = Installation(tmp_path / "data", LANG="ru_RU.UTF-8")
    assert refusal(russian.run("bakup")) == "Команды bakup нет; возможно, имелась в виду backup."
    summaries = re.findall(r"^  [a-z_]+ +(\S.*)", russian.output_of("--help"), re.MULTILINE)
    assert len(summaries) > 15
    assert [text for text in summaries if not re.search("[а-я]", text)] == []
