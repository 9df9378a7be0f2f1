"""Studies of the user's own tables, through the commands."""

import openpyxl
import pytest
from django.core.management import CommandError

from decision_support.studies.models import Study

A, B = (883 / 2352, 19 / 24), (5 / 24, 1469 / 2352)


def pair(bounds):
    return pytest.approx((bounds["lower"], bounds["upper"]))


def test_the_worked_example_gives_its_bounds(run, write, example_csv):
    causes = run("competing_risks", write(example_csv), "--json")["causes"]
    assert {name: pair(bounds) for name, bounds in causes.items()} == {"A": A, "B": B}


def test_a_russian_spreadsheet_gives_the_same_bounds(run, write):
    text = "Возраст, лет;Причина\n3,0;Коррозия\n5;Сварка\n8;в работе\n12;коррозия\n15;Коррозия\n20;Сварка\n"
    result = run("competing_risks", write(text, encoding="cp1251"), "--json")
    assert (result["unit"], list(result["causes"])) == ("years", ["Коррозия", "Сварка"])
    assert pair(result["causes"]["Коррозия"]) == A


def test_files_in_different_units_are_combined(run, write):
    years = write("age (years),cause\n3,A\n8,censored\n20,B\n", "years.csv")
    months = write("age (months),cause\n60,b\n144,A\n180,A\n", "months.csv")
    assert pair(run("competing_risks", years, months, "--json")["causes"]["B"]) == B
    with pytest.raises(CommandError, match="name their unit"):
        run("competing_risks", years, write("age,cause\n5,B\n"))


def test_columns_are_mapped_and_rows_filtered(run, write):
    file = write("t,why,site\n3,A,x\n5,B,x\n8,,x\n9,C,y\n12,A,x\n15,A,x\n20,B,x\n")
    result = run(
        "competing_risks", file, "--map", "age=t", "--map", "cause=why", "--where", "site=x", "--json"
    )
    assert pair(result["causes"]["A"]) == A


def test_a_missing_cause_column_is_asked_for(run, write):
    with pytest.raises(CommandError, match="--map cause="):
        run("competing_risks", write("age,why\n3,A\n4,B\n"))


def test_merged_causes_equal_a_file_that_never_told_them_apart(run, write):
    file = write("age,cause\n3,A\n5,B\n8,\n12,C\n15,D\n20,B\n")
    assert (
        pair(run("competing_risks", file, "--merge", "c=a", "--merge", "D=A", "--json")["causes"]["A"]) == A
    )
    with pytest.raises(CommandError, match="no cause “E”"):
        run("competing_risks", file, "--merge", "E=A")


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        ("4,\n9,\n", "No failure is on record"),
        ("4,A\n", "nothing to compare"),
        ("4,A\n5,B\n", "describe a pipe or part that will fail"),
        ("4,A\n" * 30 + "5,B\n", "The likeliest cause of the next failure is “A”"),
    ],
)
def test_the_reading_of_causes_fits_the_data(run, write, rows, words):
    assert words in run("competing_risks", write("age,cause\n" + rows))


def test_the_circuit_breakers_give_the_published_law(run, shared_data):
    weibull = run("lifetimes", shared_data / "lifetimes" / "circuit_breaker.csv", "--json")["weibull"]
    assert weibull["shape"] == pytest.approx(3.7267, abs=5e-5)
    assert weibull["scale"] == pytest.approx(81.147, abs=5e-4)


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("0,1,0", "Row 3, column “time”"),
        ("-4,1,0", "Row 3, column “time”"),
        (",1,0", "Row 3, column “time”"),
        ("7,,0", "Row 3, column “event”"),
        ("7,2,0", "Row 3, column “event”"),
        ("7,1,7", "Row 3, column “entry”"),
    ],
)
def test_a_bad_lifetime_is_refused_by_row_and_column_unless_skipped(run, write, row, message):
    file = write(f"time,event,entry\n5,1,\n{row}\n9,0,2\n")
    with pytest.raises(CommandError, match=f"data.csv: {message}"):
        run("lifetimes", file)
    assert run("lifetimes", file, "--skip-invalid", "--json")["exponential"]["rate"] == 1 / 12
    assert message in run.notes


