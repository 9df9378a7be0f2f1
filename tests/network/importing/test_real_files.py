from collections import Counter
from datetime import date

from django.db.models import F

from network.pipes.models import Damage, InsertRepair, Section
from tests.support.records import make_network

MAINS = [
    "--skip-invalid", "--map", "code=WATMAINID", "--map", "commissioned=INSTALLATION_DATE",
    "--map", "length=Shape__Length", "--map", "diameter=PIPE_SIZE", "--map", "material=MATERIAL",
]  # fmt: skip
BREAKS = [
    "--skip-invalid", "--map", "code=Wat Break Incident ID", "--map", "section=Related Asset ID",
    "--map", "date=Incident date", "--map", "cause=Apparent cause of break",
    "--where", "Type of Asset Broken=MAIN", "--where", "Current status of the break=REPAIR COMPLETED",
]  # fmt: skip


def test_a_heat_utilitys_register_and_log_need_no_options(run, shared_data):
    sections = run("sections", shared_data / "heat/sections_cp1251.csv")
    columns = ("code", "length", "diameter", "commissioned", "commissioned_approximate", "laying", "end_node")
    assert list(Section.objects.values_list(*columns)) == [
        ("101", 1000, 500, 1983, False, "non_walkable_duct", "ТК-2"),
        ("102", 85.5, 207, 1989, True, "ductless", "ТК-3"),
        ("0103", 190, 100, 2004, False, "above_ground", "ЦТП-4"),
        ("104", 42.25, 82, 2012, False, "indoor", "=ТК-5"),
    ]
    assert "“до 1989” is taken as 1989" in sections.err

    log = shared_data / "heat/damages.xlsx"
    refused = run("damages", log)
    assert "Row 22, column “Sys”: unknown section “999”" in refused.err
    assert "Row 23, column “Дата обнаружения нарушения”: there is no such date" in refused.err
    assert refused.failure
    assert not Damage.objects.exists()

    assert "18 added" in run("damages", log, "--skip-invalid").out
    assert "0 added, 0 changed, 18 unchanged" in run("damages", log, "--skip-invalid").out
    kinds = Damage.objects.filter(section__code="101").values_list("kind", flat=True)
    assert Counter(kinds) == {"pinhole": 11, "rupture": 6}
    assert list(InsertRepair.objects.order_by("date").values_list("length", flat=True)) == [5, 8, 2.5, 12]
    assert Damage.objects.get(section__code="0103").date == date(2007, 8, 6)


def test_kitchener_gives_its_published_counts_with_or_without_a_mapping(run, shared_data):
    make_network("kitchener", medium="water", observed_from=1997, observed_to=2018)
    mains, breaks = shared_data / "kitchener/mains.csv", shared_data / "kitchener/breaks.csv"

    assert (
        "15895 added, 0 changed, 0 unchanged, 36 refused"
        in run("sections", mains, *MAINS, into="kitchener").out
    )
    assert Section.objects.filter(commissioned__lte=2018).count() == 14_088
    assert not Section.objects.filter(diameter=0).exists()
    assert (
        "1966 added, 0 changed, 0 unchanged, 398 refused, 17 left out"
        in run("damages", breaks, *BREAKS, into="kitchener").out
    )
    in_life = Damage.objects.filter(date__year__gte=F("section__commissioned"))
    assert (in_life.count(), in_life.filter(date__year__gte=1997).count()) == (1966 - 312, 1650)

    assert "0 changed, 15895 unchanged" in run("sections", mains, "--skip-invalid", into="kitchener").out
    assert "0 changed, 1966 unchanged" in run("damages", breaks, "--skip-invalid", into="kitchener").out
