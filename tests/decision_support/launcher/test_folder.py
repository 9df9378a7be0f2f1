import os
import stat
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

from decision_support.launcher.folder import DataFolder, chosen_path, claim_scratch
from decision_support.launcher.messages import LaunchError


def prepared(path):
    folder = DataFolder(path)
    folder.prepare()
    return folder


def mode(path):
    return stat.S_IMODE(path.stat().st_mode)


def test_the_secret_key_is_made_once_even_by_racing_commands_and_is_private(tmp_path):
    folder = prepared(tmp_path / "one")
    with ThreadPoolExecutor(8) as pool:
        (key,) = set(pool.map(lambda _: folder.secret_key(), range(8)))
    assert len(key) >= 50
    assert key != prepared(tmp_path / "other").secret_key()
    assert mode(folder.path / "secret-key") == 0o600


def test_a_folder_that_exists_keeps_its_permissions_and_what_is_made_in_it_is_private(tmp_path):
    tmp_path.chmod(0o750)
    prepared(tmp_path)
    assert mode(tmp_path) == 0o750
    assert {mode(tmp_path / name) for name in ("media", "backups", "logs")} == {0o700}


@pytest.mark.parametrize("name", ["file", "file/below"])
def test_a_folder_that_cannot_be_made_is_named(tmp_path, name):
    (tmp_path / "file").touch()
    with pytest.raises(LaunchError, match=f"The data folder {tmp_path / name} cannot be written to"):
        prepared(tmp_path / name)


def test_another_users_folder_is_refused(tmp_path, monkeypatch):
    folder = prepared(tmp_path)
    monkeypatch.setattr(os, "geteuid", lambda: tmp_path.stat().st_uid + 1)
    with pytest.raises(LaunchError, match="belongs to the user"):
        folder.prepare()


@pytest.mark.parametrize(("user", "expected"), [(0, "/var/lib/sippr"), (1000, "/home/x/.local/share/sippr")])
def test_the_default_folder_of_root_is_outside_its_home(monkeypatch, user, expected):
    monkeypatch.delenv("SIPPR_DATA_DIR")
    monkeypatch.delenv("XDG_DATA_HOME", raising=False)
    monkeypatch.setenv("HOME", "/home/x")
    monkeypatch.setattr(os, "geteuid", lambda: user)
    assert chosen_path() == Path(expected).resolve()


@pytest.mark.parametrize("path", ["/srv/" + "long" * 30, "/srv/a b", "/srv/данные", "/srv/a&b?c"])
def test_sockets_leave_a_folder_whose_path_would_break_them(path):
    scratch = DataFolder(Path(path)).scratch_path("postgres")
    assert scratch.parent == Path("/tmp")
    assert len(os.fsencode(scratch / "socket/.s.PGSQL.5432")) < 100
    assert scratch != DataFolder(Path(path + "2")).scratch_path("postgres")


def test_a_scratch_folder_that_is_a_link_or_open_to_others_is_refused(tmp_path):
    (tmp_path / "open").mkdir()
    (tmp_path / "open").chmod(0o777)
    (tmp_path / "link").symlink_to(tmp_path)
    for name in ("open", "link"):
        with pytest.raises(LaunchError, match="not SIPPR's private folder"):
            claim_scratch(tmp_path / name)
