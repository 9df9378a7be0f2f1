import csv

import openpyxl
import pytest
from django.core.management import CommandError

REFERENCE = {
    "CORROSION": (112, 0.3030, 0.3426),
    "MATERIAL/WELD/EQUIP FAILURE": (101, 0.2708, 0.3109),
    "EXCAVATION DAMAGE": (50, 0.1358, 0.1639),
    "NATURAL FORCE DAMAGE": (34, 0.0924, 0.1174),
    "OTHER OUTSIDE FORCE DAMAGE": (25, 0.0700, 0.0918),
    "ALL OTHER CAUSES": (13, 0.0367, 0.0568),
    "INCORRECT OPERATION": (4, 0.0100, 0.0303),
}


def test_the_ruptures_of_2002_to_2022_give_the_reference_table(run, phmsa):
    causes = run("competing_risks", *phmsa, "--to-year", 2022, "--json")["causes"]
    assert {
        c: (b["failures"], round(b["lower"], 4), round(b["upper"], 4)) for c, b in causes.items()
    } == REFERENCE
    assert "from 2002 to 2022: 352" in run.notes
    assert "year of installation: 13" in run.notes
    assert "will fail, not any one in service" in run.notes


def test_a_workbook_given_twice_counts_once(run, phmsa):
    assert run("competing_risks", *phmsa, phmsa[0], "--json")["observations"] == 353


def test_a_filter_may_leave_one_period_empty(run, phmsa):
    run("competing_risks", *phmsa, "--where", "IYEAR=2015", "--json")
    assert "from 2015 to 2015: 19" in run.notes


def test_a_heading_of_either_period_filters_both(run, phmsa):
    old, new = (
        run("competing_risks", *phmsa, "--where", f"{name}=24", "--json") for name in ("NPS", "PIPE_DIAMETER")
    )
    alone = [run("competing_risks", file, "--where", "NPS=24", "--json")["failures"] for file in phmsa]
    assert old["causes"] == new["causes"]
    assert old["failures"] == sum(alone) < 100


def test_a_filter_never_widens_the_default_selection(run, phmsa):
    with pytest.raises(CommandError, match="--all-incidents"):
        run("competing_risks", *phmsa, "--where", "RELEASE_TYPE=LEAK")
    run("competing_risks", *phmsa, "--where", "RELEASE_TYPE=LEAK", "--all-incidents")
    assert ": 1,212." in run.notes


def test_a_full_width_workbook_is_read_by_its_own_headings(run, tmp_path):
    headings = ["REPORT_NUMBER", "IYEAR", "SYSTEM_TYPE", "ON_OFF_SHORE", "RELEASE_TYPE", "INSTALLATION_YEAR"]
    headings += ["MAP_CAUSE", "CAUSE", "AGE", *(f"DETAIL_{number}" for number in range(626))]
    book = openpyxl.Workbook()
    book.active.append(["Field Name", "Data Type", "Description"])
    for heading in headings:
        book.active.append([heading, "VARCHAR2", "What it holds"])
    sheet = book.create_sheet("incidents")
    sheet.append(headings)
    for number, installed in enumerate([1960, 1975, "UNKNOWN", 0, None, 2016]):
        start = [number + 1, 2015, "GT (Gas Transmission)", "ONSHORE", "RUPTURE", installed]
        sheet.append([*start, "CORROSION", "CORROSION FAILURE", 1, *["text"] * 626])
    book.save(tmp_path / "wide.xlsx")
    result = run("competing_risks", tmp_path / "wide.xlsx", "--json")
    assert (list(result["causes"]), result["survival"]["age"]) == (["CORROSION"], [0, 40, 55])


def test_the_hazard_matches_ruptures_to_the_years_that_have_mileage(run, phmsa, mileage):
    result = run("life_cycle", *phmsa, "--mileage", mileage, "--json")
    dated = [row for row in csv.DictReader(mileage.read_text().splitlines()) if row["installed_to"]]
    assert result["failures"] == run("competing_risks", phmsa[0], "--json")["failures"]
    assert result["exposure"] == pytest.approx(sum(float(row["miles"]) for row in dated) * 1.609344, rel=0.01)


def test_a_filter_on_the_year_narrows_the_exposure_too(run, phmsa, mileage):
    by_filter = run("life_cycle", *phmsa, "--mileage", mileage, "--where", "IYEAR=2005", "--json")
    by_range = run(
        "life_cycle", *phmsa, "--mileage", mileage, "--from-year", 2005, "--to-year", 2005, "--json"
    )
    assert by_filter["bins"] == by_range["bins"]
    assert 400_000 < by_filter["exposure"] < 500_000


def test_mileage_of_other_years_is_refused(run, phmsa, mileage):
    with pytest.raises(CommandError, match="no dated length for the years"):
        run("life_cycle", phmsa[1], "--mileage", mileage)
