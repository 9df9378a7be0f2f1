"""Counts, status words, inspections and causes in the user's own tables."""

import numpy as np
import openpyxl
import pytest
from django.core.management import CommandError

TIMES = (12, 19, 23, 31, 38, 44, 52, 60)
FAILED = (1, 0, 1, 1, 0, 1, 1, 0)


def table(headings, *columns):
    return "\n".join([headings, *(",".join(map(str, row)) for row in zip(*columns, strict=True))]) + "\n"


def said(yes, no):
    return [yes if failed else no for failed in FAILED]


@pytest.fixture
def law(run, write):
    return lambda text, *options: run("lifetimes", write(text), *options, "--json")["weibull"]


@pytest.mark.parametrize("heading", ["count", "Qty", "Кол-во", "N"])
@pytest.mark.parametrize(("command", "key"), [("lifetimes", "weibull"), ("competing_risks", "causes")])
def test_a_counted_row_equals_the_row_repeated(run, write, heading, command, key):
    rng = np.random.default_rng(len(heading))
    counts, causes = [*rng.integers(3, 40, 6), 1, 1], ["A", "", "B", "A", "", "B", "B", ""]
    counted = run(command, write(table(f"age,cause,{heading}", TIMES, causes, counts)), "--json")
    repeated = table("age,cause", np.repeat(TIMES, counts), np.repeat(causes, counts))
    assert counted[key] == run(command, write(repeated), "--json")[key]
    assert counted["observations"] == sum(counts)


def test_a_serial_number_is_not_taken_for_a_count(run, write):
    result = run("lifetimes", write(table("N,time,event", range(1, 9), TIMES, FAILED)), "--json")
    assert result["observations"] == 8
    assert "Columns not used: N" in run.notes.replace("“", "")


@pytest.mark.parametrize("count", ["-1", "2.5", "many"])
def test_a_count_that_is_no_whole_number_is_refused_by_its_row(run, write, count):
    with pytest.raises(CommandError, match=r"(?is)row 3.*count"):
        run("lifetimes", write(table("time,event,count", (1, 2, 3), (1, 1, 0), (4, count, 2))))


@pytest.mark.parametrize(
    ("heading", "yes", "no"),
    [
        ("event", "Fail", "Censored"),
        ("status", "F", "S"),
        ("failed", "T", "F"),
        ("as last seen", "broken", "still running"),
        ("итог", "отказ", "в работе"),
        ("outcome code", 1, 0),
        ("is censored", "no", "yes"),
    ],
)
def test_a_status_is_read_by_its_words_under_any_heading(law, heading, yes, no):
    assert law(table(f"time,{heading}", TIMES, said(yes, no))) == law(table("time,event", TIMES, FAILED))


def test_the_users_own_words_are_read_as_told(law, run, write):
    text = table("time,event", TIMES, said("junked", "on duty"))
    with pytest.raises(CommandError, match="junked"):
        law(text)
    told = law(text, "--value", "event:junked=1", "--value", "event:on duty=0")
    assert told == law(table("time,event", TIMES, FAILED))
    file = write(table("age,cause", TIMES, said("Seal", "fine")))
    assert list(run("competing_risks", file, "--value", "cause:fine=", "--json")["causes"]) == ["Seal"]


def test_an_unread_column_of_two_values_is_pointed_out(run, write):
    assert "“grade” holds two values" in run("lifetimes", write(table("time,grade", TIMES, said("x", "y"))))


def test_failures_between_inspections_are_not_taken_at_the_inspection(run, write, law, tmp_path):
    text = "after,time,event,count\n0,5,1,2\n5,10,1,6\n10,15,1,9\n,15,0,20\n"
    found = law(text, "--out", tmp_path / "study.xlsx")
    assert found["shape"] < 0.8 * law(text, "--map", "after=")["shape"]
    assert "Input data" in openpyxl.load_workbook(tmp_path / "study.xlsx").sheetnames
    assert run("lifetimes", tmp_path / "study.xlsx", "--sheet", "Input data", "--json")["weibull"] == found
    with pytest.raises(CommandError, match="last seen working after"):
        law("after,time,event\n9,5,1\n")


def test_each_cause_is_fitted_with_the_others_censored(run, write, law):
    causes = ["Seal", "Censored", "Seal", "Shaft", "Censored", "Seal", "Shaft", "Censored"]
    file = write(table("time,mode,event", TIMES, causes, said("Failure", "Censored")), "modes.csv")
    result = run("lifetimes", file, "--by-cause", "--json")
    seal = law(table("time,event", TIMES, [int(cause == "Seal") for cause in causes]))
    assert result["weibull"] == law(table("time,event", TIMES, FAILED))
    assert result["by_cause"]["Seal"]["shape"] == pytest.approx(seal["shape"])
    assert (list(result["by_cause"]), result["by_cause"]["Shaft"]["shape"]) == (["Seal", "Shaft"], None)
    assert "Fits by cause" in run("lifetimes", file, "--by-cause")
    with pytest.raises(CommandError, match="no column of causes"):
        run("lifetimes", write(table("time,event", TIMES, FAILED)), "--by-cause")


def test_one_failure_gets_no_advice_until_a_shape_is_given(run, write):
    file, costs = write("time,event\n30,0\n40,1\n120,0\n"), ("--failure-cost", 10, "--planned-cost", 1)
    assert run("lifetimes", file, *costs, "--json")["preventive"] is None
    printed = run("lifetimes", file, *costs)
    assert "no advice" in printed
    assert "Run to failure" not in printed
    result = run("lifetimes", file, *costs, "--shape", 2, "--json")
    assert result["weibull"]["scale"] == pytest.approx(130)
    assert result["preventive"]["interval"] < 130


def test_a_shape_that_the_data_contradict_is_warned_of(run, write):
    assert "speak against" in run("lifetimes", write(table("time", TIMES)), "--shape", 12)


def test_the_correction_comes_with_histograms_of_its_error(run, write):
    options = ("--mean-life-from", 30, "--mean-life-to", 90, "--json")
    found = run("lifetimes", write(table("time,event", TIMES, FAILED)), *options)["correction"]["inside"]
    edges, plain, corrected = (np.array(found["histogram"][key]) for key in ("edges", "plain", "corrected"))
    near = np.abs(edges[1:] + edges[:-1]) / 2 < 0.3
    assert (plain.sum(), corrected.sum()) == pytest.approx((1, 1))
    assert corrected[near].sum() > plain[near].sum()
