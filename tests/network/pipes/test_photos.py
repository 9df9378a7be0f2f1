import io
import os
import random
from pathlib import Path

import pytest
from django.core.exceptions import ValidationError
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse
from PIL import Image

from network.pipes import photos
from network.pipes.models import Damage
from tests.support.records import make_damage, make_network, make_section


def encoded(image, form, **options):
    out = io.BytesIO()
    image.save(out, form, **options)
    return out.getvalue()


def upload(colour="brown"):
    return SimpleUploadedFile("leak.jpg", encoded(Image.new("RGB", (40, 30), colour), "JPEG"))


def stored(content):
    return Image.open(io.BytesIO(photos.shrunk(SimpleUploadedFile("a", content))))


@pytest.mark.parametrize("size", [(40, 30), (4000, 100)])
def test_a_16_bit_png_keeps_its_greys(size):
    grey = stored(encoded(Image.new("I;16", size, 0x6000), "PNG"))
    assert grey.getpixel((5, 5)) == pytest.approx((96, 96, 96), abs=2)


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize("form", ["JPEG", "PNG", "WEBP"])
def test_a_photo_is_kept_however_its_exif_is_broken(form):
    exif, chance = Image.Exif(), random.Random(1)
    exif.update({0x010F: "the phone's maker", 0x0112: 6, 0x011A: 72.0, 0x0132: "2005:03:01 10:00:00"})
    for _ in range(100):
        broken = bytearray(exif.tobytes())
        for _ in range(4):
            broken[chance.randrange(6, len(broken))] = chance.choice([0, 1, 2, 5, 7, 255])
        picture = stored(encoded(Image.new("RGB", (40, 30)), form, exif=bytes(broken)))
        assert sorted(picture.size) == [30, 40]


def test_a_photo_and_its_folder_reach_the_disk_before_the_record_is_written(client_as, monkeypatch, settings):
    section, synced, fsync = make_section(make_network()), {}, os.fsync

    def watched(handle):
        synced[os.fstat(handle).st_ino] = Damage.objects.count()
        fsync(handle)

    crew = client_as("crew")
    monkeypatch.setattr(os, "fsync", watched)
    crew.post(reverse("pipes:damage_add", args=[section.pk]), {"date": "2005-03-01", "photo": upload()})
    path = Path(Damage.objects.get().photo.path)
    assert [synced.get(x.stat().st_ino) for x in (path, path.parent, Path(settings.MEDIA_ROOT))] == [0, 0, 0]


def test_a_failed_write_leaves_no_part_of_a_photo(monkeypatch, settings, tmp_path):
    def full(handle):
        raise OSError(28, "No space left on device")

    settings.MEDIA_ROOT = tmp_path
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(OSError, match="No space"):
        photos.with_photos([], [b"picture"])
    assert not [path for path in tmp_path.rglob("*") if path.is_file()]


def test_a_record_holds_a_limited_number_of_photos():
    with pytest.raises(ValidationError, match="at most 10"):
        photos.with_photos([str(x) for x in range(10)], [b"picture"])


def test_the_api_adds_several_photos_once_serves_them_and_removes_one(api_as, person):
    damage = make_damage(make_section(make_network()), created_by=person("crew"))
    crew, url = api_as("crew"), f"/api/v1/damages/{damage.pk}/"

    def send(*files):
        return crew.post(f"{url}photos/", {"photo": list(files)}, format="multipart")

    def colour(address):
        return Image.open(io.BytesIO(b"".join(crew.get(address).streaming_content))).getpixel((5, 5))

    first, again = (send(upload("black"), upload("white")).json() for _ in "12")
    assert first == again
    assert [colour(address) for address in first["photos"]] == [(0, 0, 0), (255, 255, 255)]
    refused = send(upload("red"), SimpleUploadedFile("notes.txt", b"text"))
    assert (refused.status_code, refused.json()["photo"][0][:10]) == (400, "notes.txt:")
    assert crew.delete(first["photos"][0]).status_code == 204
    assert colour(crew.get(url).json()["photo"]) == (255, 255, 255)
    assert crew.get(first["photos"][1]).status_code == 404


def test_a_heic_photo_is_turned_upright_once():
    """It is 96 by 64 pixels, red on the left and blue on the right, and says that the phone was turned."""
    picture = stored(Path(__file__).with_name("turned.heic").read_bytes())
    assert picture.size == (64, 96)
    assert picture.getpixel((30, 10)) == pytest.approx((255, 0, 0), abs=12)
    assert not picture.getexif()
