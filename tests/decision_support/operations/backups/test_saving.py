import errno
import stat
import zipfile
from concurrent.futures import ThreadPoolExecutor

import pytest
from django.core.management import CommandError, call_command
from django.db import connection

from decision_support.operations import schema
from decision_support.operations.backups import saving
from tests.support.records import make_damage, make_section


def test_a_backup_is_one_private_file_with_the_photos(town, tmp_path, capsys):
    call_command("backup", tmp_path / "backup.zip")
    assert "photos and uploads: 1" in capsys.readouterr().out
    assert stat.S_IMODE((tmp_path / "backup.zip").stat().st_mode) == 0o600
    with zipfile.ZipFile(tmp_path / "backup.zip") as archive:
        assert archive.read("media/photos/свищ 1.jpg") == bytes(range(256))


def test_a_write_during_the_backup_is_not_held_up_and_is_wholly_outside_it(town, tmp_path, monkeypatch):
    def write():
        make_damage(make_section(town, "late"))
        connection.close()

    def write_between_damages_and_sections(*names):
        if names == ("pipes_section",):
            with ThreadPoolExecutor() as pool:
                pool.submit(write).result(timeout=60)
        return schema.quoted(*names)

    monkeypatch.setattr(saving, "quoted", write_between_damages_and_sections)
    tables = saving.save(tmp_path / "backup.zip").tables
    assert town.sections.count() == 3
    assert (tables["pipes_section"].rows, tables["pipes_damage"].rows) == (2, 17)


def test_an_existing_file_is_replaced_only_when_asked(town, tmp_path):
    file = tmp_path / "backup.zip"
    file.write_text("precious")
    with pytest.raises(CommandError, match="exists already"):
        call_command("backup", file)
    assert file.read_text() == "precious"
    call_command("backup", file, "--overwrite")
    assert zipfile.is_zipfile(file)


def test_a_full_disk_leaves_the_last_backup_and_no_half_file(town, tmp_path, monkeypatch):
    def fill_up(*arguments):
        raise OSError(errno.ENOSPC, "No space left on device")

    file = tmp_path / "out" / "backup.zip"
    file.parent.mkdir()
    file.write_text("precious")
    monkeypatch.setattr(zipfile.ZipFile, "write", fill_up)
    with pytest.raises(CommandError, match="No space left on device"):
        call_command("backup", file, "--overwrite")
    assert [(path, path.read_text()) for path in file.parent.iterdir()] == [(file, "precious")]


@pytest.mark.parametrize(
    ("name", "message"),
    [("data", "is not a file"), ("absent/b.zip", "No such file"), ("data/media/b.zip", "folder of photos")],
)
def test_a_place_that_cannot_hold_a_backup_is_refused(db, media, tmp_path, name, message):
    with pytest.raises(CommandError, match=message):
        call_command("backup", tmp_path / name)
