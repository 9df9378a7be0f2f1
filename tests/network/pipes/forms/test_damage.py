import io
from concurrent.futures import ThreadPoolExecutor
from datetime import date

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import connection
from django.urls import reverse
from PIL import Image

from network.pipes.models import Damage, InsertRepair
from tests.support.forms import shown_values
from tests.support.records import make_damage, make_network, make_section


@pytest.fixture
def section(db):
    return make_section(make_network())


@pytest.fixture
def url(section):
    return reverse("pipes:damage_add", args=[section.pk])


def photo(size=(3200, 2400), turned=False):
    out, exif = io.BytesIO(), Image.Exif()
    exif[0x010F] = "the phone's maker"
    exif[0x0112] = 6 if turned else 1
    Image.new("RGB", size, "brown").save(out, "JPEG", exif=exif)
    return SimpleUploadedFile("leak.jpg", out.getvalue())


def test_one_form_stores_the_damage_its_insert_and_a_small_upright_photo(client_as, client, url):
    crew = client_as("crew")
    crew.post(
        url, {"date": "2005-03-01", "kind": "pinhole", "insert_length": 2.5, "photo": photo(turned=True)}
    )
    damage = Damage.objects.get()
    assert (damage.kind, damage.insert.length, damage.insert.date) == ("pinhole", 2.5, date(2005, 3, 1))
    assert damage.created_by.username == "crew"
    address = reverse("pipes:photo", args=[damage.pk])
    stored = Image.open(io.BytesIO(b"".join(crew.get(address).streaming_content)))
    assert stored.size == (1200, 1600)
    assert not stored.getexif()
    assert client.get(address).url.startswith(reverse("accounts:sign_in"))


@pytest.mark.parametrize("content", [b"<svg xmlns='http://www.w3.org/2000/svg'/>", photo().read()[:900]])
def test_what_is_not_a_whole_photo_is_refused_and_the_rest_is_kept(client_as, url, content):
    entries = {"date": "2005-03-01", "cause": "corrosion", "photo": SimpleUploadedFile("a.jpg", content)}
    response = client_as("crew").post(url, entries)
    assert list(response.context["form"].errors) == ["photo"]
    assert shown_values(response)["cause"] == "corrosion"
    assert not Damage.objects.exists()


def test_a_retry_stores_nothing_more_and_is_told_that_it_worked(client_as, url):
    crew = client_as("crew")
    entries = shown_values(crew.get(url)) | {"date": "2005-03-01", "insert_length": 2, "code": "A-1"}
    assert [crew.post(url, entries | {"photo": photo((40, 30))}).status_code for _ in "12"] == [302, 302]
    assert Damage.objects.count() == InsertRepair.objects.count() == 1


def test_two_taps_at_the_same_moment_store_one_damage(transactional_db, client_as, url):
    phones = [client_as("crew") for _ in range(4)]
    entries = shown_values(phones[0].get(url)) | {"date": "2005-03-01", "different": "on"}

    def tap(phone):
        try:
            return phone.post(url, entries).status_code
        finally:
            connection.close()

    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(tap, phones)) == [302] * 4
    assert Damage.objects.count() == 1


def test_a_form_that_is_filled_in_anew_after_going_back_is_another_damage(client_as, url):
    crew = client_as("crew")
    entries = shown_values(crew.get(url))
    for day in ("2005-03-01", "2005-06-01"):
        crew.post(url, entries | {"date": day})
    assert Damage.objects.count() == 2


def test_a_likely_duplicate_is_pointed_out_and_can_be_confirmed(client_as, section, url):
    earlier, crew = make_damage(section, date(2005, 3, 1)), client_as("crew")
    asked = crew.post(url, {"date": "2005-03-03"})
    assert earlier.get_absolute_url() in asked.text
    assert Damage.objects.count() == 1
    crew.post(url, shown_values(asked) | {"different": "on"})
    assert Damage.objects.count() == 2


@pytest.mark.parametrize(
    ("day", "warned"), [("2007-12-31", False), ("2008-01-01", True), ("1982-12-31", True)]
)
def test_a_damage_outside_the_window_is_stored_with_a_warning(client_as, url, day, warned):
    response = client_as("crew").post(url, {"date": day}, follow=True)
    assert ("only in 1983–2007" in response.text) == warned
    assert Damage.objects.count() == 1


@pytest.mark.parametrize(
    ("field", "value"),
    [
        ("date", "2199-01-01"),
        ("date", "0001-01-01"),
        ("position", "1001"),
        ("insert_length", "-1"),
        ("insert_length", "nan"),
        ("cost", "1e30"),
        ("code", "taken"),
    ],
)
def test_a_wrong_value_is_refused_at_its_field(client_as, section, url, field, value):
    make_damage(section, date(1999, 1, 1), code="taken")
    response = client_as("crew").post(url, {"date": "2005-03-01", field: value})
    assert list(response.context["form"].errors) == [field]


def test_correcting_a_damage_corrects_moves_and_removes_its_insert(client_as, section, url):
    crew, other = client_as("crew"), make_section(section.network, "2")
    crew.post(url, {"date": "2005-03-01", "insert_length": 2, "photo": photo((40, 30))})
    edit = reverse("pipes:damage_edit", args=[Damage.objects.get().pk])
    crew.post(edit, shown_values(crew.get(edit)) | {"section": "2", "date": "2005-04-01", "insert_length": 3})
    insert = InsertRepair.objects.get()
    assert (insert.section, insert.date, insert.length) == (other, date(2005, 4, 1), 3)
    assert insert.damage.photo
    crew.post(
        edit, shown_values(crew.get(edit)) | {"insert_length": "", "remove_photos": insert.damage.photos}
    )
    assert not InsertRepair.objects.exists()
    assert not Damage.objects.get().photo


def test_an_insert_that_someone_changed_meanwhile_is_not_overwritten_unasked(client_as, url):
    crew = client_as("crew")
    crew.post(url, {"date": "2005-03-01", "insert_length": 2})
    insert = InsertRepair.objects.get()
    edit = reverse("pipes:damage_edit", args=[insert.damage_id])
    opened = shown_values(crew.get(edit))
    insert.length = 5
    insert.save()
    asked = crew.post(edit, opened | {"insert_length": 3})
    assert list(asked.context["form"].errors) == ["insert_length"]
    assert shown_values(asked)["insert_seen"] == "5.0"
    assert crew.post(edit, opened | {"cause": "corrosion"}).status_code == 302
    assert InsertRepair.objects.get().length == 5


@pytest.mark.parametrize("typed", ["", 9])
def test_a_crew_s_own_damage_gives_it_no_hold_on_another_person_s_insert(client_as, url, typed):
    crew, planner = client_as("crew"), client_as("planner")
    crew.post(url, {"date": "2005-03-01"})
    edit = reverse("pipes:damage_edit", args=[Damage.objects.get().pk])
    planner.post(edit, shown_values(planner.get(edit)) | {"insert_length": 2})
    crew.post(edit, shown_values(crew.get(edit)) | {"insert_length": typed, "cause": "corrosion"})
    assert list(InsertRepair.objects.values_list("length", "damage__cause")) == [(2, "corrosion")]