def test_a_censoring_column_is_read_the_other_way_round(run, write):
    assert run("lifetimes", write("time,censored\n5,0\n6,1\n9,1\n"), "--json")["failures"] == 1


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("time,event\n400,0\n600,0\n", "the mean life is at least 271"),
        ("time\n20\n20.01\n", "needs at least three failures"),
        ("time\n20\n20\n20\n", "too close together"),
        ("time\n20\n20\n20\n", "no advice on when to replace"),
        ("time\n30\n60\n110\n240\n", "wear-out is not proven"),
        ("time\n3\n9\n20\n41\n", "every row is taken as a failure"),
        ("time\n0.01\n0.1\n1\n10\n100\n1000\n10000\n", "Run to failure: nothing shows"),
        ("time (h)\n50\n61\n70\n74\n83\n90\n", "less than running to failure"),
    ],
)
def test_the_reading_of_lifetimes_fits_the_data(run, write, text, words):
    assert words in run("lifetimes", write(text), "--failure-cost", 5, "--planned-cost", 1)


def test_the_correction_is_offered_only_for_a_stated_range_and_with_its_errors(run, write):
    file = write("time,event\n120,1\n340,1\n410,1\n650,1\n800,1\n" + "900,0\n" * 5)
    assert run("lifetimes", file, "--json")["correction"] is None
    text = run("lifetimes", file, "--mean-life-from", 1000, "--mean-life-to", 1700)
    assert all(
        words in text
        for words in ("Corrected rate", "Inside the range", "Below the range", "Above the range")
    )
    assert "contradicts the stated range" in run(
        "lifetimes", file, "--mean-life-from", 1, "--mean-life-to", 2
    )
    with pytest.raises(CommandError, match="mean_life_to: Fill in both"):
        run("lifetimes", file, "--mean-life-from", 1000)


def test_the_rerun_prints_its_variances_beside_the_published_ones(run):
    five = next(line.split() for line in run("simulate_correction").splitlines() if line.startswith(" 5"))
    assert five[1:3] == ["0.945", "0.088"]
    assert [float(figure) for figure in five[3:]] == pytest.approx([1.55, 0.06], rel=0.25)


def test_a_hazard_comes_from_plain_failure_and_mileage_tables(run, write):
    failures = write("year,installed\n2010,1992\n2010,1995\n2010,\n2011,1992\n")
    text = "year,installed_from,installed_to,length\n2010,1990,1999,100\n"
    with pytest.raises(CommandError, match="--unit length="):
        run("life_cycle", failures, "--mileage", write(text, "length.csv"))
    result = run(
        "life_cycle", failures, "--mileage", write(text, "length.csv"), "--unit", "length=km", "--json"
    )
    assert (result["finding"], result["rate"]) == ("few_failures", pytest.approx(0.02))
    assert "No pipe was observed before age 10" in run.notes
    with pytest.raises(CommandError, match="mileage file"):
        run("life_cycle", failures)


def test_the_workbook_keeps_a_cause_as_text_and_its_inputs_read_back(run, write, example_csv, tmp_path):
    out = tmp_path / "study.xlsx"
    first = run("competing_risks", write(example_csv.replace("A", "=A1")), "--out", out, "--json")
    cell = openpyxl.load_workbook(out)["Cause of the next failure"]["A2"]
    assert (cell.value, cell.data_type) == ("=A1", "s")
    assert run("competing_risks", out, "--sheet", "Input data", "--json")["causes"] == first["causes"]


def test_a_command_saves_a_study_only_when_asked(run, write, example_csv, db):
    run("competing_risks", write(example_csv))
    assert not Study.objects.exists()
    printed = run("competing_risks", write(example_csv), "--save", "Kept", "--json")
    assert Study.objects.get(name="Kept").result == printed
