import zipfile
from datetime import timedelta

import pytest
from django.contrib.sessions.models import Session
from django.core.management import CommandError, call_command
from django.utils import timezone

from decision_support.operations.backups import saving, verifying
from decision_support.operations.models import Backup
from network.pipes.models import Damage
from tests.support.people import token_for


def test_a_backup_says_what_it_saved_and_a_trial_restore_shows_on_the_admins_page(
    town, tmp_path, capsys, client_as
):
    admin = client_as("admin")
    assert "No good backup" in admin.get("/operations/jobs/").text
    Damage.objects.filter(pk=Damage.objects.first().pk).update(photo="photos/lost.jpg")
    call_command("backup", tmp_path / "backup.zip", "--verify")
    said = capsys.readouterr()
    saved, verified = said.out.splitlines()
    assert "networks: 1; sections: 2; damages: 17" in saved
    assert verified.startswith("Verified")
    assert said.err.count("lacks: 1, such as photos/lost.jpg") == 2
    Backup.objects.update(taken_at=timezone.now() - timedelta(days=3))
    page = admin.get("/operations/jobs/").text
    assert "Age of the last good backup: 3\xa0days." in page
    assert "A trial restore passed" in page


def test_a_file_that_has_gone_bad_fails_and_is_no_longer_the_last_good_one(town, tmp_path, client_as):
    file = tmp_path / "backup.zip"
    call_command("backup", file)
    file.write_bytes(file.read_bytes()[:-200])
    with pytest.raises(CommandError, match="is damaged"):
        call_command("backup", "--verify", file)
    page = client_as("admin").get("/operations/jobs/").text
    assert "failed its check" in page
    assert "No good backup" in page


def test_records_that_a_restore_lost_fail_the_comparison(town, tmp_path):
    manifest = saving.save(tmp_path / "backup.zip")
    assert verifying.compare(manifest) == ""
    Damage.objects.first().delete()
    with pytest.raises(verifying.BadBackup, match="16 records of 17"):
        verifying.compare(manifest)


def test_a_data_folder_that_has_none_of_the_photos_is_not_backed_up(town, tmp_path):
    for damage in Damage.objects.all()[:2]:
        Damage.objects.filter(pk=damage.pk).update(photo=f"photos/{damage.pk}.jpg")
    with pytest.raises(CommandError, match="SIPPR_DATA_DIR"):
        call_command("backup", tmp_path / "backup.zip")
    assert not (tmp_path / "backup.zip").exists()


def test_a_backup_holds_no_token_and_no_sign_in(town, tmp_path, person, client_as):
    client_as("admin")
    secrets = [token_for(person("admin")), Session.objects.get().pk]
    call_command("backup", tmp_path / "backup.zip")
    with zipfile.ZipFile(tmp_path / "backup.zip") as archive:
        whole = b"".join(map(archive.read, archive.namelist()))
    assert [secret for secret in secrets if secret.encode() in whole] == []
