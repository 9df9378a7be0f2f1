from datetime import date
from decimal import Decimal

import pytest
from django.db.models import Sum
from django.urls import reverse
from hypothesis import given
from hypothesis import strategies as st

from network.history.record import content_fields
from network.history.undo import undo
from network.pipes.geometry import stretch_of
from network.pipes.models import Damage, Diagnostic, InsertRepair, Replacement, Section, Treatment
from network.pipes.splitting import divided, split
from tests.support.records import at_metres, make_damage, make_network, make_section, street

DAY = date(2001, 2, 3)


@pytest.fixture
def section(db):
    line = street((0, 0), (140, 0), (140, 260))
    section = make_section(make_network(), length=400, geometry=line, start_node="A", end_node="B")
    for code, position in {"a": 10, "b": 120, "c": 150, "d": 400, "nowhere": None}.items():
        make_damage(section, code=code, position=position)
    longitude, latitude = at_metres(50, 4)
    make_damage(section, code="point", longitude=longitude, latitude=latitude)
    InsertRepair.objects.create(
        section=section, date=DAY, length=2, position=130, damage=make_damage(section, code="mended")
    )
    Replacement.objects.create(
        section=section, date=date(1990, 1, 1), cost=1000, code="R", old_material="iron"
    )
    Treatment.objects.create(section=section, date=DAY, kind="lining", cost=Decimal("100.01"))
    found = {"anomalies_reported": 5, "anomalies_confirmed": 3, "findings": [125, 140, 300], "wall_loss": 40}
    Diagnostic.objects.create(section=section, date=DAY, method="in_line", **found)
    return section


def everything():
    models = (Section, Damage, InsertRepair, Replacement, Treatment, Diagnostic)
    return [
        list(x.objects.order_by("pk").values("pk", *(f.attname for f in content_fields(x)))) for x in models
    ]


def test_records_follow_their_positions_and_sums_are_kept(section):
    parts = split(section, [160, 120])
    assert [(x.code, x.length, x.start_node, x.end_node) for x in parts] == [
        ("1/1", 120, "A", "1@120"),
        ("1/2", 40, "1@120", "1@160"),
        ("1", 240, "1@160", "B"),
    ]
    corner = [pytest.approx(at_metres(*x), abs=1e-5) for x in ((120, 0), (140, 0), (140, 20))]
    assert parts[1].geometry["coordinates"] == corner
    assert {x.code: (x.section.code, x.position) for x in Damage.objects.all()} == {
        "a": ("1/1", 10),
        "point": ("1/1", pytest.approx(50, abs=0.2)),
        "b": ("1/2", 0),
        "mended": ("1/2", 10),
        "c": ("1/2", 30),
        "d": ("1", 240),
        "nowhere": ("1", None),
    }
    assert list(InsertRepair.objects.values_list("section__code", "position")) == [("1/2", 10)]
    replaced = [x.replacements.values_list("cost", "code", "old_material").get() for x in parts]
    assert replaced == [(300, "", "iron"), (100, "", "iron"), (600, "R", "iron")]
    assert Treatment.objects.aggregate(sum=Sum("cost"))["sum"] == Decimal("100.01")
    surveys = [x.diagnostics.get() for x in parts]
    assert [(x.findings, x.anomalies_confirmed, x.wall_loss) for x in surveys] == [
        ([], 0, None),
        ([5, 20], 2, 40),
        ([140], 1, 40),
    ]
    assert sum(x.anomalies_reported for x in surveys) == 5


def test_the_page_shows_the_parts_splits_once_and_the_split_is_undone(section, client_as, person):
    planner, url, before = (
        client_as("planner"),
        reverse("pipes:section_split", args=[section.pk]),
        everything(),
    )
    preview = planner.get(f"{url}?at=120&at=160.0")
    assert [len(part.damages) for part in preview.context["parts"]] == [2, 3, 2]
    assert "Damages with no position: 1" in preview.text
    assert everything() == before
    assert [planner.post(url, {"at": "120; 160", "version": 1}).status_code for _ in "12"] == [302, 200]
    assert Section.objects.count() == 3
    undo(Section.history.latest("history_id").change_set, person("planner"))
    assert everything() == before


def test_a_second_cut_at_the_same_distance_gets_its_own_code_and_node(section, api_as):
    api, url = api_as("planner"), f"/api/v1/sections/{section.pk}/split/"
    api.post(url, {"positions": [0, 40]})
    parts = api.post(url, {"positions": [40]}).json()
    assert [(x["code"], x["start_node"], x["end_node"]) for x in parts] == [
        ("1/2", "1@40", "1@40'"),
        ("1", "1@40'", "B"),
    ]


def test_cuts_that_make_no_sense_are_refused(section, api_as):
    api, url = api_as("planner"), f"/api/v1/sections/{section.pk}/split/"
    for positions in ([], [0, 400], [401], [-1], [10, 10.1], ["10"], list(range(1, 30))):
        assert list(api.post(url, {"positions": positions}).json()) == ["positions"], positions
    assert api.post(url, {"positions": [10], "version": 2}).status_code == 409
    assert Section.objects.count() == 1


def test_a_stretch_of_several_lines_keeps_their_gap():
    lines = {"type": "MultiLineString", "coordinates": [[[0, 0], [1, 0]], [[2, 0], [3, 0]]]}
    assert stretch_of(lines, 0.25, 0.75)["coordinates"] == [[[0.5, 0], [1, 0]], [[2, 0], [2.5, 0]]]
    assert stretch_of(lines, 0.5, 1) == {"type": "LineString", "coordinates": [[2, 0], [3, 0]]}


@given(st.integers(0, 10**15), st.lists(st.floats(0.5, 1e6), min_size=1, max_size=21))
def test_a_division_keeps_the_sum_and_is_within_one_of_each_share(total, weights):
    shares = divided(total, weights)
    assert sum(shares) == total
    assert shares == pytest.approx([total * x / sum(weights) for x in weights], abs=1.5)
